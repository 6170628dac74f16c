"""The hull and what stands on it, from as few main dimensions as the config gives."""

import math

from trawlmon.config import Config
from trawlmon.physics.constants import SEA_WATER_KG_M3
from trawlmon.physics.hull import Hull, wetted_area
from trawlmon.physics.numerics import clamp
from trawlmon.physics.wind import Windage, wind_model


class Guesses(dict[str, float]):
    """The config keys that were not given, each with the value used, in the key's own unit."""

    def fill(self, key: str, given: float | None, guess: float) -> float:
        if given is None:
            self[key] = guess
            return guess
        return given


def hull_form(config: Config, guesses: Guesses) -> Hull | None:
    """The hull, with a trawler's usual proportions for what is not given; None without a length."""
    vessel, hull = config.vessel, config.hull
    if not (length_m := vessel.length_m):
        return None
    beam_m = guesses.fill("vessel.beam_m", vessel.beam_m, 0.8 * math.pow(length_m, 0.65))
    draft_m = guesses.fill("vessel.draft_m", vessel.draft_m, 0.4 * beam_m)
    box_t = length_m * beam_m * draft_m * SEA_WATER_KG_M3 / 1000
    displacement_t = guesses.fill("vessel.displacement_t", vessel.displacement_t, 0.55 * box_t)
    volume_m3 = displacement_t * 1000 / SEA_WATER_KG_M3
    # A trawler's prismatic coefficient is seldom far from 0.63.
    midship = clamp(displacement_t / box_t / 0.63, 0.73, 0.97)
    return Hull(
        length_m,
        beam_m,
        draft_m,
        volume_m3,
        guesses.fill("hull.wetted_area_m2", hull.wetted_area_m2, wetted_area(length_m, volume_m3)),
        guesses.fill("hull.midship_coefficient", hull.midship_coefficient, midship),
        hull.lcb_pct,
        hull.entrance_deg,
    )


def windage(config: Config, form: Hull | None, guesses: Guesses) -> Windage | None:
    """The wind model at the ship's size; None with neither an area nor a length to scale it by."""
    wind = config.wind
    model = wind_model(wind.model)
    shape = model.side_area_m2 / model.front_area_m2
    if form:
        # The paper's stern trawler has a front area of 0.78 times her beam squared.
        front_m2 = 0.78 * form.beam_m**2
        side_m2 = model.side_area_m2 * (form.length_m / model.length_m) ** 2
    elif wind.front_area_m2:
        front_m2, side_m2 = wind.front_area_m2, wind.front_area_m2 * shape
    elif wind.side_area_m2:
        front_m2, side_m2 = wind.side_area_m2 / shape, wind.side_area_m2
    else:
        return None
    front_m2 = guesses.fill("wind.front_area_m2", wind.front_area_m2, front_m2)
    side_m2 = guesses.fill("wind.side_area_m2", wind.side_area_m2, side_m2)
    length_m = form.length_m if form else model.length_m * math.sqrt(side_m2 / model.side_area_m2)
    return Windage(model, front_m2, side_m2, length_m)

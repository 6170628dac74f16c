"""The best witness of the pull on the warps: gauges, else the propeller, else the drag curve."""

from contextlib import suppress
from typing import NamedTuple

from trawlmon.monitor.learning.gear_model import CURVE_SD, GearModel, Load
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.physics.cable import Shape
from trawlmon.physics.checks import NoSolutionError

_CURVE_SD_BY_GROUND_SPEED = 0.2


class Pull(NamedTuple):
    load: Load
    steady: Shape | None  # None if a gauge's tension could not hold the gear off the ground
    sd: float  # as a share
    caveat: str


def choose_pull(sheet: Sheet, model: GearModel, ship: Load, net_mps: float, astern: float) -> Pull:
    """`ship` has no force yet. `astern` is the share of the pull that is along the ship."""
    length_m, speed_mps, _, _, spread_m = ship
    tension_n, drag_n = sheet.values["tension_n"], sheet.values.get("drag_thrust_n")
    if tension_n is not None:
        if tension_n <= 0:
            raise UnknownError("the warps are slack")
        load, steady = Load(length_m, speed_mps, tension_n, None, spread_m), None
        with suppress(NoSolutionError):
            steady = model.shape(load)
        return Pull(load, steady, sheet.need("tension_sd"), sheet.why.get("tension_n", ""))

    if drag_n is not None and drag_n > 0:
        load = Load(length_m, speed_mps, None, drag_n / model.gear.warps / astern, spread_m)
        with suppress(NoSolutionError):
            caveat = join("drag from the propeller", sheet.caveats("drag_thrust_n"))
            return Pull(load, model.shape(load), sheet.need("drag_thrust_sd_n") / drag_n, caveat)

    if not model.belief.lessons and "drag_t" in model.gear.guessed:
        propeller = "the propeller shows no pull" if drag_n is not None else ""
        propeller = propeller or sheet.why.get("drag_thrust_n", "")
        raise UnknownError(join(sheet.reason("tension_n"), propeller, "no drag curve learnt yet"))
    load = Load(length_m, net_mps, None, None, spread_m)
    sd = _CURVE_SD_BY_GROUND_SPEED if "speed_mps" in sheet.why else CURVE_SD
    return Pull(load, model.shape(load), sd, "drag from the gear's drag curve")

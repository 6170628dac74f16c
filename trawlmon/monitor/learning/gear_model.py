"""One gear's constants as now believed, and the steady depth that follows from them."""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

from trawlmon.monitor.learning.belief import Belief
from trawlmon.physics import cable
from trawlmon.physics.cable import Shape, Warp
from trawlmon.ship.gear import Gear

WEIGHT, DRAG, EXPONENT, OFFSET, WARP_WEIGHT, LIFT, WARP_DRAG = range(7)

GAUGE_SD = 0.025  # as a share of the tension
# What the cable model itself leaves out: stretch, current shear and a door that heels.
MODEL_SD, MODEL_SD_M = 0.02, 1.0
# How far the drag strays from the learnt curve, with catch, current and the speed's own error.
CURVE_SD = 0.08
USUAL_EXPONENT = (1.8, 0.3)  # of drag with speed, and its standard deviation
SLOWEST_MPS = 0.25
FASTEST_LIFT = 2.0  # times the gear's own speed; the doors' lift is not followed beyond it
DOWN_SDS = 0.8416  # with this much depth to spare, four trawls in five are on the ground

_GUESS_SD = 0.5  # of a logarithm
_NUDGE = 0.02


class Load(NamedTuple):
    """What is known of the pull on one warp. With neither force, the learnt drag curve is used."""

    length_m: float  # as paid out
    speed_mps: float
    tension_n: float | None = None  # at the block, from a gauge
    drag_n: float | None = None  # along the ship, from the propeller
    door_spread_m: float | None = None


class Prediction(NamedTuple):
    depth_m: float
    sd_m: float
    shape: Shape  # of the warp when it flies free


class GearModel:
    def __init__(self, gear: Gear) -> None:
        def doubt(key: str, if_given: float, if_guessed: float) -> float:
            return if_guessed if key in gear.guessed else if_given

        self.gear = gear
        warp_sd = doubt("warp_weight_in_water_kg_m", 0.08, doubt("warp_diameter_mm", 0.12, 0.4))
        weight_sd = 0.3 if gear.by_door_weight else 0.2
        self.belief = Belief(
            {
                "log_end_weight_n": (
                    math.log(gear.end_weight_n),
                    doubt("end_weight_in_water_kg", weight_sd, _GUESS_SD),
                ),
                "log_end_drag_n": (math.log(gear.end_drag_n), doubt("drag_t", 0.2, _GUESS_SD)),
                "drag_exponent": USUAL_EXPONENT,
                "depth_offset_m": (0.0, 4.0),
                "log_warp_weight_factor": (0.0, warp_sd),
                "door_lift": (0.0, 0.15),
                "log_warp_drag_factor": (0.0, 0.2),
            }
        )
        # How its errors go with those of the ship's constants. See `Knowledge.joint`.
        self.ties: tuple[tuple[float, ...], ...] = ()

    def with_constants(self, constants: Sequence[float]) -> "GearModel":
        """A copy that takes these for the means."""
        model = copy.copy(self)
        model.belief = copy.copy(self.belief)
        model.belief.mean = list(constants)
        return model

    @property
    def end_weight_n(self) -> float:
        """Less the doors' lift, at the gear's own speed."""
        return math.exp(self.belief.mean[WEIGHT])

    @property
    def weight_is_known(self) -> bool:
        """Whether the config gave the end's weight, or measured depths have taught it."""
        return "end_weight_in_water_kg" not in self.gear.guessed or self.weight_is_taught

    @property
    def weight_is_taught(self) -> bool:
        return self.belief.sd(WEIGHT) <= 0.8 * self.belief.prior_sds[WEIGHT]

    @property
    def block_above_zero_m(self) -> float:
        """The drop from the block at which the net's depth is zero."""
        return self.gear.block_height_m - self.belief.mean[OFFSET]

    def warp(self, length_m: float, constants: Sequence[float] | None = None) -> Warp:
        """All that hangs with `length_m` paid out, which bridles add to."""
        constants = constants or self.belief.mean
        weight_n_per_m = self.gear.warp_weight_n_per_m * math.exp(constants[WARP_WEIGHT])
        diameter_m = self.gear.diameter_m * math.exp(constants[WARP_DRAG])
        return Warp(length_m + self.gear.tail_m, weight_n_per_m, diameter_m)

    def end_load_n(self, speed_mps: float, constants: Sequence[float] | None = None) -> float:
        """The end's weight less the doors' lift, which grows with the square of the speed."""
        constants = constants or self.belief.mean
        return math.exp(constants[WEIGHT] + constants[LIFT] * self._less_lift(speed_mps))

    def _less_lift(self, speed_mps: float) -> float:
        return 1 - min(speed_mps / self.gear.drag_speed_mps, FASTEST_LIFT) ** 2

    def end_drag_n(self, speed_mps: float, constants: Sequence[float] | None = None) -> float:
        """The learnt drag curve, per warp."""
        constants = constants or self.belief.mean
        return math.exp(constants[DRAG] + constants[EXPONENT] * self.log_speed(speed_mps))

    def log_speed(self, speed_mps: float) -> float:
        return math.log(max(speed_mps, SLOWEST_MPS) / self.gear.drag_speed_mps)

    def splay(self, reach_m: float, door_spread_m: float | None) -> float:
        return self.gear.splay(reach_m, door_spread_m)

    def shape(self, load: Load, constants: Sequence[float] | None = None) -> Shape:
        """The steady shape of a warp that flies free."""
        constants = constants or self.belief.mean
        warp = self.warp(load.length_m, constants)
        weight_n = self.end_load_n(load.speed_mps, constants)
        if load.tension_n is not None:
            return cable.from_top(warp, load.speed_mps, load.tension_n, weight_n)
        if load.drag_n is not None:
            # The splay is small enough for a typical reach to serve.
            pull_n = load.drag_n / self.splay(0.95 * load.length_m, load.door_spread_m)
            return cable.from_pull(warp, load.speed_mps, pull_n, weight_n)
        drag_n = self.end_drag_n(load.speed_mps, constants)
        return cable.from_end(warp, load.speed_mps, drag_n, weight_n)

    def depth_m(self, load: Load, constants: Sequence[float] | None = None) -> float:
        """The steady depth, negative if the model puts the net above the water."""
        constants = constants or self.belief.mean
        return self.shape(load, constants).drop_m - self.gear.block_height_m + constants[OFFSET]

    def slopes(self, load: Load, constants: Sequence[float] | None = None) -> list[float]:
        """How the steady depth changes with each constant."""
        constants = list(constants or self.belief.mean)
        depth_m = self.depth_m(load, constants)

        def slope(index: int) -> float:
            # Downwards, since a lighter gear always has a solution if this one has.
            nudged = [*constants[:index], constants[index] - _NUDGE, *constants[index + 1 :]]
            return (depth_m - self.depth_m(load, nudged)) / _NUDGE

        by_drag = slope(DRAG) if load.tension_n is None and load.drag_n is None else 0.0
        by_exponent = by_drag * self.log_speed(load.speed_mps)
        by_weight = slope(WEIGHT)
        by_lift = by_weight * self._less_lift(load.speed_mps)
        return [by_weight, by_drag, by_exponent, 1.0, slope(WARP_WEIGHT), by_lift, slope(WARP_DRAG)]

    def sd_m(self, load: Load, depth_m: float, force_sd: float) -> float:
        """The error of a steady depth, when the load's force is off by the share `force_sd`."""
        slopes = self.slopes(load)
        variance = self.belief.variance(slopes) + (MODEL_SD * depth_m) ** 2 + MODEL_SD_M**2
        if load.tension_n is None and load.drag_n is None and self.belief.scatter:
            return math.sqrt(variance + (self.belief.scatter * logbook_scale_m(depth_m)) ** 2)
        # Depth goes with weight over pull, so an error in the pull acts as one in both weights.
        return math.sqrt(variance + (force_sd * (slopes[WEIGHT] + slopes[WARP_WEIGHT])) ** 2)

    def predict(
        self,
        length_m: float,
        speed_mps: float,
        tension_n: float | None = None,
        drag_n: float | None = None,
        water_depth_m: float | None = None,
    ) -> Prediction:
        """The depth that the net settles at, and its error. Forces are per warp."""
        load = Load(length_m, speed_mps, tension_n, drag_n)
        shape = self.shape(load)
        depth_m = max(shape.drop_m - self.block_above_zero_m, 0.0)
        sd_m = self.sd_m(load, depth_m, CURVE_SD if tension_n is None else GAUGE_SD)
        if self.gear.on_bottom and water_depth_m is not None:
            return Prediction(*held_by_seabed(depth_m, sd_m, water_depth_m), shape)
        return Prediction(depth_m, sd_m, shape)


def logbook_scale_m(depth_m: float) -> float:
    """The scatter of logbook depths grows with depth, from a floor set by their rounding."""
    return max(depth_m, 0.0) + 30.0


def held_by_seabed(depth_m: float, sd_m: float, seabed_m: float) -> tuple[float, float]:
    """The depth and error of a bottom trawl that would fly free at `depth_m`."""
    if depth_m < seabed_m:
        return depth_m, sd_m
    sounder_sd_m = math.hypot(MODEL_SD_M, MODEL_SD * seabed_m)
    # The more spare warp, the surer it is that the net is down.
    return seabed_m, max(sd_m - (depth_m - seabed_m) / DOWN_SDS, min(sounder_sd_m, sd_m))

"""The gear between two corrections: the estimator's own model, on each second's readings."""

import math
from contextlib import suppress
from typing import NamedTuple

from trawlmon.monitor.estimator import state
from trawlmon.monitor.estimator.estimator import Fix
from trawlmon.monitor.estimator.model import Rigging, Tow
from trawlmon.monitor.estimator.witnesses import LEAST_TENSION_N, Gauge
from trawlmon.monitor.learning.gear_model import SLOWEST_MPS, WEIGHT, GearModel, Load
from trawlmon.monitor.sheet import Sheet
from trawlmon.monitor.smoothing import Smooth, eased
from trawlmon.physics import cable
from trawlmon.physics.checks import NoSolutionError
from trawlmon.physics.numerics import clamp

_LEAST_ASTERN = 0.3
_HOLDS_LENGTH_S = 60.0  # the model keeps the last length for this long, though no depth is given
_WINCH_STILL_MPS = 0.03
_LATELY_S = 30.0


class Settled(NamedTuple):
    """The gear as now believed, flying free with the winches stopped."""

    model: GearModel
    shape: cable.Shape
    water_drag_n: float  # of one warp's end, without the ground's friction


class Lately(NamedTuple):
    """Over the last half minute, winches and all: about as long as the net takes to answer."""

    free_m: float  # the depth that the net would fly at
    net_mps: float
    water_drag_n: float


class Flight:
    def __init__(self) -> None:
        self._net_speed = Smooth()
        self._length_m, self._length_s = 0.0, -math.inf
        self.forget()

    def forget(self) -> None:
        self.settled: Settled | None = None  # None if the tension could not hold the gear up
        self.has_flown = False  # it could, at some time in this tow
        self.settled_m = 0.0
        self.lately: Lately | None = None  # of a bottom trawl
        self.layback_m: float | None = None
        self._fix: Fix | None = None
        self._gauges: list[tuple[str, float]] = []  # each with its logarithm over the mean tension
        self._slope = self._settled_less_m = 0.0
        self.along = 1.0  # the share of a warp's level pull that is along the ship
        self.gauge_gain = 1.0  # what the believed gauges read, over the estimator's tension

    def rig(self, sheet: Sheet, model: GearModel, clear: bool | None, step_s: float) -> Rigging:
        """What the estimator is to take as given. `clear` is of the seabed, by the sensors."""
        values, gear = sheet.values, model.gear
        if (length_m := values.get("warp_length_m")) is not None:
            self._length_m, self._length_s = length_m, sheet.time_s
        elif sheet.time_s - self._length_s < _HOLDS_LENGTH_S:
            length_m = self._length_m
        if length_m is not None and length_m <= gear.block_height_m + 1:
            length_m = None
        length_m = length_m and length_m + gear.tail_m  # all that hangs

        winch_mps = paying_mps = values.get("paying_mps") or 0.0
        if (speed_mps := values["speed_mps"]) is not None:
            # The ship gains what the winches pay out, so it is their difference that is smoothed.
            net_mps = self._net_speed.add(sheet.time_s, sheet.need("speed_now_mps") - paying_mps)
            winch_mps = speed_mps - net_mps

        seabed_m = values.get("net_water_depth_m")
        may_be_down = clear is False or (gear.on_bottom and not clear)
        floor_m = seabed_m if gear.on_bottom and may_be_down and seabed_m is not None else math.inf
        lead = max(math.cos(math.radians(sheet.need("lead_deg"))), _LEAST_ASTERN)
        touching = may_be_down and floor_m == math.inf
        return Rigging(
            gear, length_m, winch_mps, paying_mps, lead, self.along, floor_m, touching, step_s
        )

    def follow(
        self, sheet: Sheet, fix: Fix, gauges_n: dict[str, float], rigging: Rigging, model: GearModel
    ) -> Tow:
        """One second on. The pull moves with the believed gauges, or else along the drag curve."""
        x, is_new = fix.x.copy(), fix is not self._fix
        if is_new:
            self._fix, self._slope, rigging = fix, x[state.SLOPE], rigging._replace(step_s=0.0)
            gauges = [each for each in fix.believed if isinstance(each, Gauge)]
            self._gauges = [(each.reading, each.log_ratio(x)) for each in gauges]
            gains = [x[each.gain or 0] for each in gauges]
            self.gauge_gain = math.exp(sum(gains) / max(len(gains), 1))
        if (speed_mps := sheet.values["speed_mps"]) is not None:
            x[state.SPEED] = speed_mps
        logs = [
            math.log(max(gauges_n[name], LEAST_TENSION_N)) - ratio
            for name, ratio in self._gauges
            if name in gauges_n
        ]
        if logs:
            x[state.TENSION] = clamp(sum(logs) / len(logs), *state.TENSIONS)
        else:
            now_mps = _net_mps(x, rigging.lead, rigging.winch_mps)
            x[state.TENSION] += _by_curve(x, now_mps, _net_mps(fix.x, rigging.lead, fix.winch_mps))
        x[state.SLOPE] = self._slope
        tow = Tow(x, rigging, fix.warp)
        self._slope = math.log(tow.end)
        if rigging.length_m:
            self._lay_out(sheet, tow, rigging, model, max(x[state.SPEED], 0.0))
            if model.gear.on_bottom:
                now = tow.depth_m(tow.free_goal), tow.net_mps, tow.end_drag_n
                self.lately = Lately(*eased(self.lately, now, _LATELY_S))
            self._settle(x, tow, rigging, fix, model if is_new else None)
        else:
            self.along, self.layback_m, self.settled, self.lately = 1.0, None, None, None
        return tow

    def _lay_out(
        self, sheet: Sheet, tow: Tow, rigging: Rigging, model: GearModel, speed_mps: float
    ) -> None:
        """From the warp's own plane to the ship's axes."""
        reach_m = tow.length_m * clamp(tow.reach, 0.0, 1.0)
        splay = model.splay(reach_m, sheet.values.get("door_spread_m"))
        astern, lead_deg = 1.0, sheet.need("lead_deg")
        if abs(lead_deg) > 2:
            astern = cable.lead_cosine(model.warp(tow.length_m), speed_mps, tow.tension_n, lead_deg)
        self.layback_m, self.along = reach_m * splay, splay * max(astern, _LEAST_ASTERN)
        tow.pull_n *= self.along / rigging.along
        tow.level *= self.along / rigging.along

    def _settle(
        self, x: list[float], tow: Tow, rigging: Rigging, fix: Fix, model: GearModel | None
    ) -> None:
        """Where the net would come to rest. With a `model`, that is worked out exactly."""
        if abs(rigging.winch_mps) > _WINCH_STILL_MPS:
            # Paying out slows the net through the water, and hauling speeds it, while they last.
            now_mps = _net_mps(x, rigging.lead, rigging.winch_mps)
            x[state.TENSION] += _by_curve(x, _net_mps(x, rigging.lead, 0.0), now_mps)
            tow = Tow(x, rigging._replace(winch_mps=0.0, paying_mps=0.0), fix.warp)
        self.settled_m = tow.depth_m(tow.free_goal)
        if model:
            constants = x[state.GEAR]
            constants[WEIGHT] += x[state.TOW_WEIGHT] + x[state.GROUND] * rigging.touching
            model, self.settled = model.with_constants(constants), None
            flow_mps = max(x[state.SPEED] + x[state.SHEAR], 0.0)
            with suppress(NoSolutionError):
                shape = model.shape(Load(tow.length_m - model.gear.tail_m, flow_mps, tow.tension_n))
                drag_n = tow.end_drag_n if tow.friction_n else shape.end_drag_n
                self.settled, self.has_flown = Settled(model, shape, drag_n), True
                self._settled_less_m = self.settled_m - (shape.drop_m - tow.zero_m)
        if self.settled:
            self.settled_m -= self._settled_less_m


def _net_mps(x: list[float], lead: float, winch_mps: float) -> float:
    return max((x[state.SPEED] + x[state.SHEAR]) * lead - winch_mps, SLOWEST_MPS)


def _by_curve(x: list[float], to_mps: float, from_mps: float) -> float:
    """How the logarithm of the pull changes with the net's speed, within a factor of two."""
    return clamp(x[state.EXPONENT] * math.log(to_mps / from_mps), -0.7, 0.7)

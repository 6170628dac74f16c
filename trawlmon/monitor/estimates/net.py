"""The drag and the net's place, each second.

The estimator corrects itself every ten seconds. In between, the same model goes on from its last
fix with the newest speed, length and tension.
"""

import math
from contextlib import suppress
from typing import NamedTuple

from trawlmon.monitor.estimates.drag import ABOARD, drag_from_gauges
from trawlmon.monitor.estimates.seabed import Soundings
from trawlmon.monitor.estimator import state
from trawlmon.monitor.estimator.estimator import Estimator, Fix
from trawlmon.monitor.estimator.evidence import Scene
from trawlmon.monitor.estimator.model import Rigging, Tow
from trawlmon.monitor.estimator.witnesses import Gauge
from trawlmon.monitor.learning.gear_model import (
    SLOWEST_MPS,
    WEIGHT,
    GearModel,
    Load,
    held_by_seabed,
)
from trawlmon.monitor.readings.pings import confirmed
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import Smooth
from trawlmon.physics import cable
from trawlmon.physics.cable import Shape
from trawlmon.physics.checks import NoSolutionError
from trawlmon.physics.numerics import clamp

DEPTHS = (
    "net_depth_m",
    "net_depth_sd_m",
    "net_depth_settled_m",
    "net_sink_rate_mps",
    "layback_m",
    "warp_angle_deg",
    "net_water_depth_m",
    "seabed_clearance_m",
)
_TOO_SLACK = "the tension is too low to carry the gear's weight"
_TORN = "the witnesses disagree, and nothing tells which is right"
_STARTED_AGAIN, _STARTED_AGAIN_S = "the estimator lost its way and started again", 120.0

_LEAST_ASTERN = 0.3
_HOLDS_LENGTH_S = 60.0  # the model keeps the last length for this long, though no depth is given
_RECENT_S = 90.0
_CLEAR_OF_SEABED_M = 10.0
_SENSOR_SD_M, _UNSEEN_SINK_MPS = 4.0, 0.2


class Settled(NamedTuple):
    """The gear as now believed, flying free with the winches stopped."""

    model: GearModel
    shape: Shape


class Net:
    def __init__(self) -> None:
        self._soundings, self._net_speed = Soundings(), Smooth()
        self._length_m, self._length_s = 0.0, -math.inf
        self.rests_on: dict[str, list[str]] = {}
        self.forget()

    def forget(self) -> None:
        self._fix: Fix | None = None
        self.settled: Settled | None = None
        self._slope = self._settled_less_m = 0.0
        self._layback_m: float | None = None
        self._along = 1.0
        self._has_flown = False

    def rig(self, sheet: Sheet, model: GearModel, step_s: float) -> Rigging:
        """What the estimator is to take as given. Writes `net_water_depth_m`."""
        self._soundings.update(sheet, step_s)
        values, gear = sheet.values, model.gear
        paying_mps = values.get("paying_mps") or 0.0
        if (length_m := values.get("warp_length_m")) is not None:
            self._length_m, self._length_s = length_m, sheet.time_s
        elif sheet.time_s - self._length_s < _HOLDS_LENGTH_S:
            length_m = self._length_m
        if length_m is not None and length_m <= gear.block_height_m + 1:
            length_m = None

        seabed_m = None
        if length_m and values["ground_m"] is not None:
            seabed_m, unsounded = self._soundings.astern(sheet, self._layback_m or 0.95 * length_m)
            sheet.put("net_water_depth_m", seabed_m, unsounded)
        clear = _clear_of_seabed(sheet, seabed_m)
        stopped = gear.on_bottom and seabed_m is not None and not clear
        winch_mps = paying_mps
        if (speed_mps := values["speed_mps"]) is not None:
            # The ship gains what the winches pay out, so it is their difference that is smoothed.
            net_mps = self._net_speed.add(sheet.time_s, sheet.need("speed_now_mps") - paying_mps)
            winch_mps = speed_mps - net_mps
        return Rigging(
            gear,
            length_m,
            winch_mps,
            paying_mps,
            max(math.cos(math.radians(sheet.need("lead_deg"))), _LEAST_ASTERN),
            self._along,
            seabed_m if stopped and seabed_m is not None else math.inf,
            not stopped and (clear is False or (gear.on_bottom and not clear)),
            step_s,
        )

    def publish(
        self, sheet: Sheet, estimator: Estimator, scene: Scene, rigging: Rigging, model: GearModel
    ) -> None:
        """Writes the drag and all of `DEPTHS`, while the gear is out."""
        self.rests_on = {}
        fix, tow = estimator.fix, None
        doubt = _TORN if fix and fix.bands.torn else ""
        if sheet.time_s - estimator.lost_s < _STARTED_AGAIN_S:
            doubt = join(doubt, _STARTED_AGAIN)
        if estimator.passed_over:
            doubt = join(doubt, f"without the {' and the '.join(estimator.passed_over)}")
        if fix:
            tow = self._follow(sheet, fix, scene, rigging, model)
        shaped = tow and rigging.length_m and sheet.values.get("warp_length_m") is not None
        if "warp_tension_n" in sheet.values:
            drag_from_gauges(sheet, model.gear.warps, tow.level if tow and shaped else None)

        names = [each.name for each in fix.believed] if fix else []
        gauges = [each.name for each in fix.believed if isinstance(each, Gauge)] if fix else []
        basis = ["gauges"] if len(gauges) > 1 else gauges
        basis += ["propeller"] * ("propeller" in names)
        curve_is_known = bool(model.belief.lessons) or "drag_t" not in model.gear.guessed
        curve_is_known = curve_is_known or estimator.heard_s("pull") > -math.inf
        if pulls := [name for name in ("drag_warp_n", "drag_thrust_n") if name in sheet.values]:
            with sheet.working_out("drag_n", "drag_sd_n"):
                if all(sheet.values[name] is None for name in pulls):
                    raise UnknownError(join(*map(sheet.reason, pulls)))
                if not (fix and tow and (basis or ("drag curve" in names and curve_is_known))):
                    raise UnknownError(doubt or "no instrument of the pull is believed")
                self._put_drag(sheet, fix, tow, basis, doubt)

        with sheet.working_out(*DEPTHS):
            if sheet.need("warp_length_m") <= model.gear.block_height_m + 1:
                raise UnknownError(ABOARD)
            sheet.need("speed_mps")
            if not (fix and tow and shaped):
                raise UnknownError(_STARTED_AGAIN)
            seen = [n for n in ("net sensor", "angle sensor") if _counts(estimator, n, sheet)]
            if not (basis or seen or curve_is_known):
                lacking = sheet.reason("tension_n") if not scene.gauges else "no gauge is believed"
                propeller = sheet.why.get("drag_thrust_n", "")
                raise UnknownError(join(lacking, propeller, "no drag curve learnt yet"))
            self._put_depth(sheet, fix, tow, rigging, model, basis, seen, doubt)
        if sheet.values["net_depth_m"] is None and not estimator.distrusts("net sensor"):
            self._put_sensor_alone(sheet)

    def _follow(
        self, sheet: Sheet, fix: Fix, scene: Scene, rigging: Rigging, model: GearModel
    ) -> Tow:
        """The model, one second on."""
        x, speed_mps = list(fix.x), sheet.values["speed_mps"]
        is_new, self._fix = fix is not self._fix, fix
        if is_new:
            self._slope = x[state.SLOPE]
            self._gauges = [
                (each.reading, x[each.gain or 0] + float(each.log_share(x)))
                for each in fix.believed
                if isinstance(each, Gauge)
            ]
        if speed_mps is not None:
            x[state.SPEED] = speed_mps
        logs = [
            math.log(max(scene.gauges[name], 30.0)) - less
            for name, less in self._gauges
            if name in scene.gauges
        ]
        if logs:
            x[state.TENSION] = sum(logs) / len(logs)
        else:
            now_mps = _net_mps(x, rigging.lead, rigging.winch_mps)
            x[state.TENSION] += _by_curve(x, now_mps, _net_mps(fix.x, rigging.lead, fix.winch_mps))
        x[state.SLOPE] = self._slope
        tow = Tow(x, rigging._replace(step_s=0.0) if is_new else rigging, fix.warp)
        self._slope = math.log(tow.end)
        if rigging.length_m:
            self._lay_out(sheet, x, tow, rigging, model, fix, is_new)
        else:
            self._along, self._layback_m, self.settled = 1.0, None, None
        return tow

    def _lay_out(
        self,
        sheet: Sheet,
        x: list[float],
        tow: Tow,
        rigging: Rigging,
        model: GearModel,
        fix: Fix,
        is_new: bool,
    ) -> None:
        """From the warp's own plane to the ship's axes, and where the net would settle."""
        reach_m, speed_mps = tow.length_m * clamp(tow.reach, 0.0, 1.0), max(x[state.SPEED], 0.0)
        splay = model.splay(reach_m, sheet.values.get("door_spread_m"))
        astern, lead_deg = 1.0, sheet.need("lead_deg")
        if abs(lead_deg) > 1:
            astern = cable.lead_cosine(model.warp(tow.length_m), speed_mps, tow.tension_n, lead_deg)
        self._layback_m, self._along = reach_m * splay, splay * max(astern, _LEAST_ASTERN)
        tow.pull_n *= self._along / rigging.along
        tow.level *= self._along / rigging.along

        still, free = x, tow
        if abs(rigging.winch_mps) > 0.01:
            # Paying out slows the net through the water, and hauling speeds it, while they last.
            still, now_mps = list(x), _net_mps(x, rigging.lead, rigging.winch_mps)
            still[state.TENSION] += _by_curve(x, _net_mps(x, rigging.lead, 0.0), now_mps)
            free = Tow(still, rigging._replace(winch_mps=0.0, paying_mps=0.0), fix.warp)
        self._settled_m = free.depth_m(free.free_goal)
        if is_new:
            # The model is exact only near the present depth, so it is put right at each fix.
            constants = still[state.GEAR]
            constants[WEIGHT] += x[state.TOW_WEIGHT] + x[state.GROUND] * rigging.touching
            believed, self.settled = model.with_constants(constants), None
            flow_mps = max(speed_mps + x[state.SHEAR], 0.0)
            with suppress(NoSolutionError):
                shape = believed.shape(Load(tow.length_m, flow_mps, free.tension_n))
                self.settled, self._has_flown = Settled(believed, shape), True
                self._settled_less_m = self._settled_m - (shape.drop_m - tow.zero_m)
        if self.settled:
            self._settled_m -= self._settled_less_m

    def _put_drag(self, sheet: Sheet, fix: Fix, tow: Tow, basis: list[str], doubt: str) -> None:
        if not basis:
            caveat = "from the gear's drag curve"
        elif basis == ["propeller"]:
            caveat = join("from the propeller alone", sheet.why.get("drag_thrust_n", ""))
        else:
            caveat = sheet.why.get("drag_warp_n", "")
        sheet.put("drag_n", tow.pull_n, join(caveat, doubt))
        sheet.put("drag_sd_n", tow.pull_n * min(fix.bands.pull, 2.0))
        self.rests_on["drag_n"] = basis or ["drag curve"]

    def _put_depth(
        self,
        sheet: Sheet,
        fix: Fix,
        tow: Tow,
        rigging: Rigging,
        model: GearModel,
        basis: list[str],
        seen: list[str],
        doubt: str,
    ) -> None:
        depth_m, floor_m = max(tow.depth_m(tow.end), 0.0), rigging.floor_m
        grounded = depth_m >= floor_m - 0.01
        if not (self._has_flown or grounded or seen):
            advice = "" if model.weight_is_known else ": give gear.end_weight_in_water_kg"
            raise UnknownError(_TOO_SLACK + advice)
        if model.gear.on_bottom and not seen and sheet.values["ground_m"] is None:
            reason = sheet.reason("water_depth_m")
            raise UnknownError(f"a bottom trawl stops at the seabed: {reason}")

        sd_m = fix.bands.slope * tow.length_m
        caveats = [doubt, sheet.caveats("warp_length_m", "speed_mps")]
        if floor_m < math.inf:
            free_m = self._settled_m if self.settled else 2 * tow.length_m
            held_m = held_by_seabed(free_m, fix.bands.settled_slope * tow.length_m, floor_m)[1]
            sd_m = max(sd_m, held_m) if free_m >= floor_m else sd_m
            caveats.append(sheet.why.get("net_water_depth_m", ""))
        if not seen:
            guess = "" if model.weight_is_known else "the gear's weight is a guess"
            caveats = [_pull_caveat(sheet, basis), *caveats, guess]
        caveat = join(*caveats)
        sheet.put("net_depth_m", depth_m, caveat)
        sheet.put("net_depth_sd_m", min(sd_m, tow.length_m))
        sheet.put("net_sink_rate_mps", tow.sink_mps)
        sheet.put("layback_m", self._layback_m or 0.0, caveat)
        sheet.put("warp_angle_deg", math.degrees(math.asin(tow.top_sine)), caveat)
        if self.settled or floor_m < tow.length_m:
            settled_m = self._settled_m if self.settled else floor_m
            sheet.put("net_depth_settled_m", clamp(settled_m, 0.0, floor_m), caveat)
        else:
            sheet.lose("net_depth_settled_m", _TOO_SLACK)
        length = "length by hand" if sheet.values.get("warp_speed_mps") is None else "counters"
        speed = "GNSS" if "speed_mps" in sheet.why else "log"
        rests_on = [*seen, *(basis or ["drag curve"]), length, speed]
        self.rests_on["net_depth_m"] = ["sounder"] * grounded + rests_on

        sheet.need("ground_m")
        clearance_m = sheet.need("net_water_depth_m") - depth_m
        caveat = sheet.caveats("net_depth_m", "net_water_depth_m")
        sheet.put("seabed_clearance_m", clearance_m, caveat)

    def _put_sensor_alone(self, sheet: Sheet) -> None:
        """Where the model cannot run, a ping is still the best that is known."""
        depth_m, pinged_s = (
            sheet.values.get("net_depth_sensor_m"),
            sheet.pinged_s.get("net_depth_sensor_m"),
        )
        if depth_m is not None and pinged_s is not None and sheet.time_s - pinged_s < _RECENT_S:
            caveat = join("from the net sensor alone", sheet.why["net_depth_m"])
            sheet.put("net_depth_m", depth_m, caveat)
            unseen_m = _UNSEEN_SINK_MPS * (sheet.time_s - pinged_s)
            sheet.put("net_depth_sd_m", math.hypot(_SENSOR_SD_M, unseen_m))
            self.rests_on["net_depth_m"] = ["net sensor"]


def _counts(estimator: Estimator, name: str, sheet: Sheet) -> bool:
    return sheet.time_s - estimator.heard_s(name) < _RECENT_S and not estimator.distrusts(name)


def _pull_caveat(sheet: Sheet, basis: list[str]) -> str:
    if not basis:
        return "drag from the gear's drag curve"
    if basis == ["propeller"]:
        return join("drag from the propeller", sheet.caveats("drag_thrust_n"))
    return sheet.why.get("tension_n", "")


def _net_mps(x: list[float], lead: float, winch_mps: float) -> float:
    return max((x[state.SPEED] + x[state.SHEAR]) * lead - winch_mps, SLOWEST_MPS)


def _by_curve(x: list[float], to_mps: float, from_mps: float) -> float:
    """How the logarithm of the pull changes with the net's speed, within a factor of two."""
    return clamp(x[state.EXPONENT] * math.log(to_mps / from_mps), -0.7, 0.7)


def _clear_of_seabed(sheet: Sheet, seabed_m: float | None) -> bool | None:
    """By the net's own sensors; None if they do not say."""
    clearance_m = confirmed(sheet, "net_clearance_sensor_m")
    if clearance_m is not None and clearance_m < _CLEAR_OF_SEABED_M:
        return False
    sensor_m = confirmed(sheet, "net_depth_sensor_m")
    if seabed_m is None or sensor_m is None:
        return None if clearance_m is None else True
    return seabed_m - sensor_m > _CLEAR_OF_SEABED_M + (sheet.values.get("net_opening_m") or 0.0)

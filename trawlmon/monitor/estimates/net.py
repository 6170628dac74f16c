"""Writes the drag and the net's depth of a tow, with their bands and what they rest on."""

import math
from typing import NamedTuple

from trawlmon.monitor.estimates.drag import ABOARD, drag_from_gauges
from trawlmon.monitor.estimates.flight import Flight
from trawlmon.monitor.estimator.estimator import Estimator, Fix
from trawlmon.monitor.estimator.model import Rigging, Tow
from trawlmon.monitor.estimator.state import SLOPE_PER_LOAD
from trawlmon.monitor.estimator.witnesses import Gauge
from trawlmon.monitor.learning.gear_model import GearModel
from trawlmon.monitor.readings.pings import RECENT_S
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import Swing
from trawlmon.physics.numerics import clamp

DEPTHS = (
    "net_depth_m",
    "net_depth_sd_m",
    "net_depth_settled_m",
    "net_sink_rate_mps",
    "layback_m",
    "warp_angle_deg",
    "net_water_depth_m",
)
TOO_SLACK = "the tension is too low to carry the gear's weight"
_TORN = "the witnesses disagree, and nothing tells which is right"
_UNCHECKED = "nothing checks the propeller's figures"
_OFF_CONFIG = "the gauges need {:.1f} times the thrust that [propeller] gives: check both"
_NEVER_FITTED = "the pings have never fitted the counters: check their unit"
_REACH_SDS = 1.4  # so that the 90 % band reaches a little past the other answer
_STARTED_AGAIN, _STARTED_AGAIN_S = "the estimator lost its way and started again", 120.0
_LEAST_FREE_SD, _SLACK_SDS = 0.04, 1.5
_SENSOR_SD_M, _UNSEEN_SINK_MPS = 4.0, 0.2


class _Basis(NamedTuple):
    """What one fix rests on."""

    pull: list[str]  # instruments
    depth: list[str]
    by_curve: bool  # the drag curve speaks, and is more than a guess
    doubt: str
    guess: str
    pull_sd: float = 0.0  # shares that reach the config's answer, where that is far from ours
    depth_sd: float = 0.0


class Net:
    def __init__(self, estimator: Estimator) -> None:
        self._estimator = estimator
        self.flight = Flight()
        self.rests_on: dict[str, list[str]] = {}
        self.shaped: Tow | None = None  # this second's, if the warp's shape is known
        self._swing = Swing()
        self._fix: Fix | None = None
        self._basis = _Basis([], [], False, "", "")

    def publish(
        self, sheet: Sheet, gauges_n: dict[str, float], rigging: Rigging, model: GearModel
    ) -> None:
        values, fix = sheet.values, self._estimator.fix
        if fix is not self._fix or not fix:
            self._fix, self._basis = fix, self._basis_of(fix, sheet.time_s, model)
        tow = fix and self.flight.follow(sheet, fix, gauges_n, rigging, model)
        shaped = tow if rigging.length_m and values.get("warp_length_m") is not None else None
        self.shaped = shaped
        if "warp_tension_n" in values:
            drag_from_gauges(sheet, model.gear.warps, shaped.level if shaped else None)
        self.rests_on = {}
        if "drag_warp_n" in values or "drag_thrust_n" in values:
            with sheet.working_out("drag_n", "drag_sd_n"):
                self._put_drag(sheet, tow)
        with sheet.working_out(*DEPTHS):
            if sheet.need("warp_length_m") <= model.gear.block_height_m + 1:
                raise UnknownError(ABOARD)
            sheet.need("speed_mps")
            self._put_depth(sheet, shaped, rigging.floor_m, model)
        if values["net_depth_m"] is None and not self._estimator.distrusts("net sensor"):
            self._put_sensor_alone(sheet)

    def _basis_of(self, fix: Fix | None, time_s: float, model: GearModel) -> _Basis:
        estimator = self._estimator
        believed = fix.believed if fix else []
        names = [each.name for each in believed]
        gauges = [each.name for each in believed if isinstance(each, Gauge)]
        pull = (["gauges"] if len(gauges) > 1 else gauges) + ["propeller"] * ("propeller" in names)
        depth = [
            name
            for name in ("net sensor", "angle sensor")
            if time_s - estimator.heard_s(name) < RECENT_S and not estimator.distrusts(name)
        ]
        by_curve = "drag curve" in names and estimator.has_seen_the_gear()
        passed_over = " and the ".join(estimator.passed_over)
        has_rival = bool(set(estimator.standings) - {"propeller", "GNSS", "engine's rating"})
        times = fix.over_config if fix else 1.0
        doubt = join(
            (_TORN if has_rival else _UNCHECKED) if fix and fix.bands.torn else "",
            _OFF_CONFIG.format(times) if times != 1 else "",
            _STARTED_AGAIN if time_s - estimator.lost_s < _STARTED_AGAIN_S else "",
            f"without the {passed_over}" if passed_over else "",
        )
        sighted = estimator.heard_s("depth") > -math.inf
        guess = "" if sighted or model.weight_is_known else "the gear's weight is a guess"
        # Once a sensor has weighed the gear by these gauges, their scale is lost on the depth.
        depth_times = 1.0 if sighted or model.weight_is_taught else times
        sds = abs(1 / times - 1) / _REACH_SDS, abs(depth_times - 1) / _REACH_SDS
        return _Basis(pull, depth, by_curve, doubt, guess, *sds)

    def _put_drag(self, sheet: Sheet, tow: Tow | None) -> None:
        values, fix, (pull, _, by_curve, doubt, *_) = sheet.values, self._fix, self._basis
        if values.get("drag_warp_n") is None and values.get("drag_thrust_n") is None:
            fitted = [name for name in ("drag_warp_n", "drag_thrust_n") if name in values]
            raise UnknownError(join(*map(sheet.reason, fitted)))
        if not (fix and tow and (pull or by_curve)):
            raise UnknownError(join("nothing that shows the pull is believed", doubt))
        if not pull and values.get("is_checking"):
            raise UnknownError("the thrust is cut or astern, and no gauge shows the pull")
        if not pull:
            caveat = "from the gear's drag curve"
        elif pull[0] == "propeller":
            caveat = join("from the propeller alone", sheet.caveats("drag_thrust_n"))
        else:
            caveat = sheet.why.get("drag_warp_n", "")
        sheet.put("drag_n", tow.pull_n, join(caveat, doubt))
        # A pull that keeps swinging, as when winches hunt, is always ahead of the smoothed figure.
        swing = self._swing.add(sheet.time_s, tow.pull_n)
        sd = max(fix.bands.pull, swing, self._basis.pull_sd, _thrust_doubt(sheet, pull))
        sheet.put("drag_sd_n", tow.pull_n * min(sd, 2.0))
        self.rests_on["drag_n"] = pull or ["drag curve"]

    def _put_depth(self, sheet: Sheet, tow: Tow | None, floor_m: float, model: GearModel) -> None:
        flight, fix, (pull, seen, by_curve, doubt, guess, *_) = self.flight, self._fix, self._basis
        if not (fix and tow):
            raise UnknownError(_STARTED_AGAIN)
        if not (pull or seen or by_curve):
            gauges = doubt if sheet.values["tension_n"] is not None else sheet.reason("tension_n")
            propeller = sheet.why.get("drag_thrust_n", "")
            raise UnknownError(join(gauges, propeller, "no drag curve learnt yet"))
        depth_m = max(tow.depth_m(tow.end), 0.0)
        settled_m = flight.settled_m if flight.settled else 2 * tow.length_m
        free_m = flight.lately.free_m if flight.lately and flight.settled else settled_m
        # The sounder's noise moves the floor faster than the model's net can sink.
        slack_m = _SLACK_SDS * (sheet.values.get("seabed_sd_m") or 0.0) * (free_m >= floor_m)
        if grounded := depth_m >= floor_m - slack_m - 0.01:
            depth_m = min(floor_m, tow.depth_m(1.0))
        if not (flight.has_flown or grounded or seen):
            raise UnknownError(TOO_SLACK + (": give gear.end_weight_in_water_kg" if guess else ""))
        if model.gear.on_bottom and not seen and sheet.values["ground_m"] is None:
            reason = sheet.reason("water_depth_m")
            raise UnknownError(f"a bottom trawl stops at the seabed: {reason}")

        sd = max(self._basis.depth_sd, 0.0 if seen else SLOPE_PER_LOAD * _thrust_doubt(sheet, pull))
        sd_m, unsounded = max(fix.bands.slope * tow.length_m, sd * depth_m), ""
        if floor_m < math.inf:
            free_sd = fix.bands.settled_slope * tow.length_m / max(tow.depth_m(tow.free_goal), 1.0)
            free_sd = clamp(max(free_sd, sd), _LEAST_FREE_SD, 1.0)
            sheet.values.update(
                is_grounded=grounded,
                spare_sds=_spare_sds(sheet, floor_m, free_m, free_sd, floor_m - depth_m, sd_m),
                free_sd_m=free_sd * depth_m,
                friction_n=tow.friction_n * model.gear.warps,
            )
            unsounded = sheet.why.get("net_water_depth_m", "") * (free_m >= floor_m)
        sd_m, given = min(sd_m, tow.length_m), sheet.caveats("warp_length_m", "speed_mps")
        if (rival_m := self._rival_ping_m(sheet)) is not None:
            sd_m = max(sd_m, abs(rival_m - depth_m) / _REACH_SDS)
            given = join(given, _NEVER_FITTED)
        caveat = join("" if seen else _pull_caveat(sheet, pull), doubt, given, unsounded, guess)
        sheet.put("net_depth_m", depth_m, caveat)
        sheet.put("net_depth_sd_m", sd_m)
        sheet.put("net_sink_rate_mps", tow.sink_mps)
        sheet.put("layback_m", flight.layback_m or 0.0, caveat)
        sheet.put("warp_angle_deg", math.degrees(math.asin(tow.top_sine)), caveat)
        if flight.settled or floor_m < tow.length_m:
            sheet.put("net_depth_settled_m", clamp(settled_m, 0.0, floor_m), caveat)
        else:
            sheet.lose("net_depth_settled_m", TOO_SLACK)
        length = "length by hand" if sheet.values.get("by_hand") else "counters"
        speed = "GNSS" if "speed_mps" in sheet.why else "log"
        rests_on = [*seen, *(pull or ["drag curve"]), length, speed]
        self.rests_on["net_depth_m"] = ["sounder", *rests_on] if grounded else rests_on

    def _rival_ping_m(self, sheet: Sheet) -> float | None:
        """A ping that is not believed, though the counters may as well be the wrong ones."""
        estimator = self._estimator
        is_open = not estimator.pings_have_fitted and estimator.distrusts("net sensor")
        return sheet.values.get("net_depth_sensor_m") if is_open else None

    def _put_sensor_alone(self, sheet: Sheet) -> None:
        """Where the model cannot run, a ping is still the best that is known."""
        depth_m = sheet.values.get("net_depth_sensor_m")
        age_s = sheet.time_s - sheet.pinged_s.get("net_depth_sensor_m", -math.inf)
        if depth_m is not None and age_s < RECENT_S:
            caveat = join("from the net sensor alone", sheet.why["net_depth_m"])
            sheet.put("net_depth_m", depth_m, caveat)
            sheet.put("net_depth_sd_m", math.hypot(_SENSOR_SD_M, _UNSEEN_SINK_MPS * age_s))
            self.rests_on["net_depth_m"] = ["net sensor"]


def _spare_sds(
    sheet: Sheet, floor_m: float, free_m: float, free_sd: float, gap_m: float, sd_m: float
) -> float:
    """How surely a bottom trawl is down: it must have warp to spare, and time to have sunk."""
    floor_m = max(floor_m, 1.0)
    floor_sd_m = sheet.need("seabed_doubt_m")
    spare_sds = math.log(max(free_m, 1.0) / floor_m) / math.hypot(free_sd, floor_sd_m / floor_m)
    if gap_m < 0.01:
        return spare_sds
    if free_m < floor_m:
        sd_m = max(sd_m, free_sd * floor_m)
    else:  # it is sinking to the ground
        sd_m, gap_m = sd_m + gap_m / 2, gap_m - _SLACK_SDS * sheet.need("seabed_sd_m")
    return min(spare_sds, -gap_m / math.hypot(sd_m, floor_sd_m))


def _thrust_doubt(sheet: Sheet, pull: list[str]) -> float:
    """What is assumed of the drive stays wrong all through a tow, so no averaging narrows it."""
    return (sheet.values.get("thrust_doubt") or 0.0) if pull == ["propeller"] else 0.0


def _pull_caveat(sheet: Sheet, pull: list[str]) -> str:
    if not pull:
        return "drag from the gear's drag curve"
    if pull[0] == "propeller":
        return join("drag from the propeller", sheet.caveats("drag_thrust_n"))
    return sheet.why.get("tension_n", "")

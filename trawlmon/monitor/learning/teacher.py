"""Turns steady minutes into lessons.

Each minute in which speed, pull and heading hold is one lesson, unless an alarm says that the gear
is not fishing as it should. Forces teach only from the third such minute, when they have settled.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from statistics import fmean, median
from typing import NamedTuple

from trawlmon.monitor.estimates.net import Net
from trawlmon.monitor.estimates.phases import Phases
from trawlmon.monitor.learning.gear_model import CURVE_SD, GAUGE_SD, MODEL_SD, GearModel
from trawlmon.monitor.learning.knowledge import Knowledge
from trawlmon.monitor.learning.ship_model import SETTLED_LESSONS
from trawlmon.monitor.sheet import Sheet
from trawlmon.monitor.smoothing import turn_deg
from trawlmon.physics.checks import NoSolutionError

_SETTLE_S, _LESSON_S = 20.0, 60.0
_FORCES_FROM_LESSON = 3
# How far each may stray, as a share, from where the steady spell has it.
_STEADY = {"speed_mps": 0.06, "tension_n": 0.1, "thrust_n": 0.1, "warp_length_m": 0.02}
_STEADY_HEADING_DEG, _STRAIGHT_LEAD_DEG = 15.0, 8.0
_SLOWEST_MPS = 0.7
_UPSETS = ("snag", "overload", "imbalance")
_CLEAR_OF_SEABED_M, _CLEAR_OF_SURFACE_M = 10.0, 3.0
_SENSOR_SD_M = 1.5
_MOST_LAG, _MOST_DRIFT = 0.15, 0.02  # of the depth

_AVERAGED = (
    "speed_mps",
    "drag_thrust_n",
    "drag_warp_n",
    "end_drag_n",
    "push_n",
    "slip",
    "pitch_ratio",
    "hull_resistance_n",
    "weather_sd_n",
)


class DepthLesson(NamedTuple):
    """What the sensor read, and what the model said before it learnt from that."""

    length_m: float
    speed_mps: float
    sensor_m: float
    estimate_m: float
    sd_m: float
    first_at_setting: bool


class Teacher:
    def __init__(self, knowledge: Knowledge, net: Net) -> None:
        self._knowledge, self._net = knowledge, net
        self.depth_lesson: DepthLesson | None = None  # if this second gave one
        self._samples: defaultdict[str, list[float]] = defaultdict(list)
        self.interrupt()

    def interrupt(self) -> None:
        """End the steady spell."""
        self._anchor: dict[str, float | None] = {}
        self._lesson_starts_s = math.inf
        self._first_at_setting = True
        self._minutes = 0
        self._samples.clear()

    def watch(self, sheet: Sheet, phases: Phases, alarms: Collection[str], ping: bool) -> None:
        """Take this second's sheet. `ping` says that its sensor depth is news."""
        self.depth_lesson = None
        towing = phases.phase == "towing" and abs(sheet.need("lead_deg")) < _STRAIGHT_LEAD_DEG
        running_free = phases.phase == "steaming" and phases.gear_seen_aboard
        upset = any(alarm in alarms for alarm in _UPSETS) or sheet.need("length_sd") > 0
        if upset or not (towing or running_free) or (sheet.values["speed_mps"] or 0) < _SLOWEST_MPS:
            self.interrupt()
            return
        if not self._is_steady(sheet, towing):
            self.interrupt()
        if self._lesson_starts_s == math.inf:
            self._lesson_starts_s = sheet.time_s + _SETTLE_S
        if sheet.time_s < self._lesson_starts_s:
            return
        if not self._anchor:
            self._anchor_at(sheet)

        self._collect(sheet, ping)
        if sheet.time_s - self._lesson_starts_s >= _LESSON_S:
            self._minutes += 1
            if running_free and self._minutes >= _FORCES_FROM_LESSON:
                self._teach_hull(sheet)
            elif towing and self._knowledge.gears:
                self._teach_from_tow(sheet, "drag_mismatch" in alarms)
            self._samples.clear()
            self._anchor_at(sheet)
            self._lesson_starts_s = sheet.time_s

    def _anchor_at(self, sheet: Sheet) -> None:
        self._anchor = {name: sheet.values.get(name) for name in (*_STEADY, "bow_deg")}

    def _is_steady(self, sheet: Sheet, towing: bool) -> bool:
        for name, then in self._anchor.items():
            now = sheet.values.get(name)
            if now is None or then is None:
                steady = now is then
            elif name == "bow_deg":
                steady = abs(turn_deg(then, now)) <= _STEADY_HEADING_DEG
            else:
                idle = not towing and name.startswith(("tension", "warp"))
                steady = idle or abs(now - then) <= _STEADY[name] * abs(then)
            if not steady:
                return False
        return True

    def _collect(self, sheet: Sheet, ping: bool) -> None:
        for name in _AVERAGED:
            value = sheet.values.get(name)
            if value is not None:
                self._samples[name].append(value)
        sensor_m, depth_m = sheet.values.get("net_depth_sensor_m"), sheet.values.get("net_depth_m")
        if ping and sensor_m is not None and depth_m is not None:
            self._samples["depth_error_m"].append(sensor_m - depth_m)
        if _near_seabed(sheet):
            self._samples["near_seabed"].append(1.0)

    def _means(self) -> dict[str, float]:
        """Of what was known all through the minute."""
        whole = 0.9 * len(self._samples["speed_mps"])
        return {name: fmean(seen) for name, seen in self._samples.items() if len(seen) >= whole}

    def _teach_hull(self, sheet: Sheet) -> None:
        mean = self._means()
        hull_n = mean.get("hull_resistance_n", 0.0)
        if "drag_thrust_n" not in mean or hull_n <= 0 or mean["drag_thrust_n"] <= -0.9 * hull_n:
            return
        # With no gear out, what seems to be its drag is the hull's.
        shown_n = hull_n + mean["drag_thrust_n"]
        thrust_sd = self._knowledge.ship.thrust_sd(mean["slip"], mean["pitch_ratio"])
        sd = math.hypot(thrust_sd * mean["push_n"], mean["weather_sd_n"]) / shown_n
        by_ground_speed = 0.3 if "speed_mps" in sheet.why else 0.0
        self._knowledge.ship.learn_hull(shown_n / hull_n, math.hypot(sd, 0.1, by_ground_speed))

    def _teach_from_tow(self, sheet: Sheet, mismatch: bool) -> None:
        ship, model = self._knowledge.ship, self._knowledge.gear
        grounded = bool(self._samples.pop("near_seabed", None))
        errors_m = self._samples.pop("depth_error_m", [])
        mean = self._means()
        if mismatch and ship.propeller.lessons >= SETTLED_LESSONS:
            return  # one of the two is lying, and nothing says which
        if grounded and not model.gear.on_bottom:
            return
        if not grounded:
            with suppress(NoSolutionError):
                self._teach_depth(sheet, model, errors_m)
        if self._minutes < _FORCES_FROM_LESSON:
            return
        doubt = 2.0 if "speed_mps" in sheet.why or "tension_n" in sheet.why else 1.0

        if "drag_warp_n" in mean and "drag_thrust_n" in mean and mean["push_n"] > 0:
            ratio = 1 + (mean["drag_warp_n"] - mean["drag_thrust_n"]) / mean["push_n"]
            sd = math.hypot(GAUGE_SD * doubt, mean["weather_sd_n"] / mean["push_n"])
            if ratio > 0.1:
                ship.learn_thrust(mean["slip"], mean["pitch_ratio"], ratio, sd)

        load = self._net.load
        if grounded or not load or "end_drag_n" not in mean:
            return
        if load.tension_n is not None or load.drag_n is not None:
            model.learn_drag(mean["speed_mps"], mean["end_drag_n"], CURVE_SD * doubt)

    def _teach_depth(self, sheet: Sheet, model: GearModel, errors_m: list[float]) -> None:
        load = self._net.load
        if not load or len(errors_m) < 2:
            return
        depth_m = sheet.need("net_depth_m")
        lag_m = abs(sheet.need("net_depth_settled_m") - depth_m)
        # A sensor that is moving away from the model shows a net that has not settled.
        half = len(errors_m) // 2
        drift_m = abs(median(errors_m[half:]) - median(errors_m[:half]))
        if lag_m > _MOST_LAG * depth_m + _SENSOR_SD_M or drift_m > _MOST_DRIFT * depth_m + 1:
            return
        error_m = median(errors_m)
        if depth_m + error_m < _CLEAR_OF_SURFACE_M:
            return
        self.depth_lesson = DepthLesson(
            load.length_m,
            load.speed_mps,
            depth_m + error_m,
            depth_m,
            sheet.need("net_depth_sd_m"),
            self._first_at_setting,
        )
        self._first_at_setting = False
        share = MODEL_SD if load.tension_n is not None else CURVE_SD / 2
        before_m = model.shape(load).drop_m
        model.learn_depth(load, error_m, math.hypot(_SENSOR_SD_M, share * depth_m, 0.3 * lag_m))
        self._net.shift(model.shape(load).drop_m - before_m)


def _near_seabed(sheet: Sheet) -> bool:
    """By a sensor where there is one: the model's own depth may be what needs to be learnt."""
    values = sheet.values
    clearance_m = values.get("net_clearance_sensor_m")
    seabed_m, sensor_m = values.get("net_water_depth_m"), values.get("net_depth_sensor_m")
    margin_m = _CLEAR_OF_SEABED_M + (values.get("net_opening_m") or 0.0)
    if clearance_m is not None and clearance_m < _CLEAR_OF_SEABED_M:
        return True
    if seabed_m is None:
        return False
    if sensor_m is not None:
        return seabed_m - sensor_m < margin_m
    return seabed_m - (values.get("net_depth_m") or 0.0) < _CLEAR_OF_SEABED_M

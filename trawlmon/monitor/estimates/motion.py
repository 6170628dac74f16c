"""How the ship moves through the water, and where the warps lead."""

import math

from trawlmon.monitor.sheet import Sheet
from trawlmon.monitor.smoothing import Smooth, turn_deg

_BY_GROUND = "speed over ground stands in for the log"
_FOULED = "the log reads next to nothing though the ship moves, and may be fouled"
# No trawler gains this much in a second: it is a change of instrument, or a glitch.
_IMPOSSIBLE_MPS2 = 0.4
_FOULED_LOG_MPS, _STRONG_TIDE_MPS, _FOULED_AFTER_S = 0.15, 1.25, 60
_LEAST_STEERAGE_MPS = 0.5


class Motion:
    """Writes the notes `speed_now_mps`, `speed_mps` (smoothed), `surge_mps2` and `bow_deg`."""

    def __init__(self) -> None:
        self._speed = Smooth()
        self._log_still_s = 0
        self._last: tuple[float, float, bool] | None = None

    def update(self, sheet: Sheet) -> None:
        self._true_heading(sheet)
        self._bow(sheet)
        speed_mps, by_log, caveat = self._choose_speed(sheet)
        if speed_mps is None:
            lost = sheet.why.get("speed_water_mps") or sheet.why.get("speed_ground_mps")
            sheet.lose("speed_mps", lost or "no speed")
            sheet.lose("speed_now_mps", lost or "no speed")
            self._last = None
            return

        surge_mps2 = 0.0
        if self._last and self._last[2] == by_log and sheet.time_s > self._last[0]:
            surge_mps2 = (speed_mps - self._last[1]) / (sheet.time_s - self._last[0])
        self._last = (sheet.time_s, speed_mps, by_log)
        sheet.put("speed_now_mps", speed_mps, caveat)
        sheet.put("speed_mps", self._speed.add(sheet.time_s, speed_mps), caveat)
        sheet.put("surge_mps2", surge_mps2 if abs(surge_mps2) < _IMPOSSIBLE_MPS2 else 0.0)

    def _choose_speed(self, sheet: Sheet) -> tuple[float | None, bool, str]:
        """The speed, whether it is the log's, and a caveat."""
        log_mps, ground_mps = (
            sheet.values.get("speed_water_mps"),
            sheet.values.get("speed_ground_mps"),
        )
        if log_mps is None:
            return ground_mps, False, _BY_GROUND
        if abs(log_mps) > _FOULED_LOG_MPS or (ground_mps or 0.0) < _STRONG_TIDE_MPS:
            self._log_still_s = 0
            return log_mps, True, ""
        self._log_still_s += 1
        sheet.why["speed_water_mps"] = _FOULED
        if self._log_still_s > _FOULED_AFTER_S:
            return ground_mps, False, _BY_GROUND
        return log_mps, True, _FOULED

    @staticmethod
    def _true_heading(sheet: Sheet) -> None:
        magnetic_deg = sheet.values.get("heading_magnetic_deg")
        if magnetic_deg is None or sheet.values.get("heading_deg") is not None:
            return
        variation_deg = sheet.values.get("magnetic_variation_deg")
        if variation_deg is None:
            sheet.lose("heading_deg", "no magnetic variation to correct the compass by")
        else:
            sheet.put("heading_deg", (magnetic_deg + variation_deg) % 360)

    @staticmethod
    def _bow(sheet: Sheet) -> None:
        heading_deg, course_deg = sheet.values.get("heading_deg"), sheet.values.get("course_deg")
        under_way = (sheet.values.get("speed_ground_mps") or 0.0) > _LEAST_STEERAGE_MPS
        if heading_deg is not None:
            sheet.put("bow_deg", heading_deg)
        elif course_deg is not None and under_way:
            sheet.put("bow_deg", course_deg, "course over ground stands in for the heading")
        else:
            sheet.lose("bow_deg", sheet.reason("heading_deg"))


class Lead:
    """The net follows the ship as a trailer does, so in a turn the warps lead to one side."""

    def __init__(self) -> None:
        self._tow_deg: float | None = None

    def update(self, sheet: Sheet, step_s: float, fishing: bool) -> None:
        """Writes the notes `tow_deg`, the bearing from net to ship, and `lead_deg`."""
        bow_deg, length_m = sheet.values["bow_deg"], sheet.values.get("warp_length_m")
        if bow_deg is None:
            self._tow_deg = None
            sheet.lose("tow_deg", sheet.reason("bow_deg"))
            sheet.put("lead_deg", 0.0)
            return
        if self._tow_deg is None or not fishing or not length_m:
            self._tow_deg = bow_deg
        lead_deg = turn_deg(self._tow_deg, bow_deg)
        run = max(sheet.values["speed_mps"] or 0.0, 0.0) * step_s / max(length_m or 0.0, 1.0)
        self._tow_deg += math.degrees(min(run, 1.0) * math.sin(math.radians(lead_deg)))
        self._tow_deg %= 360
        sheet.put("tow_deg", self._tow_deg, sheet.why.get("bow_deg", ""))
        sheet.put("lead_deg", lead_deg)

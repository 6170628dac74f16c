"""The phase of fishing and the tow number."""

from typing import Any

from trawlmon.monitor.estimates.warps import BY_HAND
from trawlmon.monitor.sheet import Sheet
from trawlmon.quantities import FISHING, Phase

# Each pair is the level that starts a state and the level that ends it.
_OUT_M = (15.0, 8.0)
_TAUT_N = (1500.0, 700.0)
_WINCH_MPS = (0.2, 0.08)
_UNDER_WAY_MPS = (0.4, 0.2)
_GEAR_SHARE = (0.55, 0.35)  # of the thrust
_FASTEST_TOW_MPS = 3.6
_CONFIRM_S = 4.0
# The propeller alone is a poor witness: a ship that speeds up looks as if she were towing.
_CONFIRM_BY_PROPELLER_S = 45.0
# After this long with no sign of the gear, the next sign of it is another tow.
_SAME_TOW_S = 3600
_ABOARD_S = 15  # a counter that drops to zero for less has not ended the tow


class Phases:
    def __init__(self, state: dict[str, Any]) -> None:
        self.phase: Phase = "unknown"
        self.tow: int = state.get("tow", 0)
        # When the gear was last known to be out; None once it has been seen aboard.
        self._fishing_utc_s: int | None = state.get("fishing_utc_s")
        self._pending: tuple[Phase, float] | None = None
        self.gear_seen_aboard = False

    def state(self) -> dict[str, Any]:
        return {"tow": self.tow, "fishing_utc_s": self._fishing_utc_s}

    def update(self, sheet: Sheet, utc_s: int) -> None:
        out, confirm_s = self._gear_out(sheet)
        seen = self._fishing_phase(sheet) if out else self._free_phase(sheet, out)
        if seen == self.phase or "unknown" in (seen, self.phase):
            self.phase, self._pending = seen, None
        elif not self._pending or self._pending[0] != seen:
            self._pending = (seen, sheet.time_s)
        elif sheet.time_s - self._pending[1] >= confirm_s:
            self.phase, self._pending = seen, None

        aboard = out is False and self.phase not in FISHING
        self.gear_seen_aboard = aboard and confirm_s == _CONFIRM_S
        if self.phase in FISHING:
            if self._fishing_utc_s is None or utc_s - self._fishing_utc_s > _SAME_TOW_S:
                self.tow += 1
            self._fishing_utc_s = utc_s
        elif aboard and utc_s - (self._fishing_utc_s or 0) > _ABOARD_S:
            self._fishing_utc_s = None

    def allow_for_clock_step(self, step_s: int) -> None:
        if self._fishing_utc_s is not None:
            self._fishing_utc_s += step_s

    def _gear_out(self, sheet: Sheet) -> tuple[bool | None, float]:
        """Whether the gear is in the water, by the best witness, and how long to confirm it."""
        was = self.phase in FISHING
        length_m, tension_n = sheet.values.get("warp_length_m"), sheet.values["tension_n"]
        if length_m is not None and sheet.why.get("warp_length_m") != BY_HAND:
            return length_m > _OUT_M[was], _CONFIRM_S
        if length_m is not None and length_m <= _OUT_M[was]:
            return False, _CONFIRM_S
        if tension_n is not None:
            return tension_n > _TAUT_N[was], _CONFIRM_S
        speed_mps = sheet.values["speed_mps"]
        if speed_mps is not None and speed_mps > _FASTEST_TOW_MPS:
            return False, _CONFIRM_BY_PROPELLER_S
        if length_m is None and "warp_length_m" in sheet.values and self._fishing_utc_s is None:
            return None, 0.0
        drag_n, thrust_n = sheet.values.get("drag_thrust_n"), sheet.values.get("thrust_n")
        if drag_n is None or thrust_n is None or speed_mps is None:
            return (None, 0.0) if length_m is None else (True, _CONFIRM_S)
        pulling = thrust_n > _TAUT_N[was] and drag_n > _GEAR_SHARE[was] * thrust_n
        return pulling and (was or speed_mps > _UNDER_WAY_MPS[0]), _CONFIRM_BY_PROPELLER_S

    def _fishing_phase(self, sheet: Sheet) -> Phase:
        rate_mps = sheet.values.get("warp_speed_mps") or 0.0
        if rate_mps > _WINCH_MPS[self.phase == "shooting"]:
            return "shooting"
        return "hauling" if -rate_mps > _WINCH_MPS[self.phase == "hauling"] else "towing"

    def _free_phase(self, sheet: Sheet, out: bool | None) -> Phase:
        speed_mps = sheet.values["speed_mps"]
        if speed_mps is None or (out is None and self._fishing_utc_s is not None):
            return "unknown"
        if abs(speed_mps) <= _UNDER_WAY_MPS[self.phase == "steaming"]:
            return "stopped"
        return "unknown" if out is None else "steaming"

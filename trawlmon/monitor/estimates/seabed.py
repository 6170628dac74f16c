"""Where the net is, and the ground under it."""

import math
from bisect import bisect_left
from collections import deque

from trawlmon.monitor.sheet import Sheet, UnknownError

_EARTH_RADIUS_M = 6_371_000.0
_SPACING_M = 4.0
_KEPT = 4000  # soundings: more track than any warp is long
_LONGEST_GAP_M = 150.0
NOT_SOUNDED = "the ground under the net was not sounded, so the depth under the ship is used"


class Soundings:
    """The depths along the ship's track, which the net passes over later."""

    def __init__(self) -> None:
        self._run_m = 0.0
        self._echoes: deque[tuple[float, float]] = deque(maxlen=3)
        self._at_m: list[float] = []
        self._depths_m: list[float] = []

    def update(self, sheet: Sheet, step_s: float) -> None:
        """Writes the note `ground_m`, the depth under the ship."""
        depth_m = self._ground_m(sheet)
        speed_mps = sheet.values.get("speed_ground_mps")
        if speed_mps is None:
            speed_mps = sheet.values["speed_now_mps"]
        if speed_mps is None:
            self._at_m.clear()
            self._depths_m.clear()
            return
        self._run_m += abs(speed_mps) * step_s
        if depth_m is not None and (not self._at_m or self._run_m - self._at_m[-1] >= _SPACING_M):
            self._at_m.append(self._run_m)
            self._depths_m.append(depth_m)
            if len(self._at_m) > 2 * _KEPT:
                del self._at_m[:_KEPT], self._depths_m[:_KEPT]

    def astern(self, sheet: Sheet, layback_m: float) -> tuple[float, str]:
        """The water depth that far back along the track, and a caveat."""
        here_m = sheet.need("ground_m")
        caveat = sheet.why.get("water_depth_m", "")
        at_m = self._run_m - layback_m
        after = bisect_left(self._at_m, at_m)
        if after == len(self._at_m):
            return here_m, caveat if layback_m < _LONGEST_GAP_M else NOT_SOUNDED
        if after == 0 or self._at_m[after] - self._at_m[after - 1] > _LONGEST_GAP_M:
            return here_m, NOT_SOUNDED
        return self._depths_m[after], caveat

    def _ground_m(self, sheet: Sheet) -> float | None:
        """The middle of the last three soundings, so that one false echo moves nothing."""
        depth_m = sheet.values.get("water_depth_m")
        if depth_m is None:
            self._echoes.clear()
            sheet.lose("ground_m", sheet.reason("water_depth_m"))
            return None
        heard_s = sheet.heard_s["water_depth_m"]
        if not self._echoes or heard_s != self._echoes[-1][0]:
            self._echoes.append((heard_s, depth_m))
        ground_m = sorted([m for _, m in self._echoes])[len(self._echoes) // 2]
        sheet.values["ground_m"] = ground_m
        return ground_m


def place_net(sheet: Sheet) -> None:
    with sheet.working_out("net_latitude_deg", "net_longitude_deg"):
        back = sheet.need("layback_m") / _EARTH_RADIUS_M
        latitude_deg, longitude_deg = sheet.need("latitude_deg"), sheet.need("longitude_deg")
        bearing = math.radians(sheet.need("tow_deg"))
        if abs(latitude_deg) > 89.5:
            raise UnknownError("too near the pole")
        east_deg = math.degrees(back * math.sin(bearing)) / math.cos(math.radians(latitude_deg))
        caveat = sheet.why.get("tow_deg", "")
        sheet.put("net_latitude_deg", latitude_deg - math.degrees(back * math.cos(bearing)), caveat)
        sheet.put("net_longitude_deg", (longitude_deg - east_deg + 180) % 360 - 180, caveat)

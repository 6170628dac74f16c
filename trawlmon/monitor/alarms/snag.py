"""Coming fast: tension rises as speed falls, both beyond what the swell does."""

import math
from collections import deque

from trawlmon.monitor.alarms.board import Cause, Verdict
from trawlmon.monitor.estimates.warps import TENSIONS
from trawlmon.monitor.sheet import Sheet
from trawlmon.quantities.units import KNOTS, TONNES

# The usual level is the mean of the last two minutes, less the seconds that a snag has spoilt.
_USUAL_S, _SPOILT_S, _LEAST_S = 120, 8, 20
_RISE_SDS, _FALL_SDS, _LEAST_FALL_MPS = 3.5, 2.0, 0.06
# Stopping or starting a winch looks just like a snag.
_WINCH_MPS = 0.1
_FREE_AGAIN = 0.5  # of the usual speed


class _Usual:
    """A running mean and spread that lags by a few seconds."""

    def __init__(self) -> None:
        self._recent: deque[float] = deque()
        self.samples = 0
        self.mean = self._variance = 0.0

    def add(self, sample: float) -> None:
        self._recent.append(sample)
        if len(self._recent) > _SPOILT_S:
            self.samples += 1
            miss = self._recent.popleft() - self.mean
            gain = 1 / min(self.samples, _USUAL_S / 2)
            self.mean += miss * gain
            self._variance = (1 - gain) * (self._variance + gain * miss * miss)

    @property
    def sd(self) -> float:
        return math.sqrt(self._variance)


class Snag:
    def __init__(self, rise_share: float) -> None:
        self._rise_share = rise_share
        self._restart()

    def _restart(self) -> None:
        self._tension, self._speed = _Usual(), _Usual()

    def judge(self, sheet: Sheet, towing: bool, active: bool) -> Verdict:
        speed_mps = sheet.values["speed_now_mps"]
        if sheet.values["tension_n"] is None or speed_mps is None:
            return sheet.reason("tension_n" if speed_mps is not None else "speed_now_mps")
        tension_n = highest_tension_n(sheet)
        winching = abs(sheet.values.get("warp_speed_mps") or 0.0) > _WINCH_MPS
        if active and self._speed.samples < _LEAST_S:
            # After a restart the usual levels are gone, but a ship that is fast makes no way.
            held = towing and speed_mps < 0.5
            return "the daemon restarted while the ship was held" if held else None
        if not active and (winching or not towing):
            self._restart()
            return None

        rise_n, fall_mps = tension_n - self._tension.mean, self._speed.mean - speed_mps
        limit_n = max(self._rise_share * self._tension.mean, _RISE_SDS * self._tension.sd)
        if active:
            # Easing off takes the strain away, but the gear is free only when the ship moves on.
            held = speed_mps < _FREE_AGAIN * self._speed.mean
            fast = held or (rise_n > limit_n / 2 and fall_mps > 0)
        else:
            falling = fall_mps > max(_LEAST_FALL_MPS, _FALL_SDS * self._speed.sd)
            fast = self._speed.samples >= _LEAST_S and rise_n > limit_n and falling
        if fast:
            return Cause(
                "alarm",
                f"The gear may be fast: tension rose from {TONNES.show(self._tension.mean)} "
                f"as speed fell from {KNOTS.show(self._speed.mean)}.",
            )
        if not active:
            self._tension.add(tension_n)
            self._speed.add(speed_mps)
        return None


def highest_tension_n(sheet: Sheet) -> float:
    """Of any one warp, this second. There must be a gauge."""
    return max(
        t for name in (*TENSIONS, "warp_tension_n") if (t := sheet.values.get(name)) is not None
    )

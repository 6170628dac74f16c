"""Coming fast: tension rises as speed falls, both beyond what the swell does."""

import math
from collections import deque
from collections.abc import Container

from trawlmon.monitor.alarms.board import Cause, Verdict
from trawlmon.monitor.estimates.warps import highest_tension_n, lost_gauge
from trawlmon.monitor.sheet import Sheet
from trawlmon.quantities.units import KNOTS, TONNES

# The usual level is the mean of about a minute, less the last seconds, which a snag has spoilt.
_USUAL_S, _SPOILT_S, _LEAST_S = 60, 8, 20
# The spread is taken about a quick mean, so that a slow snag does not pass for swell.
_QUICK_GAIN, _SWELL_LEFT = 0.2, 0.85
_RISE_SDS, _FALL_SDS, _LEAST_FALL_MPS = 3.5, 2.0, 0.06
_HAULING_SDS, _LEAST_HAULING_MPS = 2.5, 0.03
# A brake may slip in a snag, but after this long the winches are being worked.
_WINCHING_S = 14
_HELD, _SLOWED = 0.5, 0.9  # of the usual speed
_NEW_USUAL_S = 120
_SPEEDS = ("speed_water_mps", "speed_ground_mps")
_RELEASED = 4.0  # times the usual: suspect gauges that leap so far have come back to life


class _Usual:
    """A running mean, and the swell's spread about it, both lagging by a few seconds."""

    def __init__(self) -> None:
        self._recent: deque[float] = deque()
        self.samples = 0
        self.mean = self._quick = self._variance = 0.0

    def add(self, sample: float) -> None:
        self._recent.append(sample)
        if len(self._recent) > _SPOILT_S:
            sample = self._recent.popleft()
            self.samples += 1
            gain = 1 / min(self.samples, _USUAL_S)
            self.mean += (sample - self.mean) * gain
            self._quick += (sample - self._quick) * max(gain, _QUICK_GAIN)
            self._variance += ((sample - self._quick) ** 2 - self._variance) * gain

    @property
    def sd(self) -> float:
        return math.sqrt(self._variance) / _SWELL_LEFT


class Snag:
    def __init__(self, rise_share: float, usual: list[float] | None) -> None:
        self._rise_share = rise_share
        self._unsettled_s = self._moving_s = 0
        self._speed_from = ""
        self._restart()
        if usual:
            self._tension.mean, self._speed.mean = usual

    def state(self) -> list[float]:
        """The usual levels, without which a restart could not tell when the gear is free."""
        return [self._tension.mean, self._speed.mean]

    def _restart(self) -> None:
        self._tension, self._speed, self._winch = _Usual(), _Usual(), _Usual()

    def judge(self, sheet: Sheet, towing: bool, active: bool, suspect: Container[str]) -> Verdict:
        """By the instruments themselves, so that no mistake of the estimator's can hide it."""
        known = [name for name in _SPEEDS if sheet.values.get(name) is not None]
        if sheet.values["tension_n"] is None or not known:
            return sheet.reason("tension_n" if known else "speed_now_mps")
        if not (active and self._speed_from in known):
            self._speed_from = next((name for name in known if name not in suspect), known[0])
        speed_mps = sheet.need(self._speed_from)
        tension_n = highest_tension_n(sheet)
        if active:
            if lost := lost_gauge(sheet):
                return lost
            return self._cause() if self._still_fast(tension_n, speed_mps) else None

        self._moving_s = 0
        self._unsettled_s = 0 if towing else self._unsettled_s + 1
        released = "warp_tension_n" in suspect and tension_n > _RELEASED * self._tension.mean > 0
        if self._unsettled_s > _WINCHING_S or released:
            self._restart()
            return None
        winch_mps = sheet.values.get("warp_speed_mps") or 0.0
        # Starting to haul looks just like a snag.
        hauling = -winch_mps > max(_LEAST_HAULING_MPS, _HAULING_SDS * self._winch.sd)
        falling = self._speed.mean - speed_mps > max(_LEAST_FALL_MPS, _FALL_SDS * self._speed.sd)
        rising = tension_n - self._tension.mean > self._rise_limit_n()
        if rising and falling and not hauling and self._speed.samples >= _LEAST_S:
            return self._cause()
        self._tension.add(tension_n)
        self._speed.add(speed_mps)
        self._winch.add(winch_mps)
        return None

    def _rise_limit_n(self) -> float:
        return max(self._rise_share * self._tension.mean, _RISE_SDS * self._tension.sd)

    def _still_fast(self, tension_n: float, speed_mps: float) -> bool:
        # Easing off takes the strain away, but the gear is free only when the ship moves on.
        if speed_mps < _HELD * self._speed.mean:
            self._moving_s = 0
            return True
        self._moving_s += 1
        if self._moving_s > _NEW_USUAL_S:
            self._restart()
            return False
        strained = tension_n - self._tension.mean > self._rise_limit_n() / 2
        return strained and (speed_mps < _SLOWED * self._speed.mean or self._moving_s < _LEAST_S)

    def _cause(self) -> Cause:
        return Cause(
            "alarm",
            f"The gear may be fast: tension rose from {TONNES.show(self._tension.mean)} "
            f"as speed fell from {KNOTS.show(self._speed.mean)}.",
        )

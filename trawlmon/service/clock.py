"""What time to stamp each tick with. Every assumption about dates is here.

A small computer boots with any date, and a receiver may be wrong too. Whatever they say, no
second is stamped twice, since InfluxDB would write the second one over the first.
"""

import logging
import time
from collections.abc import Iterable

log = logging.getLogger(__name__)

DAY_S = 86_400
YEAR_S = 365 * DAY_S
ROLLOVER_S = 1024 * 7 * DAY_S
EARLIEST_S = 1_735_689_600  # 2025-01-01: no live date can be before this program

AGREE_S = 2.0
CONFIRM_S = 2.5  # how long GNSS time must keep pace with steady time before it is believed
DRIFT = 1e-4  # of a cheap crystal
SLEW = 0.05  # stamps that are a little out are brought back by ticking this much slower or faster
SLEW_UP_TO_S = 30

SYSTEM = "system clock, not checked by GNSS"
CHECKED = "system clock, which agrees with GNSS"
GNSS = "GNSS; the system clock is wrong"
UNSET = "untrusted: the system clock is not set, and there is no GNSS time"
AHEAD = "untrusted: counting on from the last stamp, which is ahead of "

# Time asleep counts, or a laptop would wake with its old readings still fresh.
_STEADY = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)


def steady_time() -> float:
    return time.clock_gettime(_STEADY)


class Clock:
    """Reads no clock itself. `stamped` is the first and last second of each run of old stamps."""

    def __init__(self, stamped: Iterable[tuple[int, int]] = ()) -> None:
        self.basis = SYSTEM  # what the last stamp rests on, in words
        self.period_s = 1.0  # until the next tick
        self._used = [list(span) for span in stamped]
        self._last_tick_s: float | None = None
        self._gnss = _GnssTime()

    def stamp(self, time_s: float, system_s: float, gnss: tuple[float, float] | None) -> int:
        """The stamp for a tick at steady `time_s`, when the system clock says `system_s`.

        `gnss` is the steady time at which a date and time was last heard, and what it said.
        """
        last = self._used[-1][1] if self._used else None
        if gnss:
            self._gnss.hear(*gnss, expected_s=max(system_s, last or 0, EARLIEST_S))
        true_s, basis = self._best_time(time_s, system_s)
        confirmed = basis in (CHECKED, GNSS)

        stamp = round(true_s)
        if last is not None:
            passed = 1 if self._last_tick_s is None else round(time_s - self._last_tick_s)
            counted = last + max(1, passed)
            lead_s = counted - true_s
            # Alone, the system clock may only undo a wild date: days slow is just a flat battery.
            least_step_s = SLEW_UP_TO_S if confirmed else 30 * DAY_S
            back = lead_s > least_step_s and basis != UNSET and self._first_free(stamp) == stamp
            forward = lead_s < (0 if self._last_tick_s is None else -AGREE_S)
            if not (back or forward):
                stamp = counted
        stamp = self._first_free(stamp)
        if stamp - 1 == last:
            self._used[-1][1] = stamp
        else:
            self._used.append([stamp, stamp])
        self._last_tick_s = time_s

        lead_s = stamp - true_s
        self.period_s = 1.0
        if abs(lead_s) > 0.6 and (confirmed or lead_s < DAY_S):
            self.period_s += SLEW if lead_s > 0 else -SLEW
        if lead_s > 2 * AGREE_S:
            basis = AHEAD + ("GNSS" if confirmed else "the system clock")
        self._report(basis + self._gnss.remark)
        return stamp

    def _best_time(self, time_s: float, system_s: float) -> tuple[float, str]:
        if self._gnss.believed is None:
            return max(system_s, 0.0), SYSTEM if system_s >= EARLIEST_S else UNSET
        heard_s, utc_s = self._gnss.believed
        age_s = time_s - heard_s
        # The gap between the two limits keeps a clock on the edge from going to and fro.
        limit_s = AGREE_S / 2 if self.basis.startswith(GNSS) else AGREE_S
        if abs(utc_s + age_s - system_s) <= limit_s + DRIFT * age_s:
            return system_s, CHECKED
        return utc_s + age_s, GNSS

    def _first_free(self, stamp: int) -> int:
        while ends := [last for first, last in self._used if first <= stamp <= last]:
            stamp = max(ends) + 1
        return stamp

    def _report(self, basis: str) -> None:
        if basis != self.basis:
            log.log(logging.INFO if basis == CHECKED else logging.WARNING, "time: %s", basis)
        self.basis = basis


class _GnssTime:
    """A receiver's time, believed once it has run at the right pace for a few seconds."""

    def __init__(self) -> None:
        self.believed: tuple[float, float] | None = None  # steady time, and UTC then
        self.remark = ""
        self._rolled_over = False
        self._last_said_s = 0.0
        self._trial: tuple[float, float] | None = None  # since when, and at what offset

    def hear(self, time_s: float, said_s: float, expected_s: float) -> None:
        if said_s == self._last_said_s:
            return  # nothing new, or a receiver that has frozen
        self._last_said_s = said_s
        rollovers = max(0, -int((said_s - EARLIEST_S) // ROLLOVER_S))
        utc_s = said_s + rollovers * ROLLOVER_S
        offset_s = utc_s - time_s
        if self._trial is None or abs(offset_s - self._trial[1]) > AGREE_S * 0.75:
            self._trial = time_s, offset_s
        if time_s - self._trial[0] < CONFIRM_S:
            return
        # An old recording, played on a bench, must not pass for a rolled-over date in the future.
        if utc_s - expected_s > (3 if rollovers else 19) * YEAR_S:
            self.remark = "; the GNSS date is impossible and is ignored"
        else:
            self.believed = time_s, utc_s
            # It stands for the run, or two receivers would fill the log by turns.
            self._rolled_over |= rollovers > 0
            self.remark = "; a GNSS date is corrected for week rollover" * self._rolled_over

"""Measures the daemon over its last ten ticks."""

from collections import deque
from typing import NamedTuple

from trawlmon.inputs import Decoders, Link
from trawlmon.quantities.health import InputHealth

WINDOW_TICKS = 10


class _Totals(NamedTuple):
    time_s: float
    lines: int
    rejected: int


class InputMeter:
    def __init__(self, name: str, time_s: float) -> None:
        self.link = Link()
        self._name = name
        self._lines = 0
        self._heard_s: float | None = None
        self._window = deque([_Totals(time_s, 0, 0)], maxlen=WINDOW_TICKS)

    def hear(self, time_s: float) -> None:
        self._lines += 1
        self._heard_s = time_s

    def report(self, time_s: float, decoders: Decoders, crash: str) -> InputHealth:
        """Call once a tick."""
        used = ignored = rejected = 0
        if decoder := decoders.by_input.get(self._name):
            counts = decoder.counts
            used, ignored, rejected = counts.used, counts.ignored, counts.rejected
        then = self._window[0]
        self._window.append(_Totals(time_s, self._lines, rejected))
        span_s = max(time_s - then.time_s, 1.0)
        return InputHealth(
            connected=self.link.connected and not crash,
            problem=crash or self.link.problem,
            lines_per_s=round((self._lines - then.lines) / span_s, 2),
            rejected_per_s=round((rejected - then.rejected) / span_s, 2),
            silent_s=None if self._heard_s is None else round(time_s - self._heard_s, 1),
            used=used,
            ignored=ignored,
            rejected=rejected,
            reconnects=self.link.reconnects,
        )


class TickMeter:
    def __init__(self) -> None:
        self.missed = 0
        self.late_s = deque([0.0], maxlen=WINDOW_TICKS)
        self.work_s = deque([0.0], maxlen=WINDOW_TICKS)

"""Counting the monitor's reasons."""

import re
from collections import Counter

MAX_REASONS = 50

_AGE = re.compile(r" for [\d.]+ (s|min|h)\b")
_NUMBER = re.compile(r"[\d.]+")


class Reasons:
    """Seconds for each of the monitor's reasons. Those that differ only in a number are one."""

    def __init__(self) -> None:
        self.seconds: Counter[str] = Counter()
        self._wording: dict[str, str] = {}
        self._last = "", ""

    def add(self, reason: str) -> None:
        if reason != self._last[0]:  # it seldom changes
            plain = _AGE.sub("", reason)
            kind = _NUMBER.sub("", plain)
            if kind not in self._wording and len(self._wording) >= MAX_REASONS:
                return
            self._last = reason, self._wording.setdefault(kind, plain)
        self.seconds[self._last[1]] += 1

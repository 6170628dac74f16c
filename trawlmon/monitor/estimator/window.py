"""The last seconds of each reading, averaged over the swell."""

from collections import deque
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

SPAN_S = 20
_KEPT_S = 90
# Two plain means of 10 s, one over the other, leave about 3 % of a swell of 8 to 12 s.
_WEIGHTS = np.minimum(np.arange(1, 2 * SPAN_S, 2), np.arange(2 * SPAN_S - 1, 0, -2)) / 1.0
_HALVES = np.repeat([-1.0, 1.0], SPAN_S // 2) / (SPAN_S / 2) ** 2
_LIVELY_VALUES, _LIVELY_TURNS = 6, 8


class Mean(NamedTuple):
    value: float
    scatter: float  # of single seconds about it
    rate: float  # a second; 0 until the window is full
    lacking: float  # the share of the window that is empty


class Window:
    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._rows: deque[list[float | None]] = deque(maxlen=_KEPT_S)
        self._known: list[bool] = []

    def add(self, values: Mapping[str, float | None]) -> bool:
        """Take one second, and say whether a reading has come or gone."""
        row = list(map(values.get, self._names))
        self._rows.append(row)
        known, self._known = self._known, [value is not None for value in row]
        return known != self._known

    def clear(self) -> None:
        self._rows.clear()

    def restart(self, name: str) -> None:
        """Forget a reading's past, since it has stepped to another level."""
        column = self._names.index(name)
        for row in islice(reversed(self._rows), 1, None):
            row[column] = None

    def means(self) -> dict[str, Mean]:
        """Of the readings that are known now."""
        last = list(islice(reversed(self._rows), SPAN_S + 1))[::-1]
        seconds = np.array(last, dtype=float)
        if len(seconds) > 2:
            # The middle of each three, so that one wild reading counts for nothing.
            before, own, after = seconds[:-2], seconds[1:-1], seconds[2:]
            middle = np.fmax(np.fmin(before, after), np.fmin(np.fmax(before, after), own))
            seconds[1:-1] = np.where(np.isnan(before + own + after), own, middle)
        seconds = seconds[-SPAN_S:]
        known = ~np.isnan(seconds)
        # About the newest, so that a reading which stands still has no scatter at all.
        newest = seconds[-1]
        seconds = np.where(known, seconds - newest, 0.0)
        weights = _WEIGHTS[-len(seconds) :]
        total = np.maximum(weights @ known, 1.0)
        mean = weights @ seconds / total
        scatter = np.sqrt(np.maximum(weights @ seconds**2 / total - mean**2, 0.0))
        lacking = 1 - known.sum(0) / SPAN_S
        rate = _HALVES[-len(seconds) :] @ seconds * (lacking == 0)
        columns = np.array([mean + newest, scatter, rate, lacking]).T.tolist()
        return {
            name: Mean(*column)
            for name, column, now in zip(self._names, columns, self._known, strict=True)
            if now
        }

    def was_lively(self, name: str) -> bool:
        """Whether it has lately moved to and fro by more than its own rounding."""
        column = self._names.index(name)
        values = [value for row in self._rows if (value := row[column]) is not None]
        rises = [after > before for before, after in pairwise(values) if after != before]
        turns = sum(one != other for one, other in pairwise(rises))
        return turns >= _LIVELY_TURNS and len(set(values)) >= _LIVELY_VALUES

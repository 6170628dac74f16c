"""Applies a scenario's events as their times come."""

from collections import deque
from dataclasses import replace
from typing import Any

from trawlsim.scenario import Event, Scenario


class Timeline:
    def __init__(self, scenario: Scenario) -> None:
        self._now = scenario
        self._waiting = deque(sorted(scenario.events, key=lambda event: event.at_s))
        self._moving: dict[str, tuple[Any, Event]] = {}  # a later event takes a key over

    def at(self, time_s: float) -> Scenario:
        """The scenario as it stands at `time_s`, which must not go back."""
        while self._waiting and self._waiting[0].at_s <= time_s:
            event = self._waiting.popleft()
            if self._now.repeat_s:
                self._waiting.append(replace(event, at_s=event.at_s + self._now.repeat_s))
            self._move(event.at_s)
            self._moving.update({key: (self._now.value(key), event) for key in event.set})
        self._move(time_s)
        return self._now

    def _move(self, time_s: float) -> None:
        values = {}
        for key, (first, event) in list(self._moving.items()):
            values[key] = last = event.set[key]
            is_number = isinstance(last, int | float) and not isinstance(last, bool)
            if is_number and time_s < event.at_s + event.over_s:
                values[key] = first + (last - first) * (time_s - event.at_s) / event.over_s
            else:
                del self._moving[key]
        if values:
            self._now = self._now.changed(values)

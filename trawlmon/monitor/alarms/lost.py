"""Sensors that were heard and have gone."""

from collections.abc import Iterator

from trawlmon.monitor.alarms.board import Board, Cause, Verdict
from trawlmon.monitor.sheet import Sheet
from trawlmon.quantities import FISHING, Phase
from trawlmon.quantities.alarms import SENSORS

_WATCHED = {name for sensor in SENSORS.values() for name in sensor.quantities}


class LostSensors:
    def __init__(self, board: Board, lost_before: list[str]) -> None:
        self._board = board
        self._heard: set[str] = set()  # in this run
        self._known: set[str] = set()  # in this second
        self._awaited = set(lost_before)  # lost in the last run, and not heard since

    def state(self) -> list[str]:
        return sorted((self._heard | self._awaited) - self._known)

    def verdicts(self, sheet: Sheet, phase: Phase) -> Iterator[tuple[str, Verdict]]:
        values = sheet.values
        self._known = {name for name in _WATCHED.intersection(values) if values[name] is not None}
        self._heard |= self._known
        self._awaited -= self._known
        if self._known == self._heard and not self._board.concerns(SENSORS):
            self._awaited.clear()
            return
        aboard = phase not in FISHING and phase != "unknown"
        for alarm_id, (names, on_net) in SENSORS.items():
            if on_net and aboard:
                self._heard.difference_update(names)  # they sleep on deck
                self._awaited.difference_update(names)
            lost = [name for name in names if name in self._heard and name not in self._known]
            if lost:
                # Without the age, so that the text stands still.
                reason = sheet.reason(lost[0]).partition(" for ")[0]
                yield alarm_id, Cause("warning", f"{reason[0].upper()}{reason[1:]}.")
            elif self._awaited.intersection(names):
                yield alarm_id, "not heard since the daemon started"
            elif self._board.concerns((alarm_id,)):
                yield alarm_id, None

"""The active alarms.

An alarm is raised when its cause has lasted for its delay, and cleared when the cause has been gone
for a few seconds. A rise in level is a new alarm, to be acknowledged again. While its cause cannot
be checked, an alarm stays and says so.
"""

from typing import Any, NamedTuple

from trawlmon.errors import UserError, suggest
from trawlmon.quantities import Alarm, Level, iso_time

_CLEAR_S = 5.0
_UNCHECKED = " Cannot be checked now: "


class Cause(NamedTuple):
    level: Level
    text: str


# A rule's verdict: a cause, None if all is well, or the reason why it cannot tell.
Verdict = Cause | None | str


class Board:
    def __init__(self, saved: list[dict[str, Any]]) -> None:
        self.active = {alarm["id"]: Alarm(**alarm) for alarm in saved}
        self._worse_since_s: dict[str, float] = {}
        self._better_since_s: dict[str, float] = {}

    def state(self) -> list[dict[str, Any]]:
        return [alarm._asdict() for alarm in self.active.values()]

    def level(self, alarm_id: str) -> Level | None:
        alarm = self.active.get(alarm_id)
        return alarm.level if alarm else None

    def watched(self) -> set[str]:
        """Those that are active, or are waiting out their delays."""
        return {*self.active, *self._worse_since_s}

    def judge(
        self, alarm_id: str, verdict: Verdict, delay_s: float, time_s: float, utc_s: int
    ) -> None:
        alarm = self.active.get(alarm_id)
        if not alarm and not isinstance(verdict, Cause):
            self._worse_since_s.pop(alarm_id, None)
            return
        if alarm and verdict == (alarm.level, alarm.text):
            self._worse_since_s.pop(alarm_id, None)
            self._better_since_s.pop(alarm_id, None)
            return
        if isinstance(verdict, str):
            change = 0
            if alarm:
                text = alarm.text.partition(_UNCHECKED)[0] + _UNCHECKED + verdict + "."
                self.active[alarm_id] = alarm._replace(text=text)
        else:
            change = _severity(verdict) - _severity(alarm)
        worse_s = _lasted_s(self._worse_since_s, alarm_id, change > 0, time_s)
        better_s = _lasted_s(self._better_since_s, alarm_id, change < 0, time_s)
        if isinstance(verdict, str):
            return
        if verdict is None:
            if better_s >= _CLEAR_S:
                del self.active[alarm_id], self._better_since_s[alarm_id]
        elif worse_s >= delay_s:
            level, text = verdict
            self.active[alarm_id] = Alarm(alarm_id, level, iso_time(utc_s), text, False)
            del self._worse_since_s[alarm_id]
        elif alarm and (change == 0 or better_s >= _CLEAR_S):
            self.active[alarm_id] = alarm._replace(level=verdict.level, text=verdict.text)

    def acknowledge(self, alarm_id: str) -> None:
        if alarm_id != "all" and alarm_id not in self.active:
            known = suggest(alarm_id[:40], self.active)
            raise UserError(f"no alarm {alarm_id[:40]!r} is active; {known}")
        for each in self.active if alarm_id == "all" else [alarm_id]:
            self.active[each] = self.active[each]._replace(acknowledged=True)

    def drop_unchecked(self) -> None:
        """Let go of alarms that were acknowledged and can no longer be checked."""
        self.active = {
            alarm_id: alarm
            for alarm_id, alarm in self.active.items()
            if not (alarm.acknowledged and _UNCHECKED in alarm.text)
        }


def _severity(state: Cause | Alarm | None) -> int:
    return 0 if state is None else 1 if state.level == "warning" else 2


def _lasted_s(since_s: dict[str, float], alarm_id: str, holds: bool, time_s: float) -> float:
    """How long a condition has held without a break, to the nearest tick; -1 if it does not."""
    if holds:
        return round(time_s - since_s.setdefault(alarm_id, time_s))
    since_s.pop(alarm_id, None)
    return -1.0

"""Snapshots and health as InfluxDB's line protocol, with times in whole seconds."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from trawlmon.outputs.influx.protocol import floats, tag, texts
from trawlmon.quantities import FISHING, Alarm, Snapshot, iso_time
from trawlmon.quantities.health import Health

HEALTH_EVERY_S = 10


class Lines:
    """Turns snapshots, in order, into points.

    Values and health are thinned by `point_every_s`. Marks of alarms and tows never are, and come
    from comparing each snapshot with the last; after a restart that one is given as `previous`.
    """

    def __init__(
        self, vessel_id: str, point_every_s: int = 1, previous: Snapshot | None = None
    ) -> None:
        self._vessel = f"vessel={tag(vessel_id)}"
        self._every_s = point_every_s
        self._previous = previous
        self._health_slot: int | None = None
        # The last snapshot with the gear out, while its tow has not been marked as ended.
        self._in_tow = previous if previous and previous.phase in FISHING else None

    def of(self, snapshot: Snapshot, health: Health | None = None) -> list[str]:
        before, every_s = self._previous, self._every_s
        lines = list(self._tow_marks(snapshot))
        if snapshot.alarms != (before.alarms if before else ()):
            lines += self._alarm_marks(snapshot, before.alarms if before else ())
        if (
            not before
            or before.utc_s // every_s != snapshot.utc_s // every_s
            or before.phase != snapshot.phase
        ):
            fields = [*floats(snapshot.values), f'phase="{snapshot.phase}",tow={snapshot.tow}i']
            lines.append(f"trawl,{self._vessel} {','.join(fields)} {snapshot.utc_s}")
        if health:
            slot = health["utc_s"] // (HEALTH_EVERY_S * every_s)
            if every_s == 1 or slot != self._health_slot:
                lines += self._health(health)
            self._health_slot = slot
        self._previous = snapshot
        return lines

    def end_tow(self) -> list[str]:
        """Mark the end of the tow under way, if there is one, at its last second."""
        last, self._in_tow = self._in_tow, None
        return [self._tow_mark(last, "end")] if last else []

    def _tow_marks(self, snapshot: Snapshot) -> Iterator[str]:
        # An unknown phase, as after a restart or a lost sensor, ends no tow.
        gear_in = snapshot.phase not in (*FISHING, "unknown")
        if self._in_tow and (gear_in or snapshot.tow != self._in_tow.tow):
            yield from self.end_tow()
        if snapshot.phase in FISHING:
            if not self._in_tow and (not self._previous or self._previous.tow != snapshot.tow):
                yield self._tow_mark(snapshot, "start")
            self._in_tow = snapshot

    def _tow_mark(self, at: Snapshot, event: str) -> str:
        # Grafana's pickers can read fields but not a point's time, hence `utc_ms` and `name`.
        name = f"Tow {at.tow} {event}, {iso_time(at.utc_s)[:-1].replace('T', ' ')}"
        fields = f'tow={at.tow}i,event="{event}",utc_ms={at.utc_s * 1000}i,name="{name}"'
        return f"trawl_tow,{self._vessel} {fields} {at.utc_s}"

    def _alarm_marks(self, snapshot: Snapshot, before: tuple[Alarm, ...]) -> Iterator[str]:
        def mark(alarm: Alarm, event: str, utc_s: int = snapshot.utc_s) -> str:
            words = texts({"level": alarm.level, "text": alarm.text, "event": event})
            # A tag, since a query cannot ask for the points that lack a field.
            part_of = f"part_of={tag(alarm.part_of)}," if alarm.part_of else ""
            tags = f"id={tag(alarm.id)},{part_of}{self._vessel}"
            return f"trawl_alarm,{tags} {','.join(words)},tow={snapshot.tow}i {utc_s}"

        earlier = {alarm.id: alarm for alarm in before}
        for alarm in snapshot.alarms:
            was = earlier.pop(alarm.id, None)
            if not self._previous:
                yield mark(alarm, "raised", int(datetime.fromisoformat(alarm.since).timestamp()))
            elif not was or _is_news(was, alarm):
                yield mark(alarm, "raised")
            elif alarm.acknowledged and not was.acknowledged:
                yield mark(alarm, "acknowledged")
            if alarm.over and not (was and was.over):
                yield mark(alarm, "cleared")
        for alarm in earlier.values():
            # Nothing else takes away an alarm that is over.
            yield mark(alarm, "acknowledged" if alarm.over else "cleared")

    def _health(self, health: Health) -> Iterator[str]:
        utc_s = health["utc_s"]
        yield f"trawl_health,{self._vessel} {_numbers(health)} {utc_s}"
        for name, report in health["inputs"].items():
            yield f"trawl_input,input={tag(name)},{self._vessel} {_numbers(report)} {utc_s}"


def _is_news(was: Alarm, alarm: Alarm) -> bool:
    """It was raised again, has a new level, or no longer has another to stand for it."""
    stands_alone = bool(was.part_of) and not alarm.part_of
    return was.since != alarm.since or (was.level != alarm.level and not alarm.over) or stands_alone


def _numbers(report: Mapping[str, object]) -> str:
    numbers = {name: float(v) for name, v in report.items() if isinstance(v, int | float)}
    numbers.pop("utc_s", None)
    return ",".join(floats(numbers))

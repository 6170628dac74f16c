"""Snapshots as deltas. A server keeps each last value, so what ends must be withdrawn by name."""

from collections.abc import Iterable, Mapping
from typing import Any

from trawlmon.outputs.signalk.paths import PATHS, ROOT, values_of
from trawlmon.quantities import Alarm, Snapshot, iso_time
from trawlmon.quantities.signalk import SIGNALK_SOURCE

Json = dict[str, Any]

NOTIFICATIONS = f"notifications.{ROOT}"
_STATES = {"warning": "warn", "alarm": "alarm"}
_NORMAL = {"state": "normal", "method": [], "message": ""}
_STOPPED = {
    "state": "alert",
    "method": ["visual"],
    "message": "trawlmon has stopped, so the gear is not watched.",
}


class Deltas:
    """For one connection. Values go each second; names and notifications only as they change."""

    def __init__(self) -> None:
        self._standing: Json = {}  # by path: what the server holds, unless null or normal
        self._named: set[str] = set()

    def inherit(self, path: str, value: Any) -> None:
        """Take on what an earlier connection left on the server, so that it too is withdrawn."""
        is_normal = isinstance(value, dict) and value.get("state") == "normal"
        if value is not None and not is_normal:
            self._standing.setdefault(path, ...)

    def of(self, snapshot: Snapshot) -> Json:
        notifications = {
            f"{NOTIFICATIONS}.{alarm.id}": _notification(alarm)
            for alarm in snapshot.alarms
            if not alarm.part_of
        }
        return self._change_to(values_of(snapshot) | notifications, snapshot.utc_s)

    def goodbye(self, utc_s: int) -> Json:
        return self._change_to({f"{NOTIFICATIONS}.stopped": _STOPPED}, utc_s)

    def _change_to(self, now: Json, utc_s: int) -> Json:
        before = self._standing
        self._standing = {path: value for path, value in now.items() if value is not None}
        values = {
            path: _NORMAL if _is_notification(path) else None for path in before if path not in now
        } | {
            path: value
            for path, value in now.items()
            if not (_is_notification(path) and before.get(path) == value)
        }
        unnamed = [path for path in now if path in PATHS and path not in self._named]
        self._named.update(unnamed)
        updates = [naming(unnamed)] if unnamed else []
        return delta(*updates, {"timestamp": iso_time(utc_s), "values": _listed(values)})


def delta(*updates: Json) -> Json:
    signed = [{"$source": SIGNALK_SOURCE, **update} for update in updates]
    return {"context": "vessels.self", "updates": signed}


def naming(paths: Iterable[str]) -> Json:
    return {"meta": _listed({path: PATHS[path].meta() for path in paths})}


def ours(message: Json, kind: str = "values") -> Json:
    """By path: the `values` or `meta` of trawlmon's own in a message from the server."""
    return {
        each["path"]: each.get("value")
        for update in _tables(message.get("updates"))
        if update.get("$source") == SIGNALK_SOURCE
        for each in _tables(update.get(kind))
        if str(each.get("path")).startswith((f"{ROOT}.", f"{NOTIFICATIONS}."))
    }


def _notification(alarm: Alarm) -> Json:
    method = ["visual"] if alarm.acknowledged else ["visual", "sound"]
    state = _STATES[alarm.level]
    return {"state": state, "method": method, "message": alarm.text, "createdAt": alarm.since}


def _is_notification(path: str) -> bool:
    return path.startswith(NOTIFICATIONS)


def _listed(by_path: Mapping[str, Any]) -> list[Json]:
    return [{"path": path, "value": value} for path, value in by_path.items()]


def _tables(found: Any) -> list[Json]:
    return [each for each in found if isinstance(each, dict)] if isinstance(found, list) else []

"""Events, snapshots and the monitor's state as bytes."""

import json
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from trawlmon.journal.format import DamagedError
from trawlmon.quantities import Command, Event, Heard, Snapshot, Start, Tick
from trawlmon.quantities.health import Health

State = dict[str, Any]

_KINDS: dict[str, Any] = {"command": Command, "tick": Tick, "start": Start}
_NAMES = {kind: name for name, kind in _KINDS.items()}
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def journal_time(time_s: float) -> float:
    """A time as the journal gives it back. Feed the live monitor this, and a replay is exact."""
    return round(time_s * 1000) / 1000


def encode_events(events: Iterable[Event]) -> bytes:
    """A JSON list of `[ms since the event before, kind, fields...]`."""
    rows: list[tuple[Any, ...]] = []
    before_ms = 0
    for event in events:
        time_ms = round(event.time_s * 1000)
        if isinstance(event, Heard):
            rows.append((time_ms - before_ms, "heard", event.input, event.line.decode("latin-1")))
        else:
            rows.append((time_ms - before_ms, _NAMES[type(event)], *event[1:]))
        before_ms = time_ms
    return _to_json(rows).encode()


def decode_events(data: bytes) -> Iterator[Event]:
    time_ms = 0
    for row in json.loads(data):
        time_ms += row[0]
        if row[1] == "heard":
            yield Heard(time_ms / 1000, row[2], row[3].encode("latin-1"))
        else:
            yield _KINDS[row[1]](time_ms / 1000, *row[2:])


def encode_snapshot(snapshot: Snapshot, health: Health | None) -> bytes:
    return f"[{snapshot.to_json()},{_to_json(health)}]".encode()


def decode_snapshot(data: bytes) -> tuple[Snapshot, Health | None]:
    document, health = json.loads(data)
    return Snapshot.from_dict(document), health


def encode_state(state: State) -> bytes:
    return zlib.compress(_to_json(state).encode())


def decode_state(data: bytes) -> State:
    try:
        state: State = json.loads(zlib.decompress(data))
    except (zlib.error, TypeError):
        raise DamagedError("the saved state is unreadable") from None
    return state


def as_of(state: State, snapshot: Snapshot) -> State:
    """A state is not saved every second, but the count of snapshots must go on from the last."""
    return {**state, "seq": snapshot.seq} if "seq" in state else state

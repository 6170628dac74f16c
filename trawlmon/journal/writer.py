"""Appends to a journal, one second at a time."""

from collections.abc import Sequence
from pathlib import Path
from typing import Self

from trawlmon.journal import codec, retention
from trawlmon.journal.blocks import Packer
from trawlmon.journal.codec import State
from trawlmon.journal.cursor import Cursor
from trawlmon.journal.file import JournalFile
from trawlmon.quantities import FISHING, Event, Snapshot, Start
from trawlmon.quantities.health import Health

_BLOCK_ROWS = 60
_CHORES_EVERY_ROWS = 10


class JournalWriter:
    """Every call waits for the disk, and raises OSError or sqlite3.Error if that fails.

    The file is opened by `open`, `with` or first use: a UserError if it is foreign, newer or
    being written by another. A damaged file is set aside. With no path, all is kept in memory.
    """

    def __init__(self, path: Path | str | None, max_size_mb: float) -> None:
        cap_bytes = int(max_size_mb * 1e6)
        wal_bytes = min(cap_bytes // 10, 4_000_000)
        # The rest is for the log, its index and what comes between two trims.
        self._rows_bytes = int(cap_bytes * 0.92) - wal_bytes - 32_768
        self._block_bytes = min(cap_bytes // 40, 500_000)
        self.file = JournalFile(None if path is None else Path(path), wal_bytes)
        self._cursors: dict[str, Cursor] = {}
        self._events, self._snapshots = Packer(), Packer()
        self._opening = 0
        self._state: State | None = None
        self._last: Snapshot | None = None

    def __enter__(self) -> Self:
        self.open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self) -> None:
        self.file.open()

    def close(self) -> None:
        self.file.close()

    def sync(self) -> None:
        """A record is safe from a kill at once, and from a power cut after this."""
        self.file.sync()

    def cursor(self, name: str) -> Cursor:
        """The named output's cursor. The size cap spares what it has yet to send."""
        return self._cursors.setdefault(name, Cursor(self.file, name))

    @property
    def dropped(self) -> int:
        """Snapshots that were gone before an output had them, since the journal began."""
        return self.file.counts.get("dropped_unsent", 0)

    def record(
        self,
        events: Sequence[Event],
        snapshot: Snapshot,
        state: State | None = None,
        health: Health | None = None,
    ) -> None:
        """Add one second: its events up to the Tick, its snapshot, and the state after it."""
        lines, values = codec.encode_events(events), codec.encode_snapshot(snapshot, health)
        if events and isinstance(events[0], Start):
            self._state = events[0].state
        with self.file.mutex:
            self.file.open()
            fresh = self._opening != self.file.openings
            full = self._events.size + self._snapshots.size >= self._block_bytes
            if fresh or full or self._events.rows >= _BLOCK_ROWS:
                self._events, self._snapshots = Packer(), Packer()
            if self._events.rows % _CHORES_EVERY_ROWS == 0:
                places = [cursor.place for cursor in self._cursors.values()]
                retention.trim(self.file, self._rows_bytes, min(places, default=self.file.last_id))
            # If the commit fails, the streams have run ahead of the file and must start again.
            self._opening = 0
            self._append(lines, values, snapshot, state or (self._state if fresh else None), fresh)
            self._opening = self.file.openings
            self.file.last_id += 1
        self._state, self._last = state or self._state, snapshot

    def _append(
        self, lines: bytes, values: bytes, snapshot: Snapshot, state: State | None, fresh: bool
    ) -> None:
        row_id, last = self.file.last_id + 1, self._last
        resume = None
        if self._events.rows == 0 and self._state and last:
            resume = codec.encode_state(codec.as_of(self._state, last))
        stretch = snapshot.utc_s, snapshot.tow, snapshot.phase in FISHING
        with self.file.transaction() as query:
            if self._events.rows % _CHORES_EVERY_ROWS == 0:
                self.file.save_counts()
            row = self._events.pack(lines)
            query("INSERT INTO events VALUES (?, ?, ?, ?, ?)", row_id, *row, resume)
            row = self._snapshots.pack(values)
            query("INSERT INTO snapshots VALUES (?, ?, ?, ?)", row_id, *row)
            if fresh or not last or stretch != (last.utc_s + 1, last.tow, last.phase in FISHING):
                query("INSERT INTO stretches VALUES (?, ?, ?, ?)", row_id, *stretch)
            if state:
                query("REPLACE INTO facts VALUES ('state', ?)", codec.encode_state(state))

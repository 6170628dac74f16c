"""How far one output has got through the journal."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from trawlmon.errors import UserError
from trawlmon.journal import blocks, codec
from trawlmon.journal.file import JournalFile
from trawlmon.quantities import Snapshot
from trawlmon.quantities.health import Health

_REFUSALS_KEPT = 200


class Entry(NamedTuple):
    id: int
    snapshot: Snapshot
    health: Health | None


class Cursor:
    """Made by `JournalWriter.cursor`. A new output starts at the oldest snapshot.

    The place is saved with the writer's own commits, so after a kill the last few seconds come
    again. `read` and `set_aside` wait for the disk. Its faults are the writer's to report: to an
    output they look like an empty journal.
    """

    def __init__(self, file: JournalFile, name: str) -> None:
        self._file, self._output, self._fact = file, name, f"cursor:{name}"

    @property
    def place(self) -> int:
        """The id of the last snapshot that needs no more sending."""
        return max(self._file.counts.get(self._fact, 0), self._file.first_id - 1)

    def read(self, limit: int) -> list[Entry]:
        """The oldest snapshots not yet sent. Reading does not move the cursor."""
        return list(self.unsent(limit))

    def unsent(self, limit: int) -> Iterator[Entry]:
        """As `read`, but one at a time: five minutes of snapshots take 4 MB."""
        begun = False
        with suppress(OSError, sqlite3.Error, UserError):
            self._file.open()
            first_id = self.place + 1
            rows = blocks.unpack(self._file.query, "snapshots", first_id, first_id + limit - 1)
            for row_id, data in rows:
                if data is not None:
                    begun = True
                    yield Entry(row_id, *codec.decode_snapshot(data))
                elif begun:
                    break
                else:
                    self._file.count("dropped_unsent", 1)
                    self.advance(row_id)

    def previous(self) -> Snapshot | None:
        """The last snapshot that the cursor has passed, if the journal still holds it."""
        with suppress(OSError, sqlite3.Error, UserError):
            self._file.open()
            for _, data in blocks.unpack(self._file.query, "snapshots", self.place, self.place):
                return codec.decode_snapshot(data)[0] if data else None
        return None

    def advance(self, id: int) -> None:
        """Everything up to and including `id` has been sent."""
        self._file.counts[self._fact] = max(self.place, min(id, self._file.last_id))

    def set_aside(self, entries: Sequence[Entry], reason: str) -> None:
        """Note that the output refused these, and move past them. They stay in the journal."""
        if not entries:
            return
        span = entries[0].snapshot.utc_s, entries[-1].snapshot.utc_s
        with suppress(OSError, sqlite3.Error, UserError), self._file.transaction() as query:
            query("INSERT INTO refused VALUES (?, ?, ?, ?)", self._output, *span, reason[:300])
            query("DELETE FROM refused WHERE rowid <= last_insert_rowid() - ?", _REFUSALS_KEPT)
        self.advance(entries[-1].id)

    def backlog(self) -> int:
        return max(0, self._file.last_id - self.place)

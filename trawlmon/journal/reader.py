"""Reads a journal without changing it, also while the daemon writes."""

import contextlib
import logging
import math
import sqlite3
import threading
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from trawlmon.errors import UserError
from trawlmon.journal import blocks, codec, format
from trawlmon.journal.codec import State
from trawlmon.journal.stretches import Stretch, TowSpan, read_stretches
from trawlmon.quantities import Event, Snapshot, Start

log = logging.getLogger(__name__)

_LEAD_IN_S = 1800  # for the monitor's filters to settle before a tow


class JournalReader:
    """Time ranges include both their ends. Everything comes in the order recorded."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        self._warned = False
        self._mutex = threading.Lock()
        if not self.path.is_file():
            problem = "not a file" if self.path.exists() else "no such file"
            raise UserError(f"{path}: cannot read the journal: {problem}")
        with self._explained(), contextlib.ExitStack() as closing:
            self._db = format.connect_read_only(self.path)
            closing.callback(self._db.close)
            version = format.version_of(self._db, self.path)
            if version == 0:
                raise UserError(f"{path}: empty, not a trawlmon journal")
            self.has_book = version >= format.BOOK_VERSION
            if max(version, format.BOOK_VERSION) == len(format.MIGRATIONS):
                closing.pop_all()
            else:
                copy = sqlite3.connect("", check_same_thread=False)  # a temporary file
                self._db.backup(copy)
                format.upgrade(copy, version)
                self._db, self.has_book = copy, True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    def snapshots(
        self,
        start_utc_s: float | None = None,
        end_utc_s: float | None = None,
        tow: int | None = None,
    ) -> Iterator[Snapshot]:
        """With `tow`, only that tow's shooting, towing and hauling."""
        for first_id, last_id in self._ids(start_utc_s, end_utc_s, tow):
            for _, data in self._rows("snapshots", first_id, last_id):
                yield codec.decode_snapshot(data)[0]

    def events(
        self, start_utc_s: float | None = None, end_utc_s: float | None = None
    ) -> Iterator[Event]:
        """What the live monitor saw: for each second, its lines and commands and then its Tick."""
        for first_id, last_id in self._ids(start_utc_s, end_utc_s, None):
            for _, data in self._rows("events", first_id, last_id):
                yield from codec.decode_events(data)

    def resumed_events(self, tow: int | None = None) -> Iterator[tuple[float, list[Event]]]:
        """Each second's events, after the share of the journal read so far.

        Where earlier lines are gone, or passed over to reach `tow`, a Start with the state saved
        there stands in for them.
        """
        first_id, last_id = blocks.id_range(self._query, "events")
        if tow is not None:
            ranges = self._ids(None, None, tow)
            if not ranges:
                return
            if ranges[-1][1] < first_id:
                raise UserError(
                    f"{self.path}: the size cap has dropped the lines of tow {tow}; "
                    "`trawlmon export` still gives its snapshots"
                )
            first_id = blocks.opening_id(
                self._query, "events", max(first_id, ranges[0][0] - _LEAD_IN_S)
            )
            last_id = ranges[-1][1]
        expected_id = None
        for row_id, data in self._rows("events", first_id, last_id):
            events = list(codec.decode_events(data))
            if not events:
                continue
            if row_id != expected_id and not isinstance(events[0], Start):
                saved = self._query(
                    "SELECT state FROM events WHERE id = ? AND state NOT NULL", row_id
                )
                with self._explained():
                    state = codec.decode_state(saved[0][0]) if saved else None
                events.insert(0, Start(events[0].time_s, state))
            expected_id = row_id + 1
            yield (expected_id - first_id) / (last_id + 1 - first_id), events

    def tow_spans(self) -> list[TowSpan]:
        spans: dict[int, TowSpan] = {}
        for stretch in self._held():
            if stretch.fishing:
                tow, start, end = stretch.tow, stretch.start_utc_s, stretch.end_utc_s
                known = spans.get(tow, TowSpan(tow, start, end))
                spans[tow] = TowSpan(tow, min(start, known.start_utc_s), max(end, known.end_utc_s))
        return list(spans.values())

    def tow_runs(self) -> list[TowSpan]:
        """As `tow_spans`, but a number that was used again, after others, is another tow."""
        fishing = (stretch for stretch in self._held() if stretch.fishing)
        runs = ((tow, list(run)) for tow, run in groupby(fishing, lambda stretch: stretch.tow))
        return [
            TowSpan(tow, min(s.start_utc_s for s in run), max(s.end_utc_s for s in run))
            for tow, run in runs
        ]

    def stamped(self) -> list[tuple[int, int]]:
        """The first and last second of each run of stamps ever used, dropped rows included."""
        return [(each.start_utc_s, each.end_utc_s) for each in read_stretches(self._query)]

    def last_snapshot(self) -> Snapshot | None:
        _, last_id = blocks.id_range(self._query, "snapshots")
        for _, data in self._rows("snapshots", last_id, last_id):
            return codec.decode_snapshot(data)[0]
        return None

    def state(self) -> State | None:
        """The monitor's last saved state."""
        saved = self._query("SELECT value FROM facts WHERE name = 'state'")
        if not saved:
            return None
        with self._explained():
            state = codec.decode_state(saved[0][0])
        last = self.last_snapshot()
        return codec.as_of(state, last) if last else state

    def _held(self) -> list[Stretch]:
        held = blocks.id_range(self._query, "snapshots")
        parts = (stretch.part(*held) for stretch in read_stretches(self._query))
        return [part for part in parts if part.first_id <= part.last_id]

    def _ids(self, start_s: float | None, end_s: float | None, tow: int | None) -> list[list[int]]:
        ranges: list[list[int]] = []
        for stretch in self._held():
            if tow is not None and not (stretch.fishing and stretch.tow == tow):
                continue
            first, last = stretch.start_utc_s, stretch.end_utc_s
            if start_s is not None:
                first = math.ceil(max(first, start_s))
            if end_s is not None:
                last = math.floor(min(last, end_s))
            if first > last:
                continue
            shift = stretch.first_id - stretch.start_utc_s
            if ranges and ranges[-1][1] + 1 == first + shift:
                ranges[-1][1] = last + shift
            else:
                ranges.append([first + shift, last + shift])
        return ranges

    def _rows(self, table: blocks.Table, first: int, last: int) -> Iterator[tuple[int, bytes]]:
        for row_id, data in blocks.unpack(self._query, table, first, last):
            if data is not None:
                yield row_id, data
            elif not self._warned:
                self._warned = True
                log.warning("%s: some seconds are damaged and are left out", self.path)

    def look(self, sql: str, *values: object) -> list[Any]:
        """One statement's rows, from any thread."""
        with self._mutex:
            return self._db.execute(sql, values).fetchall()

    def _query(self, sql: str, *values: object) -> list[Any]:
        with self._explained():
            return self.look(sql, *values)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            kind = "damaged, or not a journal" if format.is_damage(error) else "cannot read it"
            raise UserError(f"{self.path}: {kind}: {error}") from error

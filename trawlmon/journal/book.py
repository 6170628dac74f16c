"""The logbook's tables: what the size cap never drops. Each document is JSON with a checksum."""

import contextlib
import logging
import math
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from trawlmon.errors import UserError
from trawlmon.journal import blocks, codec, format
from trawlmon.journal.file import BusyError, JournalFile
from trawlmon.journal.format import Query
from trawlmon.journal.reader import JournalReader
from trawlmon.journal.stretches import read_stretches
from trawlmon.journal.whole_book import book_bytes, copy_book
from trawlmon.quantities import Snapshot

log = logging.getLogger(__name__)

Document = Any
Box = tuple[float, float, float, float]  # south, west, north, east

_WAL_BYTES = 4_000_000
_PAST_DAMAGE_ROWS = 60
_TURNS_DEG = (-360, 0, 360)  # a tow across the date line has its east beyond 180


class StoredTow(NamedTuple):
    summary: Document
    entry: Document  # what the skipper has added
    first_id: int  # of its seconds; 0 if they were in another file
    last_id: int


class Book:
    """Reading never holds up the writer. Every call waits for the disk."""

    def __init__(self, file: JournalFile | None, reader: JournalReader | None = None) -> None:
        """The tables of `file` and the seconds of `reader`; either alone stands for both."""
        self.file = file
        source = reader or file
        assert source
        self.path = source.path
        self._seconds: Query = source.look
        self._look: Query = (file or source).look
        self._warned = False

    def held_ids(self) -> tuple[int, int]:
        return blocks.id_range(self._seconds, "snapshots")

    def seconds(self, first_id: int, last_id: int) -> Iterator[tuple[int, Snapshot]]:
        """Those that can be read, so that one bad page does not hide all later tows."""
        while first_id <= last_id:
            try:
                for row_id, data in blocks.unpack(self._seconds, "snapshots", first_id, last_id):
                    first_id = row_id + 1
                    if data is not None:
                        yield row_id, codec.decode_snapshot(data)[0]
                return
            except sqlite3.Error as error:
                if not format.is_damage(error):
                    raise
                self._warn()
                first_id += _PAST_DAMAGE_ROWS

    def between(self, tow: StoredTow, start_utc_s: float, end_utc_s: float) -> Iterator[Snapshot]:
        """A part of a tow."""
        for stretch in read_stretches(self._seconds, tow.first_id, tow.last_id):
            shift = stretch.first_id - stretch.start_utc_s
            part = stretch.part(math.ceil(start_utc_s) + shift, math.floor(end_utc_s) + shift)
            yield from (snapshot for _, snapshot in self.seconds(part.first_id, part.last_id))

    def fact(self, name: str) -> Document:
        rows = self._look("SELECT value FROM facts WHERE name = ?", name)
        return self._unpacked(rows[0][0]) if rows else None

    def tows(
        self, before: int | None, limit: int, box: Box | None = None, **equal: object
    ) -> list[StoredTow]:
        """Newest first. `equal` may give the id, the trip or the gear."""
        conditions, values = _conditions(before, equal)
        if box:
            south, west, north, east = box
            east += 360 * (east < west)
            overlaps = ["west_deg <= ? AND east_deg >= ?"] * len(_TURNS_DEG)
            conditions.append(f"south_deg <= ? AND north_deg >= ? AND ({' OR '.join(overlaps)})")
            values += [north, south, *(x + turn for turn in _TURNS_DEG for x in (east, west))]
        rows = self._look(
            "SELECT summary, entry, first_id, last_id FROM tows "
            f"WHERE {' AND '.join(conditions)} ORDER BY id DESC LIMIT ?",
            *values,
            limit,
        )
        return [
            StoredTow(summary, entry and self._unpacked(entry), first_id, last_id)
            for packed, entry, first_id, last_id in rows
            if (summary := self._unpacked(packed))
        ]

    def details(self, tow_id: int) -> Document:
        rows = self._look("SELECT data FROM tow_details WHERE id = ?", tow_id)
        return self._unpacked(rows[0][0]) if rows else None

    def gears(self) -> list[tuple[str, int]]:
        """With the number of tows, the last used first."""
        return self._look("SELECT gear, count(*) FROM tows GROUP BY gear ORDER BY max(id) DESC")

    def marks(
        self, before: int | None, limit: int, box: Box | None = None, **equal: object
    ) -> list[Document]:
        """Newest first. `equal` may give the id or the tow's id."""
        conditions, values = _conditions(before, equal)
        return self._marks(conditions, values, box, "id DESC", limit)

    def nearest_marks(self, kinds: Sequence[str], box: Box, limit: int) -> list[Document]:
        """Those of these kinds that are nearest to the middle of the box, in any order."""
        south, west, north, east = box
        width_deg = (east - west) % 360
        across = f"abs(longitude_deg - {(west + width_deg / 2 + 180) % 360 - 180:f})"
        x = f"min({across}, 360 - {across}) / {width_deg:f}"
        y = f"(latitude_deg - {(south + north) / 2:f}) / {north - south:f}"
        of_kind = f"kind IN ({', '.join('?' * len(kinds))})"
        return self._marks([of_kind], [*kinds], box, f"{x} * {x} + {y} * {y}", limit)

    def _marks(
        self, conditions: list[str], values: list[object], box: Box | None, order: str, limit: int
    ) -> list[Document]:
        if box:
            south, west, north, east = box
            joint = "AND" if west <= east else "OR"  # across the date line
            conditions.append("latitude_deg BETWEEN ? AND ?")
            conditions.append(f"(longitude_deg >= ? {joint} longitude_deg <= ?)")
            values += [south, north, west, east]
        where = " AND ".join(conditions)
        rows = self._look(
            f"SELECT id, data FROM marks WHERE {where} ORDER BY {order} LIMIT ?", *values, limit
        )
        return [{**mark, "id": id} for id, data in rows if (mark := self._unpacked(data))]

    def count_marks(self) -> int:
        return int(self._look("SELECT count(*) FROM marks")[0][0])

    def last_id(self, table: str) -> int:
        return int(self._look(f"SELECT max(id) FROM {table}")[0][0] or 0)

    def changes(self, after_id: int, limit: int) -> list[tuple[int, int, str, int, Document]]:
        """Oldest first: the id, the time, the kind, the tow's or mark's id, and what was said."""
        rows = self._look("SELECT * FROM changes WHERE id > ? ORDER BY id LIMIT ?", after_id, limit)
        return [(*row[:4], row[4] and self._unpacked(row[4])) for row in rows]

    def sent_id(self, output: str) -> int:
        """The last change that this output has sent."""
        sent_id = self.file.counts.get(f"sent:{output}", 0) if self.file else 0
        if sent_id > (last_id := self.last_id("changes")):  # they went with a damaged file
            self.note_sent(output, sent_id := last_id)
        return sent_id

    def note_sent(self, output: str, change_id: int) -> None:
        if self.file:
            self.file.counts[f"sent:{output}"] = change_id

    def measure(self) -> None:
        """Tell the size cap how much of the file it cannot free."""
        if self.file:
            self.file.kept_bytes = book_bytes(self._look)

    @contextlib.contextmanager
    def writing(self, *, sync: bool = True) -> Iterator["Pen"]:
        """All or nothing. With `sync` it is safe from a power cut on return."""
        assert self.file
        with self.file.transaction() as query:
            yield Pen(query)
        if sync:
            self.file.sync()

    def _unpacked(self, data: bytes) -> Document:
        if (document := _unpacked(data)) is None:
            self._warn()
        return document

    def _warn(self) -> None:
        if not self._warned:
            self._warned = True
            log.warning("%s: some of it is damaged, and is left out of the logbook", self.path)


class Pen:
    """Writes within one transaction."""

    def __init__(self, query: Query) -> None:
        self._query = query

    def fact(self, name: str, document: Document) -> None:
        self._query("REPLACE INTO facts VALUES (?, ?)", name, _packed(document))

    def tow(self, summary: Document, details: Document, first_id: int, last_id: int) -> None:
        """What the skipper has entered stays, and that may correct the gear's name."""
        entries = self._query("SELECT entry FROM tows WHERE id = ?", summary["id"])
        named = summary | ((_unpacked(entries[0][0]) if entries else None) or {})
        self._query(
            "INSERT INTO tows (id, trip, gear, first_id, last_id, summary) "
            "VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (id) DO UPDATE SET "
            "gear = ?3, first_id = ?4, last_id = ?5, summary = ?6",
            *(named[name] for name in ("id", "trip", "gear")),
            first_id,
            last_id,
            _packed(summary),
        )
        if details:
            self._query("REPLACE INTO tow_details VALUES (?, ?)", summary["id"], _packed(details))
            self._query(
                "UPDATE tows SET south_deg = ?, west_deg = ?, north_deg = ?, east_deg = ? "
                "WHERE id = ?",
                *details["box"] or [None] * 4,
                summary["id"],
            )

    def entry(self, tow_id: int, entry: Document, gear: str) -> None:
        sql = "UPDATE tows SET entry = ?, gear = ? WHERE id = ?"
        self._query(sql, _packed(entry), gear, tow_id)

    def mark(self, mark: Document) -> int:
        """One with an id of 0 is new. Gives its id."""
        columns = (mark[name] for name in ("latitude_deg", "longitude_deg", "tow_id", "kind"))
        sql = "REPLACE INTO marks VALUES (?, ?, ?, ?, ?, ?)"
        self._query(sql, mark["id"] or None, *columns, _packed(mark))
        return int(self._query("SELECT last_insert_rowid()")[0][0])

    def remove_mark(self, mark_id: int) -> None:
        self._query("DELETE FROM marks WHERE id = ?", mark_id)

    def change(self, utc_s: int, kind: str, subject_id: int, said: Document = None) -> None:
        sql = "INSERT INTO changes VALUES (NULL, ?, ?, ?, ?)"
        self._query(sql, utc_s, kind, subject_id, said and _packed(said))

    def forget_tows(self, up_to_id: int) -> None:
        for table in ("tows", "tow_details"):
            self._query(f"DELETE FROM {table} WHERE id <= ?", up_to_id)


def _conditions(before: int | None, equal: dict[str, object]) -> tuple[list[str], list[object]]:
    given = {f"{name} = ?": value for name, value in equal.items() if value is not None}
    given |= {} if before is None else {"id < ?": before}
    return ["1", *given], [*given.values()]


def _packed(document: Document) -> bytes:
    return zlib.compress(orjson.dumps(document))


def _unpacked(data: bytes) -> Document:
    try:
        return orjson.loads(zlib.decompress(data))
    except (zlib.error, TypeError):
        return None


@contextlib.contextmanager
def open_book(path: Path | str, *, read_only: bool) -> Iterator[tuple[Book, str]]:
    """For use with no daemon. Gives the book, and the reason if the file is left untouched.

    Then the book is a copy in memory, so that it can still gain the tows that the file lacks;
    unless a daemon is writing them there.
    """
    with contextlib.ExitStack() as stack:
        reader = stack.enter_context(JournalReader(path))
        why = "the journal was opened for reading only"
        if not read_only:
            file = JournalFile(reader.path, _WAL_BYTES, replaces_damaged=False)
            stack.callback(file.close)
            try:
                file.open()
            except BusyError:
                why = "another trawlmon is writing this journal; make changes on its page"
                if reader.has_book:
                    yield Book(None, reader), why
                    return
            except (OSError, sqlite3.Error, UserError) as error:
                why = f"the journal cannot be written: {getattr(error, 'strerror', None) or error}"
            else:
                reader.close()
                yield Book(file), ""
                return
        copy = JournalFile(None, _WAL_BYTES)
        stack.callback(copy.close)
        if reader.has_book:
            with copy.transaction() as query:
                copy_book(reader.look, query)
        yield Book(copy, reader), why

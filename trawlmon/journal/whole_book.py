"""The logbook as a whole: its size, and copying it out of a journal as far as that can be read."""

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from trawlmon.journal import format
from trawlmon.journal.format import Query

# Each with the column that takes its room.
BOOK_TABLES = {"tows": "summary", "tow_details": "data", "marks": "data", "changes": "data"}
BOOK_FACTS = ("logbook", "terms")

_ROW_BYTES, _PAGES_FILLED = 60, 0.8  # a row's other columns and its indexes; roughly
_ROWS_AT_ONCE = 50
_MOST_UNREADABLE = 1000  # ids in a row; many more than a page holds


def book_bytes(query: Query) -> int:
    sizes = (
        query(f"SELECT total(length({column}) + {_ROW_BYTES}) FROM {table}")[0][0]
        for table, column in BOOK_TABLES.items()
    )
    return int(sum(sizes) / _PAGES_FILLED)


def copy_book(source: Query, target: Query) -> None:
    # The place first: if a daemon is writing, some tows are then summarised twice, and none missed.
    for name in BOOK_FACTS:
        with contextlib.suppress(sqlite3.DatabaseError):
            for row in source("SELECT * FROM facts WHERE name = ?", name):
                target("REPLACE INTO facts VALUES (?, ?)", *row)
    for table in BOOK_TABLES:
        for row in _readable_rows(source, table):
            target(f"REPLACE INTO {table} VALUES ({', '.join('?' * len(row))})", *row)


def rescue_book(damaged: Path, db: sqlite3.Connection) -> None:
    """Into the new journal, which has none of the seconds that those tows point to."""
    with (
        contextlib.suppress(sqlite3.Error, UnicodeDecodeError),
        contextlib.closing(format.connect_read_only(damaged)) as old,
        db,
    ):
        db.execute("BEGIN IMMEDIATE")
        copy_book(
            lambda sql, *values: old.execute(sql, values).fetchall(),
            lambda sql, *values: db.execute(sql, values).fetchall(),
        )
        db.execute("UPDATE tows SET first_id = 0, last_id = 0")
        db.execute("DELETE FROM facts WHERE name = 'logbook'")


def _readable_rows(source: Query, table: str) -> Iterator[Any]:
    after_id, limit, failures = 0, _ROWS_AT_ONCE, 0
    while failures < _MOST_UNREADABLE:
        try:
            rows = source(
                f"SELECT * FROM {table} WHERE id > ? ORDER BY id LIMIT ?", after_id, limit
            )
        except sqlite3.DatabaseError:
            after_id, limit, failures = after_id + (limit == 1), 1, failures + 1
            continue
        if not rows:
            return
        yield from rows
        after_id, failures = max(rows[-1][0], after_id + 1), 0

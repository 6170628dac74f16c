"""The journal's tables, its format version and the way from one version to the next."""

import contextlib
import os
import sqlite3
from collections.abc import Callable
from pathlib import Path
from typing import Any

from trawlmon.errors import UserError

APPLICATION_ID = int.from_bytes(b"trwl")

# Step n takes a file from version n to n + 1. A released step is never edited: add another, and
# a fixture of the new version to the tests.
MIGRATIONS = [
    """
    CREATE TABLE snapshots (id INTEGER PRIMARY KEY, opens INTEGER, crc INTEGER, data BLOB);
    CREATE TABLE events (id INTEGER PRIMARY KEY, opens INTEGER, crc INTEGER, data BLOB, state BLOB);
    CREATE TABLE stretches (id INTEGER PRIMARY KEY, utc_s INTEGER, tow INTEGER, fishing INTEGER);
    CREATE TABLE refused (output TEXT, first_utc_s INTEGER, last_utc_s INTEGER, reason TEXT);
    CREATE TABLE facts (name TEXT PRIMARY KEY, value) WITHOUT ROWID;
    """,
    # The logbook. It is filled from the seconds afterwards, since that can take an hour.
    """
    CREATE TABLE tows (
        id INTEGER PRIMARY KEY, trip INTEGER, gear TEXT, first_id INTEGER, last_id INTEGER,
        summary BLOB, entry BLOB, south_deg REAL, west_deg REAL, north_deg REAL, east_deg REAL
    );
    CREATE INDEX tows_by_trip ON tows (trip);
    CREATE INDEX tows_by_gear ON tows (gear);
    CREATE TABLE tow_details (id INTEGER PRIMARY KEY, data BLOB);
    CREATE TABLE marks (
        id INTEGER PRIMARY KEY AUTOINCREMENT, latitude_deg REAL, longitude_deg REAL,
        tow_id INTEGER, kind TEXT, data BLOB
    );
    CREATE INDEX marks_by_place ON marks (latitude_deg, longitude_deg);
    CREATE INDEX marks_by_tow ON marks (tow_id);
    CREATE TABLE changes (
        id INTEGER PRIMARY KEY, utc_s INTEGER, kind TEXT, subject_id INTEGER, data BLOB
    );
    """,
]
# This step only added tables, so a reader need not convert a file of gigabytes for it.
BOOK_VERSION = 2

# Runs one statement and fetches all its rows, so that no reader holds up a checkpoint.
Query = Callable[..., list[Any]]


class DamagedError(sqlite3.DatabaseError):
    """The file reads, but what it holds cannot be right."""


def is_damage(error: BaseException) -> bool:
    """Whether the file is at fault, and not the disk under it."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_ERROR:
        return str(error).startswith(("no such", "unsupported file format"))
    return isinstance(error, DamagedError) or code in (
        sqlite3.SQLITE_CORRUPT,
        sqlite3.SQLITE_NOTADB,
    )


def is_journal(path: Path | str) -> bool:
    """Whether this is an SQLite file, and so no log. A pipe is left unread."""
    try:
        if not os.path.isfile(path):
            return False
        with open(path, "rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError:
        return False


def connect_read_only(path: Path) -> sqlite3.Connection:
    uri = path.resolve().as_uri()
    db = sqlite3.connect(f"{uri}?mode=ro", uri=True, check_same_thread=False)
    try:
        db.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        db.close()
        if is_damage(error) or os.path.exists(f"{path.resolve()}-wal"):
            raise
        # A copy of a running journal, in a folder where SQLite may not make its side files.
        db = sqlite3.connect(f"{uri}?immutable=1", uri=True, check_same_thread=False)
    return db


def version_of(db: sqlite3.Connection, path: Path) -> int:
    """The format version, 0 for a blank file. A foreign or newer file is a UserError."""
    (owner,) = db.execute("PRAGMA application_id").fetchone()
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if owner == APPLICATION_ID and version > len(MIGRATIONS):
        raise UserError(
            f"{path}: journal format {version} is newer than this trawlmon's "
            f"{len(MIGRATIONS)}; upgrade trawlmon, or use another path"
        )
    found = _schema(db)
    if not (owner or version or found):
        return 0
    with contextlib.closing(sqlite3.connect(":memory:")) as model:
        model.executescript(";".join(MIGRATIONS[:version]))
        expected = _schema(model)
    if owner != APPLICATION_ID and not expected & found:
        raise UserError(f"{path}: another program's database, not a trawlmon journal")
    if owner != APPLICATION_ID or version < 1 or not expected <= found:
        raise DamagedError("its tables are not those of its format")
    return version


def _schema(db: sqlite3.Connection) -> set[tuple[bytes]]:
    try:
        return set(db.execute("SELECT CAST(sql AS BLOB) FROM sqlite_master"))
    except UnicodeDecodeError:  # SQLite's complaint quotes the damage
        raise DamagedError("malformed database schema") from None


def upgrade(db: sqlite3.Connection, version: int) -> None:
    """Bring a file up to date, wholly or not at all."""
    if steps := MIGRATIONS[version:]:
        marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {len(MIGRATIONS)}"
        with db:
            db.executescript(f"BEGIN IMMEDIATE; {';'.join(steps)}; {marks}; COMMIT")

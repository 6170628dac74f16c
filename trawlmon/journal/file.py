"""The one writable connection to a journal, which the writer and the cursors share."""

import contextlib
import fcntl
import itertools
import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from trawlmon.errors import UserError
from trawlmon.journal import blocks, codec, format
from trawlmon.journal.whole_book import rescue_book

log = logging.getLogger(__name__)

# Each commit rewrites whole pages, so small ones spare the card.
PAGE_BYTES = 2048
# A larger file would take too long to check at start: its damage is found on reading it.
_CHECKED_UP_TO_BYTES = 16_000_000
_SIDES = ("-wal", "-shm", "-journal", "")


class BusyError(UserError):
    """Another program is writing the journal."""


class JournalFile:
    """Opens on first use, and again after a fault. With no path it is kept in memory."""

    def __init__(self, path: Path | None, wal_bytes: int, *, replaces_damaged: bool = True) -> None:
        self.path, self._wal_bytes, self._replaces_damaged = path, wal_bytes, replaces_damaged
        self.kept_bytes: int | None = None  # of the logbook, once it has been measured
        self.first_id, self.last_id = 1, 0
        self.counts: dict[str, int] = {}  # cursors and drops, ahead of their saved values
        self.openings = 0
        self.set_aside_as: Path | None = None
        self.mutex = threading.RLock()
        self._db: sqlite3.Connection | None = None
        self._looker: sqlite3.Connection | None = None
        self._looking = threading.Lock()
        self._to_rescue: Path | None = None
        self._claim: IO[bytes] | None = None
        self._closed = False

    def open(self) -> sqlite3.Connection:
        with self.mutex:
            if self._closed:
                raise sqlite3.ProgrammingError("the journal is closed")
            if self._db is None:
                self._take_claim()
                try:
                    self._db = self._connect()
                except sqlite3.Error as error:
                    if not (format.is_damage(error) and self._replaces_damaged):
                        raise
                    self._set_aside(error)
                    self._db = self._connect()
                self.openings += 1
            return self._db

    def query(self, sql: str, *values: object) -> list[Any]:
        with self.mutex:
            db = self.open()
            try:
                return db.execute(sql, values).fetchall()
            except sqlite3.Error as error:
                if format.is_damage(error) and self._replaces_damaged:
                    self._set_aside(error)
                raise

    def look(self, sql: str, *values: object) -> list[Any]:
        """Read what is committed, by a connection that the writer never waits for."""
        if not self.path:
            return self.query(sql, *values)
        with self._looking:
            if not self._looker:
                if self._closed or not self.openings:
                    raise sqlite3.OperationalError("the journal is not open")
                self._looker = format.connect_read_only(self.path)
                self._looker.execute("PRAGMA cache_size = -128")
            return self._looker.execute(sql, values).fetchall()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[format.Query]:
        with self.mutex:
            self.query("BEGIN IMMEDIATE")
            try:
                yield self.query
                self.query("COMMIT")
            except BaseException:
                # Closing rolls back, and the next use starts clean, on a remounted disk too.
                self._disconnect()
                raise

    def count(self, name: str, more: int) -> None:
        with self.mutex:
            self.counts[name] = self.counts.get(name, 0) + more

    def save_counts(self) -> None:
        for name, value in self.counts.copy().items():
            self.query(
                "INSERT INTO facts VALUES (?1, ?2) "
                "ON CONFLICT (name) DO UPDATE SET value = ?2 WHERE value != ?2",
                name,
                value,
            )

    def sync(self) -> None:
        """Make what is committed safe from a power cut."""
        if not self.path or not self._db:
            return
        try:
            self.path.stat()
            # SQLite's locks are on the other two files, so closing this one frees none of them.
            with open(f"{self.path.resolve()}-wal", "rb") as wal:
                os.fsync(wal)
        except FileNotFoundError:
            # Someone has removed the journal, and the commits are going nowhere.
            with self.mutex:
                self._disconnect()
                self._release_claim()
            raise

    def size_bytes(self) -> int:
        total = 0
        for side in _SIDES if self.path else ():
            with contextlib.suppress(OSError):
                total += os.path.getsize(f"{self.path}{side}")
        return total

    def close(self) -> None:
        with self.mutex:
            if self._db:
                with contextlib.suppress(sqlite3.Error):
                    with self.transaction():
                        self.save_counts()
                    self._stop_looking()
                    # Leave one plain file, which reads from a read-only stick. A reader may object.
                    self.query("PRAGMA busy_timeout = 0")
                    self.query("PRAGMA journal_mode = DELETE")
            self._disconnect()
            self._release_claim()
            self._closed = True

    def _take_claim(self) -> None:
        if self._claim or not self.path:
            return
        if self.path.exists() and not self.path.is_file():
            raise UserError(f"{self.path}: the journal's path must name a file")
        self.path.parent.mkdir(parents=True, exist_ok=True)
        claim = open(f"{self.path.resolve()}.lock", "ab")  # noqa: SIM115
        try:
            fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            claim.close()
            raise BusyError(f"{self.path}: another trawlmon is writing this journal") from None
        self._claim = claim

    def _release_claim(self) -> None:
        if self._claim:
            self._claim.close()
            self._claim = None

    def _connect(self) -> sqlite3.Connection:
        version = self._inspect(self.path) if self.path and self.path.exists() else 0
        db = sqlite3.connect(self.path or ":memory:", isolation_level=None, check_same_thread=False)
        try:
            if version == 0:
                db.executescript(f"PRAGMA page_size = {PAGE_BYTES}; PRAGMA auto_vacuum = 2")
            db.executescript(f"""
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL;
                PRAGMA secure_delete = OFF;
                PRAGMA cache_size = -512;
                PRAGMA wal_autocheckpoint = {self._wal_bytes // PAGE_BYTES};
                PRAGMA journal_size_limit = {self._wal_bytes};
            """)
            format.upgrade(db, version)
            self._stop_looking()  # it may have come to the file before the tables did
            if damaged := self._to_rescue:
                self._to_rescue = None
                rescue_book(damaged, db)
            first_id, last_id = blocks.id_range(lambda sql: db.execute(sql).fetchall(), "snapshots")
            if last_id:
                self.first_id, self.last_id = first_id, last_id
            else:
                # A new file counts on from the old, since an output may have a batch under way.
                self.first_id = self.last_id + 1
            for name, saved in db.execute("SELECT * FROM facts WHERE typeof(value) = 'integer'"):
                self.counts[name] = max(saved, self.counts.get(name, 0))
            for name in self.counts.copy():
                if name.startswith("cursor:"):
                    self.counts[name] = min(self.counts[name], self.last_id)
        except BaseException:
            db.close()
            raise
        return db

    def _inspect(self, path: Path) -> int:
        """The file's version, found without writing: a newer format must stay untouched."""
        if os.path.exists(f"{path.resolve()}-journal"):
            # Cut off while changing mode. Only a writer can undo that, which it does on reading.
            with contextlib.closing(sqlite3.connect(path)) as db:
                db.execute("PRAGMA user_version")
        if not self.openings:
            with path.open("rb") as file:
                # One wrong byte here, and SQLite would take the file as read-only for good.
                if file.read(19)[18:] > b"\2":
                    raise format.DamagedError("not an SQLite header")
        with contextlib.closing(format.connect_read_only(path)) as db:
            version = format.version_of(db, path)
            if version and not self.openings:
                if path.stat().st_size <= _CHECKED_UP_TO_BYTES:
                    (verdict,) = db.execute("PRAGMA quick_check(1)").fetchone()
                    if verdict != "ok":
                        raise format.DamagedError(verdict.splitlines()[-1])
                for (state,) in db.execute("SELECT value FROM facts WHERE name = 'state'"):
                    codec.decode_state(state)
            return version

    def _stop_looking(self) -> None:
        with self._looking:
            if self._looker:
                self._looker.close()
                self._looker = None

    def _disconnect(self) -> None:
        self._stop_looking()
        if self._db and self.path:
            self._db.close()
            self._db = None
        elif self._db:
            self._db.rollback()

    def _set_aside(self, error: sqlite3.Error) -> None:
        if not self.path:
            return
        self._disconnect()
        path = self.path.resolve()
        names = (path.with_name(f"{path.name}.damaged-{n}") for n in itertools.count(1))
        aside = next(name for name in names if not name.exists())
        for side in _SIDES:
            with contextlib.suppress(FileNotFoundError):
                os.rename(f"{path}{side}", f"{aside}{side}")
        self.set_aside_as = self._to_rescue = aside
        log.warning("journal: damaged (%s); kept as %s, and a new one started", error, aside)

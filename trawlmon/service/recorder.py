"""Writes the journal from a thread, so that no fault of the disk reaches the tick."""

import asyncio
import contextlib
import logging
import os
import sqlite3
import threading
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from trawlmon.config.journal import JournalConfig
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader, JournalWriter, State, as_of
from trawlmon.quantities import Event, Snapshot, Start
from trawlmon.quantities.health import Health
from trawlmon.service.live import Second

log = logging.getLogger(__name__)

WRITE_WAIT_S = 0.5  # the longest that a snapshot is held back from the displays
OPEN_WAIT_S = 20.0
CLOSE_WAIT_S = 5.0
STALLED_AFTER_S = 5.0
MENDED_AFTER_S = 5.0  # a nearly full disk takes a write now and then
SYNC_AFTER_S = 3.5  # so every fourth second

# What is held in memory while the disk is out.
MAX_SECONDS = 600
MAX_EVENTS = 50_000
# With no [journal], InfluxDB is fed from one in memory that holds snapshots alone.
MEMORY_MB = 8.0


class Past(NamedTuple):
    """What earlier runs left."""

    state: State | None
    stamped: list[tuple[int, int]]


@dataclass
class _Job:
    events: list[Event]
    snapshot: Snapshot
    state: State | None
    health: Health | None
    written: Future[None] = field(default_factory=Future)


class Recorder:
    def __init__(self, config: JournalConfig | None) -> None:
        self._path = config.path if config else None
        self.writer = JournalWriter(self._path, config.max_size_mb if config else MEMORY_MB)
        self.journal_bytes = 0
        self.disk_free_bytes: int | None = None
        self._lost = 0
        self._jobs: deque[_Job] = deque()
        self._state: State | None = None  # the last one that has left the queue
        self._changed = threading.Condition()
        self._overdue: Future[None] | None = None  # while this waits, nothing else is waited for
        self._closing = False
        self._busy_since_s: float | None = None
        self._failure, self._failed_s = "", 0.0
        self._opened: Future[Past] = Future()
        self._closed: Future[None] = Future()

    @property
    def fault(self) -> str:
        """Why nothing is being recorded; empty when all is well."""
        now_s, busy_since_s = monotonic(), self._busy_since_s
        if busy_since_s is not None and now_s - busy_since_s > STALLED_AFTER_S:
            return "the disk is not answering"
        return self._failure

    @property
    def dropped(self) -> int:
        """Snapshots lost to the size cap before they were sent, or to a long fault of the disk."""
        return self.writer.dropped + self._lost

    async def open(self) -> Past:
        """Only a journal that must not be written is an error. A bad disk is a `fault`."""
        # A daemon thread, since one that hangs on the disk must not keep the process alive.
        threading.Thread(target=self._work, name="journal", daemon=True).start()
        return self._opened.result() if await _done(self._opened, OPEN_WAIT_S) else Past(None, [])

    async def record(self, second: Second, health: Health | None) -> None:
        """Returns when the second is in the journal, or when it is plain that it will be late."""
        job = _Job(second.events if self._path else [], second.snapshot, second.state, health)
        with self._changed:
            behind = self.fault or (self._overdue and not self._overdue.done())
            self._jobs.append(job)
            self._shed()
            self._changed.notify()
        if not behind and not await _done(job.written, WRITE_WAIT_S):
            self._overdue = job.written

    async def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify()
        if not await _done(self._closed, CLOSE_WAIT_S) or self._jobs:
            log.warning("journal: stopping with the last seconds unwritten: %s", self.fault)

    def _shed(self) -> None:
        """Keep the queue within its bounds, oldest out."""
        events = sum(len(job.events) for job in self._jobs)
        while len(self._jobs) > MAX_SECONDS or (events > MAX_EVENTS and len(self._jobs) > 1):
            lost, following = self._take(), self._jobs[0]
            events -= len(lost.events)
            self._lost += 1
            lost.written.cancel()
            # A replay cannot follow the monitor through the gap, so it starts again after it.
            state = self._state and as_of(self._state, lost.snapshot)
            following.state = following.state or state
            if following.events:
                following.events.insert(0, Start(following.events[0].time_s, state))

    def _take(self) -> _Job:
        job = self._jobs.popleft()
        self._state = job.state or self._state
        return job

    # The rest runs in the thread.

    def _work(self) -> None:
        try:
            self._busy_since_s = monotonic()
            self._opened.set_result(self._open())
        except Exception as error:
            self._opened.set_exception(error)
        try:
            self._write_until_closed()
            self.writer.close()
        finally:
            self._closed.set_result(None)

    def _open(self) -> Past:
        try:
            self.writer.open()
        except (OSError, sqlite3.Error) as error:
            self._fail(error)
        self._measure()
        # A journal that is damaged or read-only may still say which tow this is.
        state, stamped = None, []
        if path := self.writer.file.set_aside_as or self._path:
            with contextlib.suppress(UserError, OSError), JournalReader(path) as journal:
                stamped = journal.stamped()
                state = journal.state()
        return Past(state, stamped)

    def _write_until_closed(self) -> None:
        synced_s = 0.0
        while job := self._next_job():
            try:
                self.writer.record(job.events, job.snapshot, job.state, job.health)
            except Exception as error:
                self._fail(error)
                if self._put_back(job):
                    continue
                return
            job.written.set_result(None)
            try:
                if monotonic() - synced_s >= SYNC_AFTER_S:
                    synced_s = monotonic()
                    self.writer.sync()
                    self._measure()
            except OSError as error:
                self._fail(error)
            if monotonic() - self._failed_s > MENDED_AFTER_S:
                self._failure = ""

    def _next_job(self) -> _Job | None:
        with self._changed:
            self._busy_since_s = None
            self._changed.wait_for(lambda: self._jobs or self._closing)
            self._busy_since_s = monotonic()
            return self._take() if self._jobs else None

    def _put_back(self, job: _Job) -> bool:
        """Wait to try again with the next second; False if there will be none."""
        with self._changed:
            self._jobs.appendleft(job)
            self._busy_since_s = None
            if self._closing:
                return False
            self._changed.wait()
            return True

    def _fail(self, error: Exception) -> None:
        self._failed_s = monotonic()
        disk = self._measure()
        if disk and disk.f_flag & os.ST_RDONLY:
            self._failure = "the disk is read-only"
        elif disk and disk.f_bavail * disk.f_frsize < 100_000:
            self._failure = "the disk is full"
        else:
            # The first cause stands, so that the alarm and the log stay still.
            cause = error.strerror if isinstance(error, OSError) else None
            self._failure = self._failure or f"cannot write {self._path}: {cause or error}"

    def _measure(self) -> os.statvfs_result | None:
        self.journal_bytes = self.writer.file.size_bytes()
        folders: list[Path] = list(self._path.resolve().parents) if self._path else []
        for folder in folders:
            with contextlib.suppress(OSError):
                disk = os.statvfs(folder)
                self.disk_free_bytes = disk.f_bavail * disk.f_frsize
                return disk
        return None


async def _done(future: Future[Any], timeout_s: float) -> bool:
    """Wait for the thread, but not for long."""
    waiting = asyncio.wrap_future(future)
    await asyncio.wait([waiting], timeout=timeout_s)
    if waiting.done():
        waiting.exception()  # or asyncio would log it as never retrieved
    return future.done()

"""Keeps the daemon's logbook from a thread, and finds the marks that lie near the ship."""

import asyncio
import logging
import sqlite3
import threading
import time
from typing import NoReturn

from trawlmon.config import Config
from trawlmon.errors import UserError
from trawlmon.journal.book import Book
from trawlmon.journal.file import JournalFile
from trawlmon.outputs.logbook import Logbook, Terms
from trawlmon.outputs.logbook.places import Position, distance_m, position_of
from trawlmon.outputs.logbook.scribe import Scribe
from trawlmon.quantities import Snapshot
from trawlmon.quantities.logbook import Hazard
from trawlmon.quantities.units import NAUTICAL_MILE_M

log = logging.getLogger(__name__)

LOOK_EVERY_S = 2.0
LAST_SAVE_S = 1.0
REACH_M, MOVED_M = 6 * NAUTICAL_MILE_M, 0.5 * NAUTICAL_MILE_M
_NOT_KEPT = "there is no [journal] in the config, so nothing would outlast a restart"
_ROWS_BETWEEN_PAUSES, _PAUSE_S = 10, 0.001


class Keeping:
    def __init__(self, config: Config, file: JournalFile) -> None:
        self._book, self._terms = Book(file), Terms.of(config)
        self._latest: Snapshot | None = None
        self.logbook = Logbook(
            self._book, self._terms, "" if config.journal else _NOT_KEPT, self._now
        )
        self.hazards: list[Hazard] | None = None  # until there is a position
        self._looked_from: tuple[Position, int] | None = None
        self._stopping = threading.Event()
        self._rows = 0

    def publish(self, snapshot: Snapshot) -> None:
        self._latest = snapshot

    async def run(self) -> NoReturn:
        # A daemon thread, since one that hangs on the disk must not keep the process alive.
        self._stopping.clear()
        thread = threading.Thread(target=self._work, name="logbook", daemon=True)
        thread.start()
        try:
            while thread.is_alive():
                await asyncio.sleep(5 * LOOK_EVERY_S)
            raise RuntimeError("the logbook's thread has died")
        finally:
            self._stopping.set()
            await asyncio.to_thread(thread.join, LAST_SAVE_S)

    def _now(self) -> float:
        """The computer's own clock may be years out."""
        return self._latest.utc_s if self._latest else time.time()

    def _work(self) -> None:
        scribe, has_terms = Scribe(self._book, self._terms, self.logbook.marks_changed), False
        while True:
            last_round = self._stopping.wait(LOOK_EVERY_S)
            try:
                self._find_hazards()
                if not has_terms:
                    with self._book.writing(sync=False) as pen:
                        pen.fact("terms", self._terms._asdict())
                    has_terms = True
                scribe.catch_up(self._go_on, save=last_round)
            except (OSError, sqlite3.Error, UserError) as error:  # the recorder reports the disk
                log.debug("logbook: %s", error)
            if last_round:
                return

    def _go_on(self) -> bool:
        """An old journal takes many minutes, and neither ticks nor warnings can wait for that."""
        self._rows += 1
        if self._rows % _ROWS_BETWEEN_PAUSES:
            return True
        time.sleep(_PAUSE_S)
        self._find_hazards()
        return not self._stopping.is_set()

    def _find_hazards(self) -> None:
        here, edition = self._latest and position_of(self._latest), self.logbook.marks_edition
        last = self._looked_from
        if here and (not last or last[1] != edition or distance_m(here, last[0]) > MOVED_M):
            self.hazards = self.logbook.hazards(here, REACH_M)
            self._looked_from = here, edition

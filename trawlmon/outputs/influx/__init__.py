"""History in InfluxDB, fed from cursors on the journal: an outage is only a cursor that lags."""

import asyncio
import contextlib
import copy
import itertools
import logging
import threading
import time
from collections.abc import Iterable
from typing import NoReturn

from trawlmon.config.outputs import InfluxConfig
from trawlmon.errors import UserError
from trawlmon.journal import Cursor
from trawlmon.outputs.influx.database import Database, MalformedError, NotWrittenError
from trawlmon.outputs.influx.lines import Lines
from trawlmon.outputs.influx.summaries import point_of
from trawlmon.outputs.news import NewsCursor
from trawlmon.outputs.remote import Trouble
from trawlmon.quantities import Snapshot

BATCH = 320  # snapshots: few enough to keep the daemon's memory flat during a backlog
DEADLINE_S = 120.0  # for a server that trickles its answer, and so never times out
LAST_WRITE_S = 2.0

log = logging.getLogger(__name__)


class InfluxOutput:
    def __init__(
        self, config: InfluxConfig, vessel_id: str, cursor: Cursor, news: NewsCursor | None = None
    ) -> None:
        self._config, self._vessel_id, self._cursor = config, vessel_id, cursor
        self._news = news or NewsCursor(None, "")
        self._database = Database(config)
        self._trouble = Trouble(f"InfluxDB at {config.url}", max(5.0, config.send_every_s))
        self._lines: Lines | None = None
        self._stopping = threading.Event()
        self._abandoned = False  # the journal may be closed by now

    @property
    def problem(self) -> str:
        return self._trouble.text

    async def run(self) -> NoReturn:
        """Send on a thread of its own until cancelled, and then once more if that is quick."""
        # A daemon thread, since a hung server or name lookup must not hold up the exit.
        thread = threading.Thread(target=self._work, name="influxdb", daemon=True)
        thread.start()
        try:
            while thread.is_alive():
                await asyncio.sleep(DEADLINE_S / 20)
                if self._database.waited_s() > DEADLINE_S:
                    self._database.interrupt()
            raise RuntimeError("the InfluxDB writer has died")
        finally:
            self._stopping.set()
            await asyncio.to_thread(thread.join, LAST_WRITE_S)
            self._abandoned = True
            self._database.interrupt()

    def _work(self) -> None:
        with contextlib.closing(self._database):
            while True:
                last_round = self._stopping.is_set()
                retry_after_s = 0.0
                try:
                    more_news = self._send_news()
                    pause_s = self._send_batch() * (not more_news)
                except NotWrittenError as error:
                    pause_s, retry_after_s = self._trouble.failed(str(error)), error.retry_after_s
                except UserError as error:  # a secret's file has gone
                    pause_s = self._trouble.failed(str(error))
                stopped = self._stopping.wait(max(pause_s, retry_after_s))
                if last_round or self._abandoned or (stopped and retry_after_s):
                    return

    def _send_news(self) -> bool:
        """Send the oldest unsent tows and snags, and say whether more may be waiting."""
        if news := self._news.read():
            points = [point_of(each, self._vessel_id) for each in news]
            if refusal := self._database.write_those_taken(points):
                log.warning("InfluxDB at %s refused a tow or a snag: %s", self._config.url, refusal)
            self._news.advance(news[-1])
            self._trouble.cleared()
        return bool(news)

    def _send_batch(self) -> float:
        """Send the oldest unsent snapshots, and return the pause before the next."""
        entries = self._cursor.unsent(BATCH)
        if not (first := next(entries, None)):
            # So the first write comes at once, and shows an installer whether the link works.
            return min(1.0, self._config.send_every_s)
        # Work on a copy, so that a batch that has to be sent again gets the same marks.
        lines = copy.copy(self._lines) or Lines(
            self._vessel_id, self._config.point_every_s, self._cursor.previous()
        )
        points: list[str] = []
        for last in itertools.chain([first], entries):
            points += lines.of(last.snapshot, last.health)
        try:
            if points:
                self._database.write(points)
                self._trouble.cleared()
        except MalformedError as error:
            self._cursor.set_aside([first, last], str(error))
            self._trouble.failed(f"a batch was refused and set aside: {error}")
        else:
            self._cursor.advance(last.id)
        self._lines = lines
        return 0.0 if last.id - first.id + 1 == BATCH else self._config.send_every_s


def load(
    config: InfluxConfig, snapshots: Iterable[Snapshot], news: NewsCursor | None = None
) -> int:
    """Write recorded snapshots at their own times, then their news. Return how many there were."""
    lines: Lines | None = None
    points: list[str] = []
    count = 0
    with contextlib.closing(Database(config)) as database:
        for snapshot in snapshots:
            lines = lines or Lines(snapshot.vessel, config.point_every_s)
            points += lines.of(snapshot)
            count += 1
            if len(points) >= BATCH:
                _insist(database, config, points)
                points.clear()
        if points := points + (lines.end_tow() if lines else []):
            _insist(database, config, points)
        while news and (told := news.read()):
            _insist(database, config, [point_of(each, snapshot.vessel) for each in told])
            news.advance(told[-1])
    return count


def _insist(database: Database, config: InfluxConfig, points: list[str]) -> None:
    """Write, waiting a few times if the server asks for that. Someone is there to try again."""
    for tries_left in (3, 2, 1, 0):
        try:
            return database.write(points)
        except (NotWrittenError, MalformedError) as error:
            pause_s = error.retry_after_s if isinstance(error, NotWrittenError) else 0
            if not tries_left or not 0 < pause_s <= 60:
                raise OSError(f"InfluxDB at {config.url}: {error}") from None
            time.sleep(pause_s)

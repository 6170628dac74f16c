"""The tows and snags of a replay, for outputs that otherwise have them from the logbook."""

import contextlib
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import cast

from trawlmon.config import Config
from trawlmon.journal import JournalReader, is_journal
from trawlmon.outputs.logbook import Keeper, News, Terms
from trawlmon.outputs.logbook.keeper import Made
from trawlmon.outputs.logbook.opening import stored_logbook
from trawlmon.outputs.review.record import as_it_stands
from trawlmon.quantities import Snapshot
from trawlmon.quantities.logbook import TowRecord

# What a replay takes from the journal's own record of a tow. With another config it may find
# another start, and a database would take that for a second tow.
_KEPT = ("id", "trip", "start_utc_s", "ended", "gear", "catch", "note")


class Retelling:
    """For one output."""

    def __init__(self, config: Config, sources: Sequence[str] = ()) -> None:
        self._terms = Terms.of(config)
        self._recorded = [tow for source in sources for tow in _recorded_tows(source, config)]
        self._news: list[News] = []
        self._sent = 0

    @property
    def is_told(self) -> bool:
        return self._sent == len(self._news)

    def follow(self, snapshots: Iterable[Snapshot]) -> Iterator[Snapshot]:
        """The same snapshots. Their news gathers as they are taken."""
        keeper = Keeper(self._terms)
        for snapshot in snapshots:
            self._add(keeper.add(snapshot))
            yield snapshot
        self._add(keeper.under_way())

    def news(self, output: str) -> list[News]:
        return self._news[self._sent :]

    def sent(self, output: str, id: int) -> None:
        self._sent = id

    def tows(self, *, limit: int = 20) -> list[TowRecord]:
        """None, so that no broker keeps a replayed tow as the ship's latest."""
        return []

    def _add(self, made: Iterable[Made]) -> None:
        for tow, _, snag in made:
            number = len(self._news) + 1
            if tow:
                self._news.append(News(number, self._as_recorded(tow), None, tow["end_utc_s"]))
            elif snag:
                self._news.append(News(number, None, snag, snag["utc_s"] or 0))

    def _as_recorded(self, tow: TowRecord) -> TowRecord:
        middle_s = (tow["start_utc_s"] + tow["end_utc_s"]) / 2
        same = (each for each in self._recorded if each["start_utc_s"] <= middle_s)
        found = cast(dict[str, object], next((e for e in same if middle_s <= e["end_utc_s"]), {}))
        return as_it_stands(tow, {key: found[key] for key in _KEPT if found}, self._terms)


def _recorded_tows(source: str, config: Config) -> list[TowRecord]:
    if source != "-" and is_journal(source):
        with contextlib.suppress(sqlite3.Error), JournalReader(source) as journal:
            return list(stored_logbook(journal, config).all_tows())
    return []

"""Writes the logbook from the journal's seconds.

A new second, a restart in mid-tow and an old journal with no summaries are one case: the place that
was saved lags the journal, and the scribe reads on from there.
"""

from collections.abc import Callable
from typing import Any

from trawlmon.journal.book import Book
from trawlmon.outputs.logbook.keeper import Keeper, Made
from trawlmon.outputs.review.record import as_part
from trawlmon.outputs.review.terms import Terms

SAVE_EVERY_ROWS = 60
_SAVE_EVERY_ROWS_BEHIND = 20_000
_TOWS_IN_MEMORY = 20


class Scribe:
    """For one thread. After a fault of the disk, the next `catch_up` goes on with nothing lost."""

    def __init__(self, book: Book, terms: Terms, on_mark: Callable[[], None]) -> None:
        self._book, self._terms, self._on_mark = book, terms, on_mark
        self._keeper: Keeper | None = None
        self._read_id = self._saved_id = 0
        self._first_ids: dict[int | None, int] = {}  # by tow
        self._unsaved: list[tuple[Made, int]] = []  # each with the row that made it

    def catch_up(self, go_on: Callable[[], bool] = lambda: True, *, save: bool = False) -> None:
        """`go_on` is asked after each second. With `save`, the tow under way is written now."""
        keeper = self._keeper = self._keeper or self._resume(go_on)
        if not keeper:
            return
        if self._unsaved:
            self._save(keeper)
        first_id, last_id = self._book.held_ids()
        for row_id, snapshot in self._book.seconds(max(first_id, self._read_id + 1), last_id):
            self._unsaved += [(made, row_id) for made in keeper.add(snapshot)]
            self._read_id = row_id
            is_new = keeper.tow_id is not None and keeper.tow_id not in self._first_ids
            if is_new:
                self._first_ids[keeper.tow_id] = row_id
            if self._unsaved or is_new or row_id - self._saved_id >= _SAVE_EVERY_ROWS_BEHIND:
                self._save(keeper)
            if not go_on():
                break
        else:
            self._read_id = max(self._read_id, last_id)
        if self._read_id - self._saved_id >= (1 if save else SAVE_EVERY_ROWS):
            self._save(keeper)

    def _resume(self, go_on: Callable[[], bool]) -> Keeper | None:
        book = self._book
        first_id, last_id = book.held_ids()
        newest = book.tows(None, 1)
        state: dict[str, Any] = book.fact("logbook") or {
            # The place is lost, as in a journal that was begun anew after damage.
            "tow_id": book.last_id("tows"),
            "trip": newest[0].summary["trip"] if newest else 0,
            "number": newest[0].summary["tow"] if newest else None,
            "moved_utc_s": newest[0].summary["end_utc_s"] if newest else None,
            "read_id": newest[0].last_id if newest else 0,
        }
        keeper = Keeper(self._terms, state)
        self._read_id = self._saved_id = min(state["read_id"], last_id)
        if first_id <= (from_id := state.get("from_id") or 0) <= self._read_id:
            for _, snapshot in book.seconds(from_id, self._read_id):
                keeper.recall(snapshot)
                if not go_on():
                    return None
            self._first_ids = {keeper.tow_id: from_id}
        elif newest and not newest[0].summary["ended"]:
            # Its first seconds are gone, so what was saved stands, and the rest is a second part.
            with book.writing(sync=False) as pen:
                record = as_part(newest[0].summary | {"ended": True})
                pen.tow(record, None, newest[0].first_id, newest[0].last_id)
                pen.change(record["end_utc_s"], "tow", record["id"])
        book.measure()
        return keeper

    def _save(self, keeper: Keeper) -> None:
        going = [(made, self._read_id) for made in keeper.under_way()]
        with self._book.writing(sync=False) as pen:
            for (tow, details, snag), row_id in self._unsaved + going:
                if tow:
                    pen.tow(tow, details, self._first_ids[tow["id"]], row_id)
                    if tow["ended"]:
                        pen.change(tow["end_utc_s"], "tow", tow["id"])
                    if not self._book.path:
                        pen.forget_tows(tow["id"] - _TOWS_IN_MEMORY)
                if snag:
                    pen.change(snag["utc_s"] or 0, "snag", pen.mark(snag))
            from_id = self._first_ids.get(keeper.tow_id)
            pen.fact("logbook", {**keeper.state(), "read_id": self._read_id, "from_id": from_id})
        saved, self._unsaved, self._saved_id = self._unsaved, [], self._read_id
        self._first_ids = {keeper.tow_id: from_id} if from_id else {}
        if any(made.snag for made, _ in saved):
            self._on_mark()
        if any(made.tow for made, _ in saved):
            self._book.measure()

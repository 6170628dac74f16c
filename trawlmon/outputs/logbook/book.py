"""The logbook as pages, commands and outputs use it."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

from trawlmon.errors import NotFoundError, UserError
from trawlmon.journal.book import Book, Box, Pen, StoredTow
from trawlmon.outputs.logbook import entries, trips
from trawlmon.outputs.logbook.compare import Side, compare
from trawlmon.outputs.logbook.places import Position, box_around
from trawlmon.outputs.logbook.trace import Trace, steady_points
from trawlmon.outputs.review.completing import completed
from trawlmon.outputs.review.record import as_it_stands
from trawlmon.outputs.review.terms import Terms
from trawlmon.quantities.commands import MOST_HAZARDS
from trawlmon.quantities.logbook import WARNED_OF, Hazard, Mark, TowRecord

MAX_MARKS, MAX_MARKS_AT_ONCE = 20_000, 5000
MAX_COMPARED = 100  # the newest tows of each gear
FINE_TRACE_S = 3600  # a longer range is not read afresh
_MOST_IN_A_TRIP, _AT_ONCE = 1000, 50
_SAME_PLACE_M = 2.0  # a plotter rounds a position
_UP_TO_DATE_ROWS = 180
_LARGEST_ID = 2**62


class News(NamedTuple):
    id: int
    tow: TowRecord | None
    snag: Mark | None
    utc_s: int  # when it arose


class Logbook:
    """Safe from any thread. Every method waits for the disk, so keep it off the event loop.

    Bad input is a UserError, and a fault of the disk an OSError or sqlite3.Error.
    """

    def __init__(
        self, book: Book, terms: Terms, read_only: str = "", now: Callable[[], float] = time.time
    ) -> None:
        """`read_only` is the reason why no change can be made."""
        self.path, self.terms = book.path, terms
        self.marks_edition = 0  # moves on with every change to the marks
        self._book, self._read_only, self._now = book, read_only, now
        self._changing = threading.Lock()

    def about(self) -> dict[str, Any]:
        first_id, last_id = self._book.held_ids()
        unread = last_id - max((self._book.fact("logbook") or {}).get("read_id", 0), first_id - 1)
        newest = self.tows(limit=1)
        vessel = self.terms.vessel or (newest[0]["vessel"] if newest else "")
        return {
            "vessel": vessel,
            "name": self.terms.name or vessel,
            "currency": self.terms.currency,
            "price_per_litre": self.terms.price_per_litre,
            "read_only": self._read_only,
            "read_share": 1 - unread / (last_id + 1 - first_id) if unread > _UP_TO_DATE_ROWS else 1,
        }

    # Tows

    def tows(
        self,
        before: int | None = None,
        limit: int = 20,
        gear: str | None = None,
        trip: int | None = None,
        box: Box | None = None,
    ) -> list[TowRecord]:
        """Newest first, from the one before the id `before`. `box` is as for `marks`."""
        stored = self._book.tows(_id(before), limit, box, gear=_text(gear), trip=_id(trip))
        return [as_it_stands(each.summary, each.entry, self.terms) for each in stored]

    def all_tows(self) -> Iterator[TowRecord]:
        """Oldest first, without holding them all."""
        for first_id in range(1, self._book.last_id("tows") + 1, _AT_ONCE):
            tows = self.tows(first_id + _AT_ONCE, _AT_ONCE)
            yield from (tow for tow in reversed(tows) if tow["id"] >= first_id)

    def trips(self, numbers: Iterable[int]) -> list[dict[str, Any]]:
        tows = (self.tows(limit=_MOST_IN_A_TRIP, trip=number) for number in dict.fromkeys(numbers))
        return [trips.totals(each) for each in tows if each]

    def tow(self, id: int) -> TowRecord:
        stored = self._stored(id)
        return as_it_stands(stored.summary, stored.entry, self.terms)

    def episodes(self, id: int) -> list[dict[str, Any]]:
        return list(self._details(id)["episodes"])

    def trace(
        self, id: int, start_utc_s: float | None = None, end_utc_s: float | None = None
    ) -> dict[str, Any]:
        """A short range whose seconds are there is read afresh, and so finer. Else it is whole."""
        if start_utc_s is not None and end_utc_s is not None:
            stored, trace = self._stored(id), Trace()
            summary = stored.summary
            start_s = max(start_utc_s, summary["start_utc_s"])
            end_s = min(end_utc_s, summary["end_utc_s"])
            if 0 < end_s - start_s <= FINE_TRACE_S and self.has_seconds(id):
                for snapshot in self._book.between(stored, start_s, end_s):
                    trace.add(snapshot, completed(snapshot, self.terms)[0])
                return trace.to_dict()
        return dict(self._details(id)["trace"])

    def has_seconds(self, id: int) -> bool:
        """Whether the size cap has left all its snapshots."""
        return self.path is not None and self._stored(id).first_id >= self._book.held_ids()[0]

    def gears(self) -> list[dict[str, Any]]:
        return [{"gear": gear, "tows": count} for gear, count in self._book.gears()]

    def species(self) -> list[str]:
        """Those of the latest tows, the last entered first."""
        catches = (tow["catch"] for tow in self.tows(limit=MAX_COMPARED))
        return list(dict.fromkeys(each["species"] for catch in catches for each in catch))

    def enter(self, id: int, entry: Mapping[str, Any]) -> TowRecord:
        """Set any of a tow's `catch`, `note` and `gear`."""
        said = entries.checked_entry(entry)
        with self._change():
            stored = self._stored(id)
            whole = (stored.entry or {}) | said
            with self._book.writing() as pen:
                pen.entry(id, whole, whole.get("gear", stored.summary["gear"]))
                self._note(pen, "entry", id, said)
        return self.tow(id)

    def compare_tows(self, id_a: int, id_b: int) -> dict[str, Any]:
        def side(tow: TowRecord) -> Side:
            points = steady_points(self._details(tow["id"])["trace"])
            return Side(f"tow {tow['tow']}", [tow], points)

        return compare(side(self.tow(id_a)), side(self.tow(id_b)), self.terms)

    def compare_gears(self, name_a: str, name_b: str) -> dict[str, Any]:
        a, b = (Side(f"“{n}”", self.tows(limit=MAX_COMPARED, gear=n)) for n in (name_a, name_b))
        return compare(a, b, self.terms)

    # Marks

    def marks(
        self,
        box: Box | None = None,
        tow_id: int | None = None,
        limit: int = 2000,
        before: int | None = None,
    ) -> list[Mark]:
        """Newest first. `box` is south, west, north and east; west may be the greater."""
        return self._book.marks(_id(before), limit, box, tow_id=_id(tow_id))

    def hazards(self, centre: Position, reach_m: float) -> list[Hazard]:
        """The nearest marks that the net must not meet, in the order of their making."""
        near = self._book.nearest_marks(WARNED_OF, box_around(centre, reach_m), MOST_HAZARDS)
        kept = sorted(near, key=lambda mark: mark["id"])
        return [Hazard(*_position(mark), mark["name"], mark["utc_s"]) for mark in kept]

    def add_marks(self, marks: Sequence[Mapping[str, Any]]) -> list[Mark]:
        """All or none. Gives those that are new, or newly warned of.

        One of the same name and place is the same mark.
        """
        if len(marks) > MAX_MARKS_AT_ONCE:
            raise UserError(f"up to {MAX_MARKS_AT_ONCE} marks can be added at once")
        with self._change():
            new: dict[tuple[object, ...], Mark] = {}
            for mark in map(self._whole_mark, marks):
                there = self.marks(box_around(_position(mark), _SAME_PLACE_M))
                same = next((each for each in there if each["name"] == mark["name"]), None)
                if same and (same["kind"] in WARNED_OF or mark["kind"] not in WARNED_OF):
                    continue
                whole: Mark = {**same, "kind": mark["kind"]} if same else mark
                new.setdefault((whole["name"], *_position(whole)), whole)
            if self._book.count_marks() + sum(not mark["id"] for mark in new.values()) > MAX_MARKS:
                raise UserError(f"the logbook holds up to {MAX_MARKS} marks; remove some first")
            with self._book.writing() as pen:
                for mark in new.values():
                    mark["id"] = pen.mark(mark)
                    self._note(pen, "mark", mark["id"], mark)
        self.marks_changed()
        self._book.measure()
        return list(new.values())

    def change_mark(self, id: int, changes: Mapping[str, Any]) -> Mark:
        said = entries.checked_mark(changes)
        with self._change():
            mark = self._mark(id)
            kept = {key: value for key, value in mark.items() if key not in ("id", "tow")}
            mark = cast(Mark, {**self._whole_mark({**kept, **said}), "id": id, "tow": mark["tow"]})
            with self._book.writing() as pen:
                pen.mark(mark)
                self._note(pen, "mark changed", id, said)
        self.marks_changed()
        return mark

    def remove_mark(self, id: int) -> None:
        with self._change():
            mark = self._mark(id)
            with self._book.writing() as pen:
                pen.remove_mark(id)
                self._note(pen, "mark removed", id, mark)
        self.marks_changed()

    def marks_changed(self) -> None:
        self.marks_edition += 1

    # For outputs

    def news(self, output: str, limit: int = 50) -> list[News]:
        """Tows that have ended or been entered for, and snags, that this output has yet to send."""
        found: list[News] = []
        after_id = self._book.sent_id(output)
        while not found and (changes := self._book.changes(after_id, limit)):
            for after_id, utc_s, kind, subject_id, _ in changes:
                with contextlib.suppress(NotFoundError):  # it has since been removed
                    if kind in ("snag", "mark changed"):
                        mark = self._mark(subject_id)
                        if mark["kind"] == "snag" and mark["tow"] is not None:
                            found.append(News(after_id, None, mark, utc_s))
                    elif kind in ("tow", "entry") and (tow := self.tow(subject_id))["ended"]:
                        found.append(News(after_id, tow, None, utc_s))
            if not found:
                self.sent(output, after_id)
        return found

    def sent(self, output: str, id: int) -> None:
        """It does not wait: the place is saved with the journal's next seconds."""
        self._book.note_sent(output, id)

    def _stored(self, id: int) -> StoredTow:
        for stored in self._book.tows(None, 1, id=_id(id)):
            return stored
        raise NotFoundError(f"the logbook has no tow with the id {id}")

    def _details(self, id: int) -> dict[str, Any]:
        self._stored(id)
        return dict(self._book.details(id) or {"episodes": [], "trace": Trace().to_dict()})

    def _mark(self, id: int) -> Mark:
        for mark in self._book.marks(None, 1, id=_id(id)):
            return cast(Mark, mark)
        raise NotFoundError(f"the logbook has no mark with the id {id}; has it been removed?")

    def _whole_mark(self, given: Mapping[str, Any]) -> Mark:
        said = entries.checked_mark(given)
        if not said.keys() >= {"latitude_deg", "longitude_deg"}:
            raise UserError("a mark needs its latitude_deg and longitude_deg")
        mark = {"id": 0, "kind": "mark", "name": "", "note": "", "utc_s": None, "tow_id": None}
        mark |= said
        tow = self.tow(said["tow_id"])["tow"] if said.get("tow_id") is not None else None
        return cast(Mark, {**mark, "tow": tow})

    @contextlib.contextmanager
    def _change(self) -> Iterator[None]:
        if self._read_only:
            raise UserError(f"nothing can be changed: {self._read_only}")
        with self._changing:
            yield

    def _note(self, pen: Pen, kind: str, subject_id: int, said: object) -> None:
        pen.change(int(self._now()), kind, subject_id, said)


def _position(mark: Mark) -> tuple[float, float]:
    return mark["latitude_deg"], mark["longitude_deg"]


def _id(number: int | None) -> int | None:
    """As SQLite can take it."""
    return number and max(-1, min(number, _LARGEST_ID))


def _text(text: str | None) -> str | None:
    return text and text.encode(errors="replace").decode()

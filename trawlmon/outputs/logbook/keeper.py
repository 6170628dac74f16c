"""Snapshots in; tows and snags out, as they end and happen. It does no I/O."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from trawlmon.config import Config
from trawlmon.outputs.logbook.places import Position, distance_m, position_of
from trawlmon.outputs.logbook.trace import Trace
from trawlmon.outputs.logbook.trips import Trips
from trawlmon.outputs.review.gate import MOST_HELD_S
from trawlmon.outputs.review.record import as_it_stands, as_part, record_of
from trawlmon.outputs.review.summary import Episode, Summary
from trawlmon.outputs.review.terms import Terms
from trawlmon.quantities import FISHING, Snapshot
from trawlmon.quantities.logbook import Mark, TowRecord

ABOARD_S = 20  # longer than the monitor waits before the next shot is another tow
_SAME_SNAG_M = 100.0
_PLACES = {"snag_": "", "net_": "", "": "This is the ship's place: the net was astern."}


class Made(NamedTuple):
    """A tow with its alarms and its trace, or else a snag."""

    tow: TowRecord | None = None
    details: dict[str, Any] | None = None
    snag: Mark | None = None


class _Tow:
    """One in the making. It counts the same seconds as `TowGate`, without holding any."""

    def __init__(self, first: Snapshot, id: int, trip: int, terms: Terms, is_part: bool) -> None:
        self.id, self.trip, self.number = id, trip, first.tow
        self.fishing_utc_s, self.aboard_s, self.ended = first.utc_s, 0, False
        self.is_part = is_part
        self._summary, self._trace = Summary(first, terms), Trace()
        self._trace.add(first, self._summary.values)
        # While the phase is unknown: the tow as it stood before, in case that was its end.
        self._before_spell: Made | None = None

    def add(self, snapshot: Snapshot) -> None:
        if snapshot.phase in FISHING:
            self.fishing_utc_s, self.aboard_s, self.ended = snapshot.utc_s, 0, False
            self._before_spell = None
        elif snapshot.phase == "unknown":
            self._before_spell = self._before_spell or self.made()
        else:
            self.aboard_s += 1
            return
        self._summary.add(snapshot)
        self._trace.add(snapshot, self._summary.values)

    def made(self) -> Made:
        if not (made := self._before_spell):
            episodes = [_episode(each) for each in self._summary.episodes]
            trace = {"trace": self._trace.to_dict(), "box": self._trace.box()}
            made = Made(
                record_of(self._summary, self.id, self.trip), {"episodes": episodes, **trace}
            )
        assert made.tow
        record = as_part(made.tow) if self.is_part else made.tow
        return made._replace(tow={**record, "ended": self.ended})


def _episode(episode: Episode) -> dict[str, Any]:
    names = ("id", "level", "text", "start_utc_s", "end_utc_s", "acknowledged", "cleared")
    place = episode.place and list(episode.place)
    return {**{name: getattr(episode, name) for name in names}, "place": place}


class Keeper:
    def __init__(self, terms: Terms, state: dict[str, Any] | None = None) -> None:
        state = state or {}
        self._terms, self._trips = terms, Trips(state)
        self._last_id: int = state.get("tow_id", 0)
        self._snag_since: str = state.get("snag_since", "")
        self._snag_at: Position | None = state.get("snag_at")
        self._number: int | None = state.get("number")  # of the last tow
        self._is_part: bool = state.get("is_part", False)
        self._tow: _Tow | None = None

    @property
    def tow_id(self) -> int | None:
        """Of the tow that may yet go on."""
        return self._tow.id if self._tow else None

    def state(self) -> dict[str, Any]:
        """All but that tow, which is made again from its snapshots: see `recall`."""
        return {
            **self._trips.state(),
            "tow_id": self._last_id,
            "number": self._number,
            "is_part": self._is_part,
            "snag_since": self._snag_since,
            "snag_at": self._snag_at,
        }

    def recall(self, snapshot: Snapshot) -> None:
        """Take a snapshot of the last tow that was added before `state` was saved."""
        if not self._tow:
            self._begin(snapshot, self._trips.state()["trip"])
        else:
            self._go_on(self._tow, snapshot)

    def add(self, snapshot: Snapshot) -> list[Made]:
        """What this second ended or began. A tow that goes on after all will end again."""
        made: list[Made] = []
        self._trips.add(snapshot)
        tow = self._tow
        # Within one tow's number, so long a gap is a step of the clock.
        if tow and (
            snapshot.tow != tow.number or abs(snapshot.utc_s - tow.fishing_utc_s) > MOST_HELD_S + 60
        ):
            tow.is_part |= snapshot.tow == tow.number and snapshot.phase in FISHING
            made += self.finish()
        if self._tow:
            made += self._go_on(self._tow, snapshot)
        elif snapshot.phase in FISHING:
            self._last_id, self._snag_at = self._last_id + 1, None
            self._is_part, self._number = snapshot.tow == self._number, snapshot.tow
            self._begin(snapshot, self._trips.of_new_tow())
        if snapshot.alarms and (snag := self._snag(snapshot)):
            made.append(Made(snag=snag))
        return made

    def under_way(self) -> list[Made]:
        return [self._tow.made()] if self._tow and not self._tow.ended else []

    def finish(self) -> list[Made]:
        """End the tow under way, as at the end of a recording."""
        tow, self._tow = self._tow, None
        if not tow or tow.ended:
            return []
        tow.ended = True
        return [tow.made()]

    def _begin(self, first: Snapshot, trip: int) -> None:
        self._tow = _Tow(first, self._last_id, trip, self._terms, self._is_part)

    def _go_on(self, tow: _Tow, snapshot: Snapshot) -> list[Made]:
        tow.add(snapshot)
        if tow.ended or tow.aboard_s < ABOARD_S:
            return []
        tow.ended = True
        return [tow.made()]

    def _snag(self, snapshot: Snapshot) -> Mark | None:
        alarm = next((each for each in snapshot.alarms if each.id == "snag"), None)
        if not alarm or alarm.over or alarm.since == self._snag_since:
            return None
        places = ((position_of(snapshot, prefix), caveat) for prefix, caveat in _PLACES.items())
        where, caveat = next((each for each in places if each[0]), (None, ""))
        if not where:
            return None
        self._snag_since = alarm.since
        if self._snag_at and distance_m(where, self._snag_at) < _SAME_SNAG_M:
            return None  # she has come fast again while working clear
        self._snag_at = where
        return Mark(
            id=0,
            kind="snag",
            name=f"Snag, tow {snapshot.tow}",
            note=f"{alarm.text} {caveat}".strip(),
            latitude_deg=where[0],
            longitude_deg=where[1],
            utc_s=snapshot.utc_s,
            tow_id=self.tow_id,
            tow=snapshot.tow,
        )


def records_of(snapshots: Iterable[Snapshot], config: Config | None = None) -> Iterator[TowRecord]:
    """The tows of a recording, oldest first, as its logbook would have them."""
    terms = Terms.of(config)
    keeper = Keeper(terms)
    records: dict[int, TowRecord] = {}
    for snapshot in snapshots:
        records |= {made.tow["id"]: made.tow for made in keeper.add(snapshot) if made.tow}
    records |= {made.tow["id"]: made.tow for made in keeper.under_way() if made.tow}
    return (as_it_stands(record, None, terms) for record in records.values())

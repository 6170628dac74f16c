"""Which marks and tracks go into a GPX file, from a logbook or from snapshots."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from trawlmon.journal import JournalReader
from trawlmon.journal.book import Box
from trawlmon.outputs.logbook import Keeper, Logbook, Terms
from trawlmon.outputs.logbook.gpx.writing import gpx_text
from trawlmon.outputs.logbook.places import box_around, box_of
from trawlmon.outputs.logbook.tracks import Tracks
from trawlmon.outputs.review.gate import TowGate
from trawlmon.quantities import Snapshot
from trawlmon.quantities.logbook import Mark, TowRecord
from trawlmon.quantities.units import NAUTICAL_MILE_M

NEAR_M = NAUTICAL_MILE_M / 2
_AT_ONCE = 250


def logbook_gpx(logbook: Logbook, tows: Sequence[TowRecord]) -> Iterator[str]:
    """The tows' stored tracks, with their marks."""
    return gpx_text(marks_of(logbook, tows), ((tow, Tracks.stored(logbook, tow)) for tow in tows))


def every_mark(logbook: Logbook, box: Box | None = None) -> Iterator[Mark]:
    """Newest first, without holding them all."""
    before = None
    while marks := logbook.marks(box, limit=_AT_ONCE, before=before):
        yield from marks
        before = marks[-1]["id"]


def marks_of(
    logbook: Logbook, tows: Iterable[TowRecord], more: Iterable[Mark] = ()
) -> Iterator[Mark]:
    """Those made in the tows or lying on their ground, and `more`, each once."""

    def found() -> Iterator[Mark]:
        for tow in tows:
            yield from logbook.marks(tow_id=tow["id"])
            if box := box_of(Tracks.stored(logbook, tow).positions()):
                south, west, _, _ = box_around(box[:2], NEAR_M)
                _, _, north, east = box_around(box[2:], NEAR_M)
                yield from every_mark(logbook, (south, west, north, east))
        yield from more

    seen: set[int] = set()
    for mark in found():
        if mark["id"] not in seen:
            seen.add(mark["id"])
            yield mark


def finest_tracks(
    logbook: Logbook,
    tows: Iterable[TowRecord],
    start_s: float = -math.inf,
    end_s: float = math.inf,
) -> Iterator[tuple[TowRecord, Tracks]]:
    """From the journal's seconds, as far as the size cap has left them."""
    assert logbook.path
    with JournalReader(logbook.path) as journal:
        for tow in tows:
            if logbook.has_seconds(tow["id"]):
                seconds = journal.snapshots(tow["start_utc_s"], tow["end_utc_s"])
                own = (s for s in seconds if s.tow == tow["tow"] and start_s <= s.utc_s <= end_s)
                yield tow, Tracks.of_snapshots(own)
            else:
                yield tow, Tracks.stored(logbook, tow, start_s, end_s)


def snags_and_tracks(
    snapshots: Iterable[Snapshot], terms: Terms
) -> tuple[list[Mark], list[tuple[TowRecord, Tracks]]]:
    """Of a recording that has no logbook."""
    keeper, gate = Keeper(terms), TowGate[Snapshot]()
    snags: list[Mark] = []
    tracks: defaultdict[int | None, Tracks] = defaultdict(Tracks)
    tows: dict[int, TowRecord] = {}
    for snapshot in snapshots:
        news = keeper.add(snapshot)
        snags += [made.snag for made in news if made.snag]
        tows |= {made.tow["id"]: made.tow for made in news if made.tow}
        for each in gate.through(snapshot, snapshot):
            tracks[keeper.tow_id].add(each.utc_s, each.values)
    tows |= {made.tow["id"]: made.tow for made in keeper.finish() if made.tow}
    return snags, [(tow, tracks[id]) for id, tow in tows.items()]

"""A GPX file's waypoints, made marks of the logbook once the whole file has proved sound."""

import tempfile
from collections import Counter

import orjson

from trawlmon.errors import UserError, suggest
from trawlmon.outputs.logbook import Logbook
from trawlmon.outputs.logbook.gpx.reading import GpxReader
from trawlmon.quantities.logbook import WARNED_OF, MarkKind

BATCH = 250

# By the skipper's choice of what to be warned of: the kinds that change.
_KINDS: dict[str, dict[MarkKind, MarkKind]] = {
    "hazards": {},
    "all": {"mark": "hazard"},
    "none": {"snag": "mark", "hazard": "mark"},
}


class GpxImport:
    """`feed` it the file and then an empty piece, and call `add_some` until that gives False."""

    def __init__(self, logbook: Logbook, warn: str) -> None:
        if warn not in _KINDS:
            raise UserError(f"warn cannot be {warn[:20]!r}; {suggest(warn[:20], _KINDS)}")
        self._logbook = logbook
        self._kinds = _KINDS[warn]
        self._reader = GpxReader()
        self._added = Counter[MarkKind]()
        # Thousands of waypoints wait on the disk, not in the daemon's memory.
        self._waiting = tempfile.SpooledTemporaryFile(100_000)  # noqa: SIM115

    def close(self) -> None:
        self._waiting.close()

    def feed(self, piece: bytes) -> None:
        for waypoint in self._reader.feed(piece):
            waypoint["kind"] = self._kinds.get(waypoint["kind"], waypoint["kind"])
            self._waiting.write(orjson.dumps(waypoint) + b"\n")
        if not piece:
            if not self._reader.waypoints:
                only = ", only tracks or routes" if self._reader.tracks_and_routes else ""
                raise UserError(f"the file has no waypoints{only}")
            self._waiting.seek(0)

    def add_some(self) -> bool:
        """A few at a time, so that the journal is never long kept from its next second."""
        lines = [line for _ in range(BATCH) if (line := self._waiting.readline())]
        if not lines:
            return False
        try:
            new = self._logbook.add_marks([orjson.loads(line) for line in lines])
        except UserError as error:
            if added := self._added.total():
                raise UserError(f"only the first {added:,} new marks were added: {error}") from None
            raise
        self._added.update(mark["kind"] for mark in new)
        return True

    def counts(self) -> dict[str, int]:
        reader, added = self._reader, self._added.total()
        return {
            "added": added,
            "warned_of": sum(self._added[kind] for kind in WARNED_OF),
            "already_there": reader.waypoints - reader.without_position - added,
            "without_position": reader.without_position,
            "tracks_and_routes": reader.tracks_and_routes,
        }

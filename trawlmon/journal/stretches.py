"""The journal's index: runs of rows with consecutive stamps, in one tow, fishing or not."""

from typing import NamedTuple

from trawlmon.journal.blocks import id_range
from trawlmon.journal.format import Query


class TowSpan(NamedTuple):
    tow: int
    start_utc_s: int
    end_utc_s: int  # the last second of the tow


class Stretch(NamedTuple):
    first_id: int
    last_id: int
    start_utc_s: int
    tow: int
    fishing: bool

    @property
    def end_utc_s(self) -> int:
        return self.start_utc_s + self.last_id - self.first_id

    def part(self, first_id: int, last_id: int) -> "Stretch":
        first_id = max(first_id, self.first_id)
        return self._replace(
            first_id=first_id,
            last_id=min(last_id, self.last_id),
            start_utc_s=self.start_utc_s + first_id - self.first_id,
        )


def read_stretches(query: Query, from_id: int = 0, last_id: int | None = None) -> list[Stretch]:
    """Those that start within these ids, in the order recorded, even if their rows are dropped."""
    if last_id is None:
        _, last_id = id_range(query, "snapshots")
    rows = query(
        "SELECT id, utc_s, tow, fishing FROM stretches WHERE id BETWEEN ? AND ? "
        "AND typeof(utc_s) = 'integer' AND typeof(tow) = 'integer' ORDER BY id",  # or it is damaged
        from_id,
        last_id,
    )
    ends = [row[0] - 1 for row in rows[1:]] + [last_id]
    return [
        Stretch(first_id, end, utc_s, tow, bool(fishing))
        for (first_id, utc_s, tow, fishing), end in zip(rows, ends, strict=False)
    ]

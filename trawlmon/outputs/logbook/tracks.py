"""Where the ship and the net went in a tow, as lines that are broken at gaps."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from trawlmon.outputs.logbook import Logbook
from trawlmon.quantities import Snapshot
from trawlmon.quantities.logbook import TowRecord

# Plotters hold some thousands of points to a track. At 4 knots this is one each 20 m.
STEP_S = 10


class Fix(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    utc_s: int
    depth_m: float | None = None


Line = list[Fix]


class Tracks:
    """Positions more than `gap_s` apart are not joined. They are thinned to one each STEP_S."""

    def __init__(self, gap_s: float = STEP_S) -> None:
        self.ship: list[Line] = []
        self.net: list[Line] = []
        self._gap_s = gap_s

    @classmethod
    def of_snapshots(cls, snapshots: Iterable[Snapshot]) -> "Tracks":
        tracks = cls()
        for snapshot in snapshots:
            tracks.add(snapshot.utc_s, snapshot.values)
        return tracks

    @classmethod
    def stored(
        cls, logbook: Logbook, tow: TowRecord, start_s: float = -math.inf, end_s: float = math.inf
    ) -> "Tracks":
        """From the tow's trace, which outlives its seconds."""
        trace = logbook.trace(tow["id"])
        step_s, series = trace["step_s"], trace["series"]
        tracks = cls(max(STEP_S, 1.5 * step_s))
        for i, middle_s in enumerate(trace["utc_s"]):
            # A step has the position of its last second.
            utc_s = min(middle_s + step_s // 2, max(middle_s, tow["end_utc_s"]))
            if start_s <= utc_s <= end_s:
                tracks.add(utc_s, {name: values[i] for name, values in series.items()})
        return tracks

    def add(self, utc_s: int, values: Mapping[str, float | None]) -> None:
        for lines, of in ((self.ship, ""), (self.net, "net_")):
            north, east = values.get(f"{of}latitude_deg"), values.get(f"{of}longitude_deg")
            if north is not None and east is not None:
                depth_m = values.get("net_depth_m") if of else None
                self._extend(lines, Fix(north, east, utc_s, depth_m))

    def positions(self) -> list[tuple[float, float]]:
        return [fix[:2] for line in (*self.ship, *self.net) for fix in line]

    def _extend(self, lines: list[Line], fix: Fix) -> None:
        if not lines or not 0 <= fix.utc_s - lines[-1][-1].utc_s <= self._gap_s:
            lines.append([fix])
        elif len(lines[-1]) > 1 and fix.utc_s - lines[-1][-2].utc_s <= STEP_S:
            lines[-1][-1] = fix
        else:
            lines[-1].append(fix)

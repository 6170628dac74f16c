"""Where the ship and the net went in a tow, as lines that are broken at gaps."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from trawlmon.quantities import Snapshot

# Plotters hold some thousands of points to a track. At 4 knots this is one each 20 m.
STEP_S = 10


class Fix(NamedTuple):
    utc_s: int
    latitude_deg: float
    longitude_deg: float
    depth_m: float | None = None


Line = list[Fix]


class Tracks:
    """Positions more than `step_s` apart are not joined. Nearer ones are thinned to it."""

    def __init__(self, step_s: float = STEP_S) -> None:
        self.ship: list[Line] = []
        self.net: list[Line] = []
        self._step_s = step_s

    @classmethod
    def of_snapshots(cls, snapshots: Iterable[Snapshot]) -> "Tracks":
        tracks = cls()
        for snapshot in snapshots:
            tracks.add(snapshot.utc_s, snapshot.values)
        return tracks

    @classmethod
    def of_trace(cls, trace: Mapping[str, Any]) -> "Tracks":
        """From the means that the logbook keeps of a tow, each at the middle of its step."""
        tracks = cls(trace["step_s"])
        for i, utc_s in enumerate(trace["utc_s"]):
            values = {name: series[i] for name, series in trace["series"].items()}
            tracks.add(utc_s + trace["step_s"] // 2, values)
        return tracks

    def add(self, utc_s: int, values: Mapping[str, float | None]) -> None:
        for lines, of in ((self.ship, ""), (self.net, "net_")):
            north, east = values.get(f"{of}latitude_deg"), values.get(f"{of}longitude_deg")
            if north is not None and east is not None:
                depth_m = values.get("net_depth_m") if of else None
                self._extend(lines, Fix(utc_s, north, east, depth_m))

    def _extend(self, lines: list[Line], fix: Fix) -> None:
        if not lines or not 0 <= fix.utc_s - lines[-1][-1].utc_s <= self._step_s:
            lines.append([fix])
        elif len(lines[-1]) > 1 and fix.utc_s - lines[-1][-2].utc_s <= self._step_s:
            lines[-1][-1] = fix
        else:
            lines[-1].append(fix)

"""What is plotted of a tow, thinned to a size that can be kept for years."""

import math
from itertools import groupby
from statistics import fmean
from typing import Any

from trawlmon.journal.book import Box
from trawlmon.outputs.logbook.places import box_of
from trawlmon.outputs.review.completing import Values
from trawlmon.outputs.review.timeline import Bin, Timeline
from trawlmon.quantities import QUANTITIES, Snapshot

MAX_STEPS = 400
_POINT_S = 120

_PEAK = "warp_tension_peak_n"
_POSITIONS = ("latitude_deg", "longitude_deg", "net_latitude_deg", "net_longitude_deg")
_DECIMALS = {
    **dict.fromkeys(("net_depth_m", "net_depth_sd_m", "net_depth_sensor_m"), 1),
    **dict.fromkeys(("net_water_depth_m", "water_depth_m", "warp_length_m", "door_spread_m"), 1),
    **dict.fromkeys(("drag_n", "drag_gear_n", "drag_standard_n", _PEAK), -1),
    **{name: QUANTITIES[name].decimals for name in ("fuel_rate_m3_s", *_POSITIONS)},
    "speed_mps": 2,
}


class Trace:
    def __init__(self) -> None:
        self._timeline = Timeline(MAX_STEPS)

    def add(self, snapshot: Snapshot, values: Values) -> None:
        plotted = {name: values[name] for name in _DECIMALS if name in values}
        self._timeline.add(snapshot.utc_s, snapshot.phase, plotted)

    def box(self) -> Box | None:
        """Around the ship's track and the net's."""
        slots = [slot.bins for slot in self._timeline.slots()]
        pairs = [(bins, *pair) for bins in slots for pair in (_POSITIONS[:2], _POSITIONS[2:])]
        return box_of([(b[y].last, b[x].last) for b, y, x in pairs if y in b and x in b])

    def to_dict(self) -> dict[str, Any]:
        """Columns, timed at the middle of each step. A gap has a row of nulls, to break a line."""
        rows: list[tuple[float, str, dict[str, Bin]]] = []
        step_s, last_s = self._timeline.slot_s, None
        for slot in self._timeline.slots():
            if last_s is not None and slot.first_utc_s > last_s + max(step_s, 2):
                rows.append((last_s + 1, "unknown", {}))
            rows.append(((slot.first_utc_s + slot.last_utc_s) // 2, slot.phase, slot.bins))
            last_s = slot.last_utc_s
        return {
            "step_s": step_s,
            "utc_s": [row[0] for row in rows],
            "phase": [row[1] for row in rows],
            "series": {
                name: [_value(name, bins.get(name)) for _, _, bins in rows]
                for name in _DECIMALS
                if any(name in bins for _, _, bins in rows)
            },
        }


def steady_points(trace: dict[str, Any]) -> list[list[float]]:
    """Speed and the gear's drag, as means of two steady minutes: the swell sways both."""
    names = "speed_mps", "drag_gear_n", "drag_standard_n"
    rows = zip(*(trace["series"].get(name, ()) for name in names), strict=False)
    steps = math.ceil(_POINT_S / trace["step_s"])
    points = []
    for is_steady, group in groupby(rows, lambda row: None not in row):
        run = list(group)[1:-1] if is_steady else []  # the end steps are only partly steady
        for start in range(0, len(run) - steps + 1, steps):
            speeds, drags, _ = zip(*run[start : start + steps], strict=True)
            points.append([round(fmean(speeds), 3), round(fmean(drags))])
    return points


def _value(name: str, bin: Bin | None) -> float | None:
    if bin is None:
        return None
    # Longitudes either side of the date line have no plain mean.
    value = bin.last if name in _POSITIONS else bin.high if name == _PEAK else bin.mean
    return round(value, _DECIMALS[name])

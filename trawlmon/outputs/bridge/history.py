"""The last hours of the plotted values, packed so that a browser can be sent them at no cost."""

import math
import struct
import threading
from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from trawlmon.outputs.belief import believed
from trawlmon.quantities import Snapshot

COLUMNS = (
    "net_depth_m",
    "net_depth_sd_m",
    "net_depth_sensor_m",
    "net_water_depth_m",
    "water_depth_m",
    "target_depth_m",
    "drag_n",
    "drag_standard_n",
    "warp_tension_port_n",
    "warp_tension_stbd_n",
    "warp_tension_centre_n",
    "warp_tension_n",
    "warp_length_port_m",
    "warp_length_stbd_m",
    "warp_length_centre_m",
    "warp_length_m",
    "speed_water_mps",
    "speed_ground_mps",
    "wind_true_speed_mps",
    "wind_apparent_speed_mps",
)
MAX_ROWS = 12 * 3600

# Unix time, the tow (0 while the gear is aboard), then the columns, with NaN for null or suspect.
ROW = struct.Struct(f"<II{len(COLUMNS)}f")


class Rows(NamedTuple):
    edition: int  # changes when rows already given out no longer hold
    data: bytes


class History:
    def __init__(self, max_rows: int = MAX_ROWS) -> None:
        self._max_bytes = max_rows * ROW.size
        self._data = bytearray()
        self._edition = 0
        self._lock = threading.Lock()  # `preload` may run in another thread

    def add(self, snapshot: Snapshot) -> None:
        with self._lock:
            if self._append(self._data, snapshot):
                self._edition += 1

    def preload(self, snapshots: Iterable[Snapshot]) -> None:
        """Put earlier snapshots in front of those added so far."""
        earlier = bytearray()
        for snapshot in snapshots:
            self._append(earlier, snapshot)
        with self._lock:
            if self._data:
                _lead_up_to(earlier, _time(self._data, 0))
            self._data[:0] = earlier
            del self._data[: -self._max_bytes]
            self._edition += 1

    def after(self, edition: int, utc_s: int) -> Rows:
        """The rows that a reader lacks, given its edition and the time of its last row."""
        with self._lock:
            start = _offset(self._data, utc_s + 1) if edition == self._edition else 0
            return Rows(self._edition, bytes(memoryview(self._data)[start:]))

    def _append(self, data: bytearray, snapshot: Snapshot) -> bool:
        """Add a row, and say whether the clock jumped, so that other rows had to go."""
        utc_s = snapshot.utc_s % 2**32
        jumped = _lead_up_to(data, utc_s)
        tow = 0 if snapshot.phase in ("stopped", "steaming") else snapshot.tow
        values = map(believed(snapshot).get, COLUMNS)
        data += ROW.pack(utc_s, tow, *(math.nan if value is None else value for value in values))
        del data[: -self._max_bytes]
        return jumped


def _lead_up_to(data: bytearray, utc_s: int) -> bool:
    """Drop the rows that cannot stand just before this time, and say whether there were any."""
    step_s = utc_s - _time(data, len(data) - ROW.size) if data else 1
    if 0 < step_s <= MAX_ROWS:
        return False
    # A board that boots in 1970 would otherwise plot half a century.
    del data[0 if step_s > 0 else _offset(data, utc_s) :]
    return True


def _time(data: bytearray, offset: int) -> int:
    return int.from_bytes(data[offset : offset + 4], "little")


def _offset(data: bytearray, utc_s: int) -> int:
    """Where the first row at or after a time starts."""
    offsets = range(0, len(data), ROW.size)
    return ROW.size * bisect_left(offsets, utc_s, key=lambda offset: _time(data, offset))

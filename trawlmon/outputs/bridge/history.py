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
BLOCK_BYTES = 500 * ROW.size


class Rows(NamedTuple):
    edition: int  # changes when rows already given out no longer hold
    blocks: list[bytes]

    @property
    def data(self) -> bytes:
        return b"".join(self.blocks)


class History:
    """Held in small blocks that readers share, since one copy of it all would take 4 MB."""

    def __init__(self, max_rows: int = MAX_ROWS) -> None:
        self._max_bytes = max_rows * ROW.size
        self._blocks: list[bytes] = []
        self._edition = 0
        self._lock = threading.Lock()  # `preload` may run in another thread

    def add(self, snapshot: Snapshot) -> None:
        with self._lock:
            if self._append(self._blocks, snapshot):
                self._edition += 1

    def preload(self, snapshots: Iterable[Snapshot]) -> None:
        """Put earlier snapshots in front of those added so far."""
        earlier: list[bytes] = []
        for snapshot in snapshots:
            self._append(earlier, snapshot)
        with self._lock:
            if self._blocks:
                _lead_up_to(earlier, _time(self._blocks[0], 0))
            self._blocks[:0] = earlier
            self._trim(self._blocks)
            self._edition += 1

    def after(self, edition: int, utc_s: int) -> Rows:
        """The rows that a reader lacks, given its edition and the time of its last row."""
        with self._lock:
            _, lacked = _split(self._blocks, utc_s + 1 if edition == self._edition else 0)
            return Rows(self._edition, lacked)

    def _append(self, blocks: list[bytes], snapshot: Snapshot) -> bool:
        """Add a row, and say whether the clock jumped, so that other rows had to go."""
        utc_s = snapshot.utc_s % 2**32
        jumped = _lead_up_to(blocks, utc_s)
        tow = 0 if snapshot.phase in ("stopped", "steaming") else snapshot.tow
        values = map(believed(snapshot).get, COLUMNS)
        row = ROW.pack(utc_s, tow, *(math.nan if value is None else value for value in values))
        if blocks and len(blocks[-1]) < BLOCK_BYTES:
            blocks[-1] += row
        else:
            blocks.append(row)
        self._trim(blocks)
        return jumped

    def _trim(self, blocks: list[bytes]) -> None:
        extra = sum(map(len, blocks)) - self._max_bytes
        while blocks and extra >= len(blocks[0]):
            extra -= len(blocks.pop(0))
        if extra > 0:
            blocks[0] = blocks[0][extra:]


def _lead_up_to(blocks: list[bytes], utc_s: int) -> bool:
    """Drop the rows that cannot stand just before this time, and say whether there were any."""
    step_s = utc_s - _last_time(blocks[-1]) if blocks else 1
    if 0 < step_s <= MAX_ROWS:
        return False
    # A board that boots in 1970 would otherwise plot half a century.
    blocks[:] = [] if step_s > 0 else _split(blocks, utc_s)[0]
    return True


def _split(blocks: list[bytes], utc_s: int) -> tuple[list[bytes], list[bytes]]:
    """The rows before a time, and the rest."""
    index = bisect_left(blocks, utc_s, key=_last_time)
    if index == len(blocks):
        return blocks[:], []
    block = blocks[index]
    offsets = range(0, len(block), ROW.size)
    at = ROW.size * bisect_left(offsets, utc_s, key=lambda offset: _time(block, offset))
    return blocks[:index] + ([block[:at]] if at else []), [block[at:], *blocks[index + 1 :]]


def _time(block: bytes, offset: int) -> int:
    return int.from_bytes(block[offset : offset + 4], "little")


def _last_time(block: bytes) -> int:
    return _time(block, len(block) - ROW.size)

"""The lines that were heard, as a stamped log that `trawlmon replay` reads."""

import math
from collections.abc import Iterable
from typing import BinaryIO

from trawlmon.quantities import Command, Event, Heard, Tick, iso_time
from trawlmon.quantities.commands import SETTINGS


def write_raw(events: Iterable[Event], file: BinaryIO) -> set[str]:
    """Write `input time line`, and return the operator's settings, which a log cannot hold.

    The input's name takes each line back to the settings that it was first decoded with.
    """
    left_out = set()
    waiting: list[Heard] = []
    for event in events:
        if isinstance(event, Heard):
            waiting.append(event)
        elif isinstance(event, Command) and event.name in SETTINGS:
            left_out.add(event.name)
        elif isinstance(event, Tick):
            file.writelines(_stamped(heard, event) for heard in waiting)
            waiting.clear()
    return left_out


def _stamped(heard: Heard, tick: Tick) -> bytes:
    """Steady time is put into UTC by the next tick, rounded up to stay in that tick's second."""
    early_ms = max(0, math.floor(round(1000 * (tick.time_s - heard.time_s), 2)))
    utc_s, ms = divmod(1000 * tick.utc_s - early_ms, 1000)
    return f"{heard.input} {iso_time(utc_s)[:-1]}.{ms:03}Z ".encode() + heard.line + b"\n"

"""The lines that were heard, as a stamped log that `trawlmon replay` reads."""

import math
from collections.abc import Iterable, Iterator

from trawlmon.quantities import Event, Heard, Tick, iso_time


def stamped(events: Iterable[Event]) -> Iterator[tuple[str, bytes]]:
    """Each line with its input's name. Its steady time is put into UTC by the Tick after it."""
    waiting: list[Heard] = []
    for event in events:
        if isinstance(event, Heard):
            waiting.append(event)
        elif isinstance(event, Tick):
            for heard in waiting:
                # Rounded up, so that a replay counts the line to the same snapshot.
                early_ms = max(0, math.floor(round(1000 * (event.time_s - heard.time_s), 2)))
                utc_s, ms = divmod(1000 * event.utc_s - early_ms, 1000)
                yield heard.input, f"{iso_time(utc_s)[:-1]}.{ms:03}Z ".encode() + heard.line + b"\n"
            waiting.clear()

"""Plays a simulation against the clock, and records it."""

import json
import time
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import BinaryIO

from trawlsim.instruments.sender import Line
from trawlsim.ports import Wiring
from trawlsim.simulation import Second

POLL_S = 0.02


def play(seconds: Iterable[Second], wiring: Wiring, speed: float) -> Iterator[Second]:
    """Send each line when it is due, at `speed` times real time, and pass on each second."""
    started = time.monotonic()

    def wait_until(time_s: float) -> None:
        wiring.serve()
        while (left_s := started + time_s / speed - time.monotonic()) > 0:
            time.sleep(min(left_s, POLL_S))
            wiring.serve()

    for count, second in enumerate(seconds, 1):
        wiring.unplug(second.unplugged)
        for line in second.lines:
            wait_until(count + line.time_s - second.utc_s)
            wiring.send(line)
        wait_until(count)
        yield second


def write_line(file: BinaryIO, line: Line) -> None:
    file.write(b"%s %s\n" % (_stamp(line.time_s + 0.0005, "milliseconds").encode(), line.line))


def write_truth(file: BinaryIO, second: Second) -> None:
    values = {k: round(v, 6) if isinstance(v, float) else v for k, v in second.truth.items()}
    file.write(json.dumps({"time": _stamp(second.utc_s, "seconds"), **values}).encode() + b"\n")


def _stamp(utc_s: float, precision: str) -> str:
    return datetime.fromtimestamp(utc_s, UTC).isoformat(timespec=precision).replace("+00:00", "Z")

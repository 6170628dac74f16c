"""What goes into the monitor. The journal keeps events in order, so a replay sees the same.

`time_s` is steady time: it never steps back within one run, and its zero means nothing.
"""

from typing import Any, NamedTuple


class Reading(NamedTuple):
    """One value out of one line, in SI.

    A value of None is the instrument saying that it has none, and `why` gives its reason. With a
    value, `why` is a caveat, such as an offset that had to be assumed.
    """

    quantity: str
    value: float | None
    source: str  # "<input>:<sender>", such as "gps:GPRMC"
    why: str = ""


class Heard(NamedTuple):
    """One framed line from one input, undecoded."""

    time_s: float
    input: str
    line: bytes


class Command(NamedTuple):
    """A setting from the operator, or a fault that the service reports. See `commands`."""

    time_s: float
    name: str
    text: str


class Tick(NamedTuple):
    """The moment of a snapshot, and the time to stamp it with."""

    time_s: float
    utc_s: int


class Start(NamedTuple):
    """A new run: decoders and monitor begin afresh from the saved `state`, if there is one."""

    time_s: float
    state: dict[str, Any] | None


Event = Heard | Command | Tick | Start

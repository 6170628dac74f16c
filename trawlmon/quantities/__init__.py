"""The words that every layer shares: quantities, what is heard, and what is published."""

from trawlmon.quantities.events import Command, Event, Heard, Reading, Start, Tick
from trawlmon.quantities.snapshot import Alarm, Level, Phase, Snapshot, iso_time
from trawlmon.quantities.table import QUANTITIES, Quantity

__all__ = [
    "QUANTITIES",
    "Alarm",
    "Command",
    "Event",
    "Heard",
    "Level",
    "Phase",
    "Quantity",
    "Reading",
    "Snapshot",
    "Start",
    "Tick",
    "iso_time",
]

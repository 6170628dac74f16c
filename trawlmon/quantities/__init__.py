"""The words that every layer shares: quantities, what is heard, and what is published."""

from trawlmon.quantities.events import Command, Event, Heard, Reading, Start, Tick
from trawlmon.quantities.snapshot import FISHING, Alarm, Level, Phase, Snapshot, iso_time
from trawlmon.quantities.table import BAND_SDS, QUANTITIES, Quantity

__all__ = [
    "BAND_SDS",
    "FISHING",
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

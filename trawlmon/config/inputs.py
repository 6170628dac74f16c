"""Sections that describe the ship's cables and what speaks on them."""

from dataclasses import dataclass

from trawlmon.config.keys import key


@dataclass(frozen=True, kw_only=True)
class InputConfig:
    name: str = key("Name for this input, used in logs and as the source of its values")
    url: str = key("`serial:///dev/ttyUSB0?baud=4800`, `tcp://host:port` or `udp://address:port`")
    protocol: str = key("What is spoken", "nmea0183")

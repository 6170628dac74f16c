"""Sections for displays: the bridge page and the chart plotter."""

from dataclasses import dataclass

from trawlmon.config.keys import key


@dataclass(frozen=True, kw_only=True)
class WebConfig:
    listen: str = key("Address and port of the bridge page", "127.0.0.1:8080")


@dataclass(frozen=True, kw_only=True)
class PlotterConfig:
    url: str = key("Where to send the net's position as NMEA TLL")

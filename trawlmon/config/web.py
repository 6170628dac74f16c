"""Sections for displays: the bridge page and the chart plotter."""

import ipaddress
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from trawlmon.config.keys import BadKeyError, key


@dataclass(frozen=True, kw_only=True)
class WebConfig:
    listen: str = key("Address and port of the bridge page", "127.0.0.1:8080")
    token_file: Path | None = key(
        "Holds the token that every change from the page needs; required unless `listen` is "
        "on loopback",
        None,
    )
    host_names: tuple[str, ...] = key(
        "Names that browsers use for this computer, besides its addresses, `localhost` and its "
        "own host name",
        (),
    )
    chart_file: Path | None = key("An MBTiles file of raster tiles, to go under the chart", None)

    def __post_init__(self) -> None:
        if not ipaddress.ip_address(self.address[0]).is_loopback and not self.token_file:
            raise BadKeyError(
                "token_file", f"missing; other computers can reach {self.listen}, so set a token"
            )
        for name in self.host_names:
            if not re.fullmatch(r"[A-Za-z0-9_.-]+", name):
                raise BadKeyError("host_names", f"expected names with no port, found {name!r}")

    @property
    def address(self) -> tuple[str, int]:
        """The IP address and port in `listen`."""
        try:
            parts = urlsplit("//" + self.listen.strip())
            host = "127.0.0.1" if parts.hostname == "localhost" else parts.hostname or ""
            if parts.port and parts.netloc == self.listen.strip() and "@" not in parts.netloc:
                return str(ipaddress.ip_address(host)), parts.port
        except ValueError:
            pass
        expected = 'an IP address and a port, such as "127.0.0.1:8080"'
        raise BadKeyError("listen", f"expected {expected}, found {self.listen[:60]!r}")


class PlotterLink(NamedTuple):
    scheme: str
    place: str  # a host or a device
    number: int  # its port or baud rate


@dataclass(frozen=True, kw_only=True)
class PlotterConfig:
    url: str = key(
        "Where to send the net's position as NMEA TLL: `udp://host:port` (a broadcast address "
        "will do), `tcp://host:port` or `serial:///dev/ttyUSB3?baud=4800`"
    )
    target_number: int = key("Choose one that the radar does not use", 99, low=0, high=99)
    target_name: str = key("The label on the chart", "NET")
    every_s: int = key("Seconds between sentences", 2, low=1, high=60)

    def __post_init__(self) -> None:
        _ = self.link
        if not re.fullmatch(r"[A-Za-z0-9 _.-]{1,20}", self.target_name):
            raise BadKeyError(
                "target_name", "expected up to 20 letters, digits, spaces, '-', '_' or '.'"
            )

    @property
    def link(self) -> PlotterLink:
        """What `url` names."""
        try:
            url = urlsplit(self.url.strip())
            baud = re.fullmatch(r"(?:baud=([1-9][0-9]{2,5}))?", url.query)
            device = unquote(url.path)
            if (
                url.scheme == "serial"
                and not url.netloc
                and baud
                and re.fullmatch("/[^\0]+", device)
            ):
                return PlotterLink("serial", device, int(baud[1] or 4800))
            if url.scheme in ("udp", "tcp") and url.hostname and url.port:
                return PlotterLink(url.scheme, url.hostname.encode("idna").decode(), url.port)
        except ValueError:
            pass
        expected = "udp://host:port, tcp://host:port or serial:///dev/NAME?baud=4800"
        raise BadKeyError("url", f"expected {expected}, found {self.url[:60]!r}")

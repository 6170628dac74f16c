"""The net's position as a tracked target (NMEA TLL), for a chart plotter."""

import asyncio
import contextlib
import logging
import os
import socket
from collections.abc import AsyncIterator, Callable
from functools import partial, reduce
from operator import xor
from time import gmtime, strftime
from typing import NoReturn

import serial

from trawlmon.config.web import PlotterConfig, PlotterLink
from trawlmon.quantities import Snapshot

log = logging.getLogger(__name__)

RETRY_S = 3.0
CONNECT_TIMEOUT_S = 5.0
# One sentence can go missing, and the plotter would then keep a net that is no longer there.
LOST_REPEATS = 5


def tll(config: PlotterConfig, position: tuple[float, float], utc_s: int, status: str) -> bytes:
    """One sentence. The status is `T` for tracking or `L` for lost."""
    latitude, longitude = position
    body = (
        f"IITLL,{config.target_number:02},{_angle(latitude, 2, 'NS')},{_angle(longitude, 3, 'EW')},"
        f"{config.target_name},{strftime('%H%M%S', gmtime(utc_s))}.00,{status},"
    ).encode()
    return b"$%b*%02X\r\n" % (body, reduce(xor, body))


def _angle(degrees: float, digits: int, sides: str) -> str:
    # Round first, so that 59.99999 minutes carries into the degrees.
    whole, part = divmod(round(abs(degrees) * 600_000), 600_000)
    return f"{whole:0{digits}}{part / 10_000:07.4f},{sides[degrees < 0]}"


class PlotterOutput:
    """Sends the newest position only: what a plotter missed is of no use to it later."""

    def __init__(self, config: PlotterConfig) -> None:
        self.problem = ""
        self._config = config
        self._position = (0.0, 0.0)
        self._lost_to_send = 0
        self._sentence = b""
        self._due = asyncio.Event()

    def publish(self, snapshot: Snapshot) -> None:
        # TLL cannot say "replay", so a recording would be charted as a live net.
        if snapshot.replay or snapshot.seq % self._config.every_s:
            return
        latitude = snapshot.values.get("net_latitude_deg")
        longitude = snapshot.values.get("net_longitude_deg")
        if latitude is not None and longitude is not None:
            self._position, self._lost_to_send, status = (latitude, longitude), LOST_REPEATS, "T"
        elif self._lost_to_send:
            self._lost_to_send, status = self._lost_to_send - 1, "L"
        else:
            return
        self._sentence = tll(self._config, self._position, snapshot.utc_s, status)
        self._due.set()

    async def run(self) -> NoReturn:
        """Send until cancelled, opening the link again whenever it fails."""
        link = self._config.link
        while True:
            try:
                async with _opened(link) as write:
                    self._due.clear()
                    self.problem = ""
                    while True:
                        await self._due.wait()
                        self._due.clear()
                        write(self._sentence)
            except (OSError, ValueError) as error:
                problem = f"cannot send to {self._config.url}: {str(error) or 'timed out'}"
                if problem != self.problem:
                    log.warning("plotter: %s", problem)
                self.problem = problem
            await asyncio.sleep(RETRY_S)


@contextlib.asynccontextmanager
async def _opened(link: PlotterLink) -> AsyncIterator[Callable[[bytes], object]]:
    """A write that never waits. It fails when the far end has stopped taking sentences."""
    if link.scheme == "serial":
        with serial.Serial(link.place, link.number) as port:
            os.set_blocking(port.fileno(), False)
            try:
                yield partial(os.write, port.fileno())
            except BlockingIOError:
                port.reset_output_buffer()  # or closing would wait for it to drain
                raise
        return
    loop = asyncio.get_running_loop()
    kind = socket.SOCK_DGRAM if link.scheme == "udp" else socket.SOCK_STREAM
    found = await loop.getaddrinfo(link.place, link.number, type=kind)
    family, *_, address = min(found, key=lambda each: each[0])  # IPv4 if there is a choice
    with socket.socket(family, kind) as sock:
        sock.setblocking(False)
        if link.scheme == "udp":
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            yield lambda sentence: sock.sendto(sentence, address)
        else:
            # A small buffer, so that a stalled plotter is not later fed old positions.
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1)
            async with asyncio.timeout(CONNECT_TIMEOUT_S):
                await loop.sock_connect(sock, address)
            yield sock.sendall

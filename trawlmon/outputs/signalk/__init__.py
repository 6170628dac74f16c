"""Estimates and alarms to a Signal K server: the newest snapshot only."""

import asyncio
import contextlib
import time
from typing import NoReturn

from trawlmon.config.outputs import SignalKConfig
from trawlmon.errors import UserError
from trawlmon.files.text import read_secret
from trawlmon.outputs.remote import Trouble, tls_context, together
from trawlmon.outputs.signalk.deltas import NOTIFICATIONS, Deltas, Json, ours
from trawlmon.outputs.signalk.paths import CLOCK, ROOT
from trawlmon.outputs.signalk.stream import Stream, StreamError, connect, not_taken
from trawlmon.quantities import Snapshot, iso_time

FRESH_S = 2.0  # a snapshot that could not be sent by then is not sent at all
GOODBYE_S = 2.0
# Deltas in a row that do not come back: before that is reported, and before connecting anew, which
# is when a server looks again at what a token may do.
UNHEARD_TO_REPORT, UNHEARD_TO_RECONNECT = 3, 30


def _subscription(*paths: str) -> Json:
    return {"context": "vessels.self", "subscribe": [{"path": path} for path in paths]}


# A subscription is answered with what the server holds. After that, one path is enough to hear
# that our deltas are taken.
_OPENING = (
    _subscription(f"{ROOT}.*", f"{NOTIFICATIONS}.*"),
    {"context": "*", "unsubscribe": [{"path": "*"}]},
    _subscription(CLOCK),
)


class SignalKOutput:
    def __init__(self, config: SignalKConfig) -> None:
        # A mistake in these files should stop the start, not wait in the log.
        read_secret(config.token_file)
        tls_context(config)
        self._config = config
        self._trouble = Trouble(f"Signal K at {config.url}", longest_pause_s=4)
        self._news = asyncio.Event()
        self._snapshot: Snapshot | None = None
        self._snapshot_at_s = 0.0
        self._deltas = Deltas()
        self._unheard: list[str] = []  # the times of the deltas since the last that came back

    @property
    def problem(self) -> str:
        return self._trouble.text

    def publish(self, snapshot: Snapshot) -> None:
        self._snapshot, self._snapshot_at_s = snapshot, time.monotonic()
        self._news.set()

    async def run(self) -> NoReturn:
        """Connect at the first snapshot, and again after every failure, until cancelled."""
        await self._news.wait()
        while True:
            try:
                await self._session()
            except (StreamError, UserError) as error:
                await asyncio.sleep(self._trouble.failed(str(error)))

    async def _session(self) -> None:
        self._deltas, self._unheard = Deltas(), []
        async with connect(self._config) as stream:
            try:
                await together(self._send(stream), stream.listen(self._hear))
            except asyncio.CancelledError:
                assert self._snapshot
                goodbye = self._deltas.goodbye(self._snapshot.utc_s + 1)
                with contextlib.suppress(StreamError, TimeoutError):
                    async with asyncio.timeout(GOODBYE_S):
                        await together(stream.send(goodbye), stream.listen(self._hear))
                raise

    async def _send(self, stream: Stream) -> NoReturn:
        await stream.send(*_OPENING)
        while len(self._unheard) < UNHEARD_TO_RECONNECT:
            await self._news.wait()
            self._news.clear()
            snapshot = self._snapshot
            if not snapshot or time.monotonic() - self._snapshot_at_s > FRESH_S:
                continue
            if len(self._unheard) == UNHEARD_TO_REPORT:
                self._trouble.failed(not_taken(self._config))
            self._unheard.append(iso_time(snapshot.utc_s))
            await stream.send(self._deltas.of(snapshot))
        raise StreamError(not_taken(self._config))

    def _hear(self, message: Json) -> None:
        for path, value in ours(message).items():
            if path == CLOCK and value in self._unheard:
                self._unheard.clear()
                self._trouble.cleared()
            self._deltas.inherit(path, value)

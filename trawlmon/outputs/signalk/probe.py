"""Tests the Signal K server for `doctor`, without sending it a value."""

import asyncio

from trawlmon.config.outputs import SignalKConfig
from trawlmon.errors import UserError
from trawlmon.outputs.remote import together
from trawlmon.outputs.signalk.deltas import Json, delta, naming, ours
from trawlmon.outputs.signalk.paths import CLOCK, ROOT
from trawlmon.outputs.signalk.stream import StreamError, connect, not_taken

ECHO_S = 2.0


def probe(config: SignalKConfig) -> str:
    """Say what works, or raise a UserError with the cause and what to do."""
    try:
        asyncio.run(_probe(config))
    except StreamError as error:
        raise UserError(str(error)) from None
    return f"connected, and may publish under {ROOT}"


async def _probe(config: SignalKConfig) -> None:
    """Naming a path takes the same right as writing to it."""
    echoed = asyncio.Event()

    def hear(message: Json) -> None:
        if CLOCK in ours(message, "meta"):
            echoed.set()

    async def ask() -> None:
        await stream.send(delta(naming([CLOCK])))
        try:
            await asyncio.wait_for(echoed.wait(), ECHO_S)
        except TimeoutError:
            raise StreamError(not_taken(config)) from None

    async with connect(config, subscribe="self") as stream:
        await together(ask(), stream.listen(hear))

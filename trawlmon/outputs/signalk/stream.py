"""One WebSocket to a Signal K server."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable
from typing import Any, NoReturn

import aiohttp
import orjson

from trawlmon.config.outputs import SignalKConfig
from trawlmon.files.text import read_secret
from trawlmon.outputs.remote import cause, tls_context
from trawlmon.outputs.signalk.deltas import Json

TIMEOUT_S = 5.0
_CLOSE_S = 0.2  # a hung server never answers
_MAX_MESSAGE_BYTES = 1_000_000


class StreamError(Exception):
    """The connection failed or ended. The message says why."""


def not_taken(config: SignalKConfig) -> str:
    """A server drops a delta from a client that may not write, and says nothing."""
    if config.token_file:
        return "it drops our deltas, so the token is read-only; give it read/write permission"
    return "it drops our deltas; put a token with read/write permission in token_file"


class Stream:
    def __init__(self, socket: "aiohttp.ClientWebSocketResponse[Any]") -> None:
        self._socket = socket
        self._answered = asyncio.Event()

    async def send(self, *messages: Json) -> None:
        """Return once the server has read them, so that no more than these wait in a hung one."""
        self._answered.clear()
        try:
            async with asyncio.timeout(TIMEOUT_S):
                for message in messages:
                    await self._socket.send_str(orjson.dumps(message).decode())
                await self._socket.ping()
                await self._answered.wait()
        except (OSError, aiohttp.ClientError) as error:
            raise StreamError(cause(error)) from None

    async def listen(self, hear: Callable[[Json], object]) -> NoReturn:
        """This must run for `send` to return."""
        async for message in self._socket:
            if message.type is aiohttp.WSMsgType.PONG:
                self._answered.set()
            elif message.type is aiohttp.WSMsgType.PING:
                with contextlib.suppress(OSError):
                    await self._socket.pong(message.data)
            elif message.type is aiohttp.WSMsgType.TEXT:
                with contextlib.suppress(orjson.JSONDecodeError):
                    if isinstance(found := orjson.loads(message.data), dict):
                        hear(found)
            await asyncio.sleep(0)  # reading from a full buffer never yields
        raise StreamError("the connection was closed")


@contextlib.asynccontextmanager
async def connect(config: SignalKConfig, subscribe: str = "none") -> AsyncIterator[Stream]:
    # Files are read anew each time, so that a renewed token needs no restart.
    token, tls = await asyncio.to_thread(
        lambda: (read_secret(config.token_file), tls_context(config))
    )
    host, port, path, _ = config.address
    host = f"[{host}]" if ":" in host else host
    async with aiohttp.ClientSession() as session:
        try:
            async with asyncio.timeout(TIMEOUT_S):
                socket = await session.ws_connect(
                    f"{'wss' if tls else 'ws'}://{host}:{port}{path}/signalk/v1/stream",
                    params={"subscribe": subscribe, "sendCachedValues": "false"},
                    headers={"Authorization": f"Bearer {token}"} if token else None,
                    ssl=tls or True,
                    autoping=False,
                    max_msg_size=_MAX_MESSAGE_BYTES,
                )
        except (aiohttp.ClientError, OSError) as error:
            raise StreamError(_refusal(config, error)) from None
        try:
            yield Stream(socket)
        finally:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(socket.close(), _CLOSE_S)


def _refusal(config: SignalKConfig, error: Exception) -> str:
    match error:
        case aiohttp.WSServerHandshakeError(status=401 | 403) if config.token_file:
            return "it refused the token; put a new one from the server in token_file"
        case aiohttp.WSServerHandshakeError(status=401 | 403):
            return "it needs a login; put a token with read/write permission in token_file"
        case aiohttp.ClientConnectorCertificateError():
            return cause(error.certificate_error)
        case aiohttp.ClientConnectorError():
            return cause(error.os_error)
        case OSError():
            return cause(error)
    return "there is no Signal K stream; use the address of the server's own web page"

"""Reading what a browser sent, within limits."""

import asyncio
import json
import re
from collections.abc import AsyncIterator
from typing import Any

from aiohttp import web

from trawlmon.errors import UserError

PIECE_BYTES = 64 * 1024
SILENCE_S = 30.0


def whole(request: web.Request, name: str) -> int | None:
    """A whole number from the path or the query; None if it is not given."""
    text = request.match_info.get(name) or request.query.get(name)
    return as_whole(name, text) if text else None


def as_whole(name: str, text: str) -> int:
    if not re.fullmatch(r"-?[0-9]{1,18}", text):  # SQLite holds no more
        raise UserError(f"{name} must be a whole number")
    return int(text)


async def body(request: web.Request, content_type: str, max_bytes: int) -> AsyncIterator[bytes]:
    """What was sent, in small pieces."""
    # No browser sends such a type to another origin without asking first, and we never agree.
    if request.content_type != content_type:
        raise web.HTTPUnsupportedMediaType(text=f"Send it as {content_type}.")
    size = 0
    while max(size, request.content_length or 0) <= max_bytes:
        try:
            async with asyncio.timeout(SILENCE_S):
                piece = await request.content.read(PIECE_BYTES)
        except TimeoutError:
            raise web.HTTPRequestTimeout(text="The rest of it never came.") from None
        if not piece:
            return
        if (size := size + len(piece)) <= max_bytes:
            yield piece
    most = f"{max_bytes / 1e6:.3g} MB" if max_bytes >= 1e6 else f"{max_bytes} bytes"
    raise web.HTTPRequestEntityTooLarge(
        max_bytes, size, text=f"That is too large: the size limit is {most}."
    )


async def json_body(request: web.Request, max_bytes: int) -> Any:
    """None if it is not JSON."""
    data = b"".join([piece async for piece in body(request, "application/json", max_bytes)])
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        return None


async def json_object(request: web.Request, max_bytes: int = 32_000) -> dict[str, Any]:
    sent = await json_body(request, max_bytes)
    if not isinstance(sent, dict):
        raise UserError("send one JSON object")
    return sent

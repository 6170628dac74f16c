"""Files for the browser: a page's own, and downloads."""

import asyncio
import contextlib
import logging
import re
import socket
import struct
from collections.abc import AsyncGenerator
from pathlib import Path

from aiohttp import web

from trawlmon.outputs.web.worker import Worker

log = logging.getLogger(__name__)

STALLED_S = 60.0

# The system's own table of types may lack these, and a browser runs no module of a wrong type.
TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".woff2": "font/woff2",
    ".txt": "text/plain; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".jsonl": "application/jsonl",
    ".log": "text/plain",
    ".gpx": "application/gpx+xml",
}

_reader = Worker("files", most_waiting=200)


def folder(prefix: str, root: Path, but: str = "") -> web.RouteDef:
    """A page's files under a prefix. It takes every path there, so it goes after the others."""
    known = {p.relative_to(root).as_posix(): p for p in root.rglob("*") if p.suffix in TYPES}
    known.pop(but, None)

    async def file(request: web.Request) -> web.Response:
        path = known.get(request.match_info["path"] or "index.html")
        if path is None:
            raise web.HTTPNotFound
        body = await _reader.call(path.read_bytes)
        return web.Response(body=body, headers={"Content-Type": TYPES[path.suffix]})

    return web.get(prefix + "{path:.*}", file)


async def download(
    request: web.Request, name: str, pieces: AsyncGenerator[bytes, None]
) -> web.StreamResponse:
    """Send a file as it is made. A failure before its first piece is an ordinary refusal."""
    name = re.sub(r"[^A-Za-z0-9_.-]", "", name)
    response = web.StreamResponse()
    response.headers["Content-Type"] = TYPES[Path(name).suffix]
    response.headers["Content-Disposition"] = f'attachment; filename="{name}"'
    if request.method == "HEAD":
        return response
    async with contextlib.aclosing(pieces):
        piece = await anext(pieces, b"")
        try:
            await response.prepare(request)
            while piece:
                async with asyncio.timeout(STALLED_S):
                    await response.write(piece)
                piece = await anext(pieces, b"")
        except BaseException as error:
            _break_off(request)
            if not isinstance(error, Exception):
                raise
            if not isinstance(error, ConnectionError):
                log.warning("the download of %s was broken off: %r", name, error)
    return response


def _break_off(request: web.Request) -> None:
    """Reset the connection: after a clean close, half a file could pass for the whole."""
    if transport := request.transport:
        with contextlib.suppress(OSError):
            at_once = struct.pack("ii", 1, 0)
            link = transport.get_extra_info("socket")
            link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, at_once)
        transport.abort()

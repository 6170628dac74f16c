"""What every route gets: the guards, the headers, and errors as plain text."""

import asyncio
import socket
import sqlite3
from collections.abc import Iterable

from aiohttp import web
from aiohttp.typedefs import Handler

from trawlmon.errors import NotFoundError, UserError
from trawlmon.outputs.web.guard import Guard, is_same_origin

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


async def serve(listener: socket.socket, guard: Guard, routes: Iterable[web.RouteDef]) -> None:
    """Answer browsers until cancelled."""

    @web.middleware
    async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
        _admit(request, guard)
        return await handler(request)

    app = web.Application(middlewares=[guarded, _explained])
    app.on_response_prepare.append(_add_headers)
    app.add_routes(routes)
    runner = web.AppRunner(
        app,
        access_log=None,
        shutdown_timeout=0.1,
        keepalive_timeout=30,
        handler_cancellation=True,  # so no work is done for a browser that has left
        auto_decompress=False,  # a small body could swell to any size
    )
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        await asyncio.Event().wait()
    finally:
        await runner.cleanup()


def _admit(request: web.Request, guard: Guard) -> None:
    """Whatever is not a GET is a change, so that no route can forget its guard."""
    if not guard.knows_host(request.headers.get("Host", "")):
        raise web.HTTPForbidden(
            text="Open this page by its address, or add this name to host_names in [web]."
        )
    if request.method in ("GET", "HEAD"):
        return
    if not is_same_origin(request.headers):
        raise web.HTTPForbidden(text="A page from another site cannot make changes.")
    if not guard.has_token(request.headers):
        raise web.HTTPUnauthorized(
            text="This change needs the token.", headers={"WWW-Authenticate": "Bearer"}
        )


@web.middleware
async def _explained(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except UserError as error:
        status, text = 404 if isinstance(error, NotFoundError) else 400, str(error)
    except (OSError, sqlite3.Error) as error:
        cause = error.strerror if isinstance(error, OSError) else None
        status, text = 503, f"That could not be done: {cause or error}"
    # The text may quote what was sent, which need not be good Unicode.
    body = text.encode(errors="replace")
    return web.Response(status=status, body=body, content_type="text/plain", charset="utf-8")


async def _add_headers(_: web.Request, response: web.StreamResponse) -> None:
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)

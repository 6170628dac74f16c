"""The bridge page's HTTP routes."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from aiohttp import web

from trawlmon.errors import UserError
from trawlmon.outputs.bridge.feed import Feed
from trawlmon.outputs.web.files import folder
from trawlmon.outputs.web.requests import json_body, whole
from trawlmon.quantities.commands import require_setting

STATIC = Path(__file__).with_name("static")
MAX_WAIT_S = 2.0
MAX_BODY_BYTES = 1000


def routes(
    feed: Feed, installation: dict[str, Any], submit: Callable[[str, str], None]
) -> list[web.RouteDef]:
    async def describe(_: web.Request) -> web.Response:
        return web.json_response(installation)

    async def newest(request: web.Request) -> web.Response:
        return web.json_response(await feed.newest(_seen(request, "count"), MAX_WAIT_S))

    async def history(request: web.Request) -> web.StreamResponse:
        rows = feed.history.after(_seen(request, "edition"), _seen(request, "after"))
        response = web.StreamResponse(headers={"History-Edition": str(rows.edition)})
        response.content_length = sum(map(len, rows.blocks))
        with contextlib.suppress(ConnectionError):
            await response.prepare(request)
            for block in rows.blocks:
                await response.write(block)
        return response

    async def lines(_: web.Request) -> web.Response:
        return web.json_response(feed.lines())

    async def alarms(_: web.Request) -> web.Response:
        return web.json_response({"past": feed.past_alarms.listed()[::-1]})

    async def change(request: web.Request) -> web.Response:
        value = await json_body(request, MAX_BODY_BYTES)
        require_setting(request.match_info["name"])
        if type(value) not in (str, int, float) or not str(value).isprintable():
            raise UserError("send the value as one JSON string or number")
        submit(request.match_info["name"], str(value))
        return web.Response(status=204)

    return [
        web.get("/api/installation", describe),
        web.get("/api/newest", newest),
        web.get("/api/history", history, allow_head=False),
        web.get("/api/lines", lines),
        web.get("/api/alarms", alarms),
        web.post("/api/set/{name}", change),
        folder("/", STATIC),
    ]


def _seen(request: web.Request, name: str) -> int:
    """How far a browser has got; -1 if it does not say."""
    number = whole(request, name)
    return -1 if number is None else number

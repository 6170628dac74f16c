"""The logbook's HTTP routes, the same aboard and ashore. No handler touches the disk itself."""

from pathlib import Path
from typing import Any

from aiohttp import web

from trawlmon.errors import NotFoundError, UserError
from trawlmon.outputs.bridge.installation import quantities
from trawlmon.outputs.bridge.routes import STATIC as SHARED
from trawlmon.outputs.logbook import chart_routes
from trawlmon.outputs.logbook.book import Logbook
from trawlmon.outputs.logbook.downloads import COMMANDS, Downloads, file_name
from trawlmon.outputs.logbook.gpx import logbook_gpx
from trawlmon.outputs.logbook.table import csv_lines
from trawlmon.outputs.web.files import download, folder
from trawlmon.outputs.web.requests import as_whole, json_object, whole
from trawlmon.outputs.web.worker import Worker

STATIC = Path(__file__).with_name("static")
USUAL_TOWS, MOST_TOWS = 20, 200


def routes(logbook: Logbook, chart_file: Path | None, *, live: bool) -> list[web.RouteDef]:
    """With no daemon, `live` is False, and the logbook is the whole site."""
    # Reading a tow's seconds takes a while, and the list must not wait behind it.
    worker, slow_worker = Worker("logbook pages", most_waiting=32), Worker("logbook seconds", 8)
    downloads = Downloads(logbook, slow_worker)

    async def about(_: web.Request) -> web.Response:
        return await worker.json(
            lambda: logbook.about() | {"live": live, "quantities": quantities()}
        )

    async def tows(request: web.Request) -> web.Response:
        limit = whole(request, "limit")
        if limit is not None and not 1 <= limit <= MOST_TOWS:
            raise UserError(f"limit must be from 1 to {MOST_TOWS}")
        before, trip = whole(request, "before"), whole(request, "trip")
        gear = request.query.get("gear") or None
        return await worker.json(_listed, logbook, before, limit or USUAL_TOWS, gear, trip)

    async def table(request: web.Request) -> web.StreamResponse:
        vessel = (await worker.call(logbook.about))["vessel"] or "logbook"
        lines = csv_lines(logbook.all_tows())
        return await download(request, f"{vessel}-tows.csv", worker.pieces(lines))

    async def tow(request: web.Request) -> web.Response:
        return await worker.json(_whole_tow, logbook, _id(request))

    async def enter(request: web.Request) -> web.Response:
        return await worker.json(logbook.enter, _id(request), await json_object(request))

    async def trace(request: web.Request) -> web.Response:
        start_s, end_s = whole(request, "from"), whole(request, "to")
        chosen = worker if start_s is None and end_s is None else slow_worker
        return await chosen.json(logbook.trace, _id(request), start_s, end_s)

    async def file(request: web.Request) -> web.StreamResponse:
        what = request.match_info["what"]
        if what not in (known := (*COMMANDS, "export.gpx")):
            raise NotFoundError(f"a tow has these downloads: {', '.join(known)}")
        record = await worker.call(logbook.tow, _id(request))
        if what in COMMANDS:
            pieces = downloads.pieces(record, what)
        else:
            pieces = worker.pieces(logbook_gpx(logbook, [record]))
        return await download(request, file_name(record, Path(what).suffix), pieces)

    async def gears(_: web.Request) -> web.Response:
        return await worker.json(lambda: {"gears": logbook.gears(), "species": logbook.species()})

    async def compare(request: web.Request) -> web.Response:
        ids, names = (request.query.getall(name, []) for name in ("tows", "gears"))
        if len(ids) == 2 and not names:
            return await worker.json(logbook.compare_tows, *(as_whole("tows", i) for i in ids))
        if len(names) == 2 and not ids:
            return await worker.json(logbook.compare_gears, *names)
        raise UserError("name two tows, as tows=1&tows=2, or two gears, as gears=A&gears=B")

    async def to_the_page(_: web.Request) -> web.Response:
        raise web.HTTPFound("logbook/")  # relative, so that it holds behind a proxy

    served = [
        web.get("/api/logbook", about),
        web.get("/api/logbook/tows", tows),
        web.get("/api/logbook/tows.csv", table),
        web.get("/api/logbook/tows/{id}", tow),
        web.post("/api/logbook/tows/{id}", enter),
        web.get("/api/logbook/tows/{id}/trace", trace),
        web.get("/api/logbook/tows/{id}/{what}", file),
        web.get("/api/logbook/gears", gears),
        web.get("/api/logbook/compare", compare),
        *chart_routes.routes(logbook, worker, chart_file),
        web.get("/logbook", to_the_page),
        folder("/logbook/", STATIC),
    ]
    if not live:
        served += [web.get("/", to_the_page), folder("/", SHARED, but="index.html")]
    return served


def _id(request: web.Request) -> int:
    return as_whole("a tow's id", request.match_info["id"])


def _listed(
    logbook: Logbook, before: int | None, limit: int, gear: str | None, trip: int | None
) -> dict[str, Any]:
    tows = logbook.tows(before, limit + 1, gear, trip)
    trips = logbook.trips([tow["trip"] for tow in tows[:limit]])
    return {"tows": tows[:limit], "trips": trips, "more": len(tows) > limit}


def _whole_tow(logbook: Logbook, id: int) -> dict[str, Any]:
    return {
        "tow": logbook.tow(id),
        "episodes": logbook.episodes(id),
        "marks": logbook.marks(tow_id=id),
        "has_seconds": logbook.has_seconds(id),
    }

"""The chart's HTTP routes: marks, tracks, tiles, and GPX in and out."""

import contextlib
from collections.abc import Iterator
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

import orjson
from aiohttp import web

from trawlmon.errors import NotFoundError, UserError
from trawlmon.journal.book import Box
from trawlmon.outputs.logbook import Logbook
from trawlmon.outputs.logbook.gpx.exporting import every_mark, logbook_gpx
from trawlmon.outputs.logbook.gpx.writing import gpx_text
from trawlmon.outputs.logbook.tiles import ChartFile
from trawlmon.outputs.logbook.tracks import Line, Tracks
from trawlmon.outputs.web.files import download
from trawlmon.outputs.web.requests import as_whole, body, json_object, whole
from trawlmon.outputs.web.worker import Worker
from trawlmon.quantities.logbook import Mark, TowRecord

MOST_MARKS = 500
MOST_TRACKS = 10
MOST_EXPORTED = 200
MOST_GPX_BYTES = 20_000_000

_ABOUT_A_TRACK = ("id", "trip", "tow", "gear", "start_utc_s", "ended")


def routes(logbook: Logbook, worker: Worker, chart_file: Path | None) -> list[web.RouteDef]:
    chart = ChartFile(chart_file) if chart_file else None
    # Threads of their own, so that a slow chart or a long file holds up nothing else.
    tile_worker, gpx_worker = Worker("tiles", most_waiting=100), Worker("gpx", most_waiting=4)

    async def marks(request: web.Request) -> web.Response:
        limit = _limit(request, MOST_MARKS)
        return await worker.json(_marks, logbook, _box(request), whole(request, "before"), limit)

    async def add_mark(request: web.Request) -> web.Response:
        return await worker.json(_add_mark, logbook, await json_object(request))

    async def change_mark(request: web.Request) -> web.Response:
        return await worker.json(logbook.change_mark, _id(request), await json_object(request))

    async def remove_mark(request: web.Request) -> web.Response:
        await json_object(request)
        await worker.call(logbook.remove_mark, _id(request))
        return web.Response(status=204)

    async def tracks(request: web.Request) -> web.Response:
        if (tow_id := whole(request, "tow")) is not None:
            tows: Iterator[TowRecord] = map(logbook.tow, [tow_id])
        else:
            before, trip, until_s = (whole(request, name) for name in ("before", "trip", "until"))
            tows = _tows(logbook, before, trip, _box(request))
            if until_s is not None:
                tows = (tow for tow in tows if tow["start_utc_s"] <= until_s)
        return await worker.json(_tracks, logbook, tows, _limit(request, MOST_TRACKS))

    async def about_tiles(_: web.Request) -> web.Response:
        return await tile_worker.json(_about_tiles, chart)

    async def tile(request: web.Request) -> web.Response:
        if not chart:
            raise NotFoundError("there is no chart; name one as chart_file in [web]")
        place = (as_whole(name, request.match_info[name]) for name in ("level", "x", "y"))
        if not (found := await tile_worker.call(chart.tile, *place)):
            return web.Response(status=204)
        headers = {"Tile-Level": str(found.level), "Cache-Control": "private, max-age=600"}
        return web.Response(body=found.data, content_type=f"image/{found.format}", headers=headers)

    async def gpx_in(request: web.Request) -> web.Response:
        # Seldom used, so the daemon holds no XML parser until it is.
        importing = await gpx_worker.call(import_module, "trawlmon.outputs.logbook.gpx.importing")
        warn = request.query.get("warn", "hazards")
        with contextlib.closing(importing.GpxImport(logbook, warn)) as file:
            async for piece in body(request, "application/gpx+xml", MOST_GPX_BYTES):
                await gpx_worker.call(file.feed, piece)
            await gpx_worker.call(file.feed, b"")
            while await gpx_worker.call(file.add_some):
                pass
            return web.json_response(file.counts())

    async def gpx_out(request: web.Request) -> web.StreamResponse:
        ids = sorted({as_whole("tow", text) for text in request.query.getall("tow", [])})
        if len(ids) > MOST_EXPORTED:
            raise UserError(f"ask for at most {MOST_EXPORTED} tows, or use `trawlmon export`")
        tows = await worker.call(lambda: [logbook.tow(each) for each in ids])
        text = logbook_gpx(logbook, tows) if tows else gpx_text(every_mark(logbook), [])
        return await download(request, "tracks.gpx" if tows else "marks.gpx", worker.pieces(text))

    return [
        web.get("/api/logbook/marks", marks),
        web.post("/api/logbook/marks", add_mark),
        web.post("/api/logbook/marks/{id}", change_mark),
        web.post("/api/logbook/marks/{id}/remove", remove_mark),
        web.post("/api/logbook/marks.gpx", gpx_in),
        web.get("/api/logbook/export.gpx", gpx_out),
        web.get("/api/logbook/tracks", tracks),
        web.get("/api/logbook/tiles", about_tiles),
        web.get("/api/logbook/tiles/{level}/{x}/{y}", tile),
    ]


def _id(request: web.Request) -> int:
    return as_whole("id", request.match_info["id"])


def _limit(request: web.Request, most: int) -> int:
    return max(1, min(whole(request, "limit") or most, most))


def _box(request: web.Request) -> Box | None:
    if "box" not in request.query:
        return None
    with contextlib.suppress(ValueError):
        south, west, north, east = map(float, request.query["box"].split(","))
        if -90 <= south <= north <= 90 and abs(west) <= 180 and abs(east) <= 180:
            return south, west, north, east
    raise UserError("box must be south,west,north,east in degrees")


def _marks(logbook: Logbook, box: Box | None, before: int | None, limit: int) -> dict[str, Any]:
    marks = logbook.marks(box=box, before=before, limit=limit + 1)
    return {"marks": marks[:limit], "more": len(marks) > limit}


def _add_mark(logbook: Logbook, said: dict[str, Any]) -> Mark:
    if said.pop("in_tow", False):
        said["tow_id"] = next((t["id"] for t in logbook.tows(limit=1) if not t["ended"]), None)
    if not (added := logbook.add_marks([said])):
        raise UserError("a mark of that name is there already")
    return added[0]


def _tows(
    logbook: Logbook, before: int | None, trip: int | None, box: Box | None
) -> Iterator[TowRecord]:
    while tows := logbook.tows(before, MOST_TRACKS + 1, trip=trip, box=box):
        yield from tows
        before = tows[-1]["id"]


def _tracks(logbook: Logbook, tows: Iterator[TowRecord], limit: int) -> dict[str, Any]:
    def places(lines: list[Line]) -> list[list[tuple[float, float]]]:
        return [[(round(f.latitude_deg, 5), round(f.longitude_deg, 5)) for f in ln] for ln in lines]

    def drawn(tow: TowRecord) -> orjson.Fragment:
        tracks = Tracks.stored(logbook, tow)
        about = {name: value for name, value in tow.items() if name in _ABOUT_A_TRACK}
        lines = {"ship": places(tracks.ship), "net": places(tracks.net)}
        # As text at once, which takes a tenth of the memory.
        return orjson.Fragment(orjson.dumps(about | lines))

    return {"tows": list(map(drawn, islice(tows, limit))), "more": next(tows, None) is not None}


def _about_tiles(chart: ChartFile | None) -> dict[str, Any]:
    try:
        return {"chart": chart and chart.about(), "why": ""}
    except UserError as error:
        return {"chart": None, "why": str(error)}

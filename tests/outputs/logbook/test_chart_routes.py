"""The chart over HTTP, without a browser."""

import gpxpy
import pytest

from tests.support.charts import mbtiles, png
from tests.support.logbooks import made_up_tow, repeat_tows, write_logbook
from tests.support.trips import T0
from tests.support.web import serving
from trawlmon.outputs.logbook import book, open_logbook
from trawlmon.outputs.logbook.routes import routes

API = "/api/logbook"
GPX = {"Content-Type": "application/gpx+xml"}
WRECK = {"name": "Wreck", "latitude_deg": 60.0, "longitude_deg": -3.0}


@pytest.fixture
def logbook(request, tmp_path):
    """Tow 1 is at 3°W, and tow 2, still under way, has its ship and net either side of 180°."""
    tows = made_up_tow(1, 0, seconds=30)
    across = {"longitude_deg": -179.999, "net_longitude_deg": 179.999}
    tows += made_up_tow(2, 1000, seconds=30, **across)[:30]
    path = write_logbook(tmp_path / "journal.db", tows)
    if hasattr(request, "param"):
        repeat_tows(path, request.param, in_a_trip=12)
    with open_logbook(path, wait=True) as logbook:
        yield logbook


@pytest.fixture
async def client(logbook, tmp_path):
    async with serving(routes(logbook, tmp_path / "sea.mbtiles", live=False)) as client:
        yield client


async def answer(request):
    async with request as response:
        assert response.status == 200, await response.text()
        return await response.json()


def waypoints(count, inside=""):
    points = (f'<wpt lat="{50 + n / 1000}" lon="1.23456789">{inside}</wpt>' for n in range(count))
    return "".join(points)


async def test_an_import_is_counted_and_its_export_is_already_there(client):
    odd = '<wpt lat="1" lon="2"><type>snag</type></wpt><wpt lat="99" lon="2"/><trk/>'
    file = f"<gpx>{waypoints(600)}{odd}{waypoints(1)}</gpx>"
    assert await answer(client.post(f"{API}/marks.gpx", data=file, headers=GPX)) == {
        "added": 601,
        "warned_of": 1,
        "already_there": 1,
        "without_position": 1,
        "tracks_and_routes": 1,
    }
    first = await answer(client.get(f"{API}/marks"))
    rest = await answer(client.get(f"{API}/marks?before={first['marks'][-1]['id']}"))
    assert [(len(page["marks"]), page["more"]) for page in (first, rest)] == [
        (500, True),
        (101, False),
    ]
    exported = await (await client.get(f"{API}/export.gpx")).read()
    again = await answer(client.post(f"{API}/marks.gpx", data=exported, headers=GPX))
    assert (again["added"], again["already_there"]) == (0, 601)


@pytest.mark.parametrize(
    ("warn", "kinds"), [("all", ["snag", "hazard"]), ("none", ["mark", "mark"])]
)
async def test_the_skipper_chooses_what_is_warned_of(client, logbook, warn, kinds):
    file = '<gpx><wpt lat="1" lon="1"/><wpt lat="2" lon="2"><type>snag</type></wpt></gpx>'
    await answer(client.post(f"{API}/marks.gpx?warn={warn}", data=file, headers=GPX))
    assert [mark["kind"] for mark in logbook.marks()] == kinds


async def test_a_bad_file_adds_nothing(client, logbook):
    for file, headers, status, cause in [
        (f"<gpx>{waypoints(5000)}<wpt", GPX, 400, "cut short"),
        ("<gpx><trk/></gpx>", GPX, 400, "no waypoints, only tracks"),
        (f"<gpx>{waypoints(1)}</gpx>", {"Content-Type": "text/plain"}, 415, "gpx+xml"),
        (b"", GPX | {"Content-Length": "20000001"}, 413, "20 MB"),
    ]:
        response = await client.post(f"{API}/marks.gpx", data=file, headers=headers)
        assert (response.status, cause in await response.text()) == (status, True)
    assert logbook.marks() == []


async def test_a_logbook_that_fills_says_how_far_the_import_got(client, monkeypatch):
    monkeypatch.setattr(book, "MAX_MARKS", 300)
    file = f"<gpx>{waypoints(400)}</gpx>"
    response = await client.post(f"{API}/marks.gpx", data=file, headers=GPX)
    assert "only the first 250 new marks were added" in await response.text()


async def test_every_change_needs_the_token(logbook, tmp_path):
    (tmp_path / "token").write_text("long-enough")
    [mark] = logbook.add_marks([WRECK])
    async with serving(routes(logbook, None, live=False), token_file=tmp_path / "token") as client:
        for path in ("marks", "marks/1", "marks/1/remove", "marks.gpx"):
            assert (await client.post(f"{API}/{path}", json={"name": "x"})).status == 401
    assert logbook.marks() == [mark]


async def test_a_mark_made_in_a_tow_belongs_to_it_and_is_made_once(client):
    mark = await answer(client.post(f"{API}/marks", json=WRECK | {"in_tow": True}))
    assert mark["tow"] == 2
    assert "there already" in await (await client.post(f"{API}/marks", json=WRECK)).text()


@pytest.mark.parametrize("logbook", [30], indirect=True)
async def test_tracks_by_ground_date_and_page(client):
    async def listed(query):
        page = await answer(client.get(f"{API}/tracks?{query}"))
        return [tow["id"] for tow in page["tows"]], page["more"]

    [tow] = (await answer(client.get(f"{API}/tracks?tow=2")))["tows"]
    assert (tow["ship"][0][0], tow["net"][0][0]) == ([60, -179.999], [59.996, 179.999])
    assert await listed("box=59,179,61,-179&before=3") == ([2], False)
    assert await listed("box=59,-4,61,10&before=3") == ([1], False)
    assert await listed("") == ([*range(30, 20, -1)], True)
    assert await listed("trip=2&before=15") == ([14, 13], False)
    assert await listed(f"until={T0 + 999}") == ([1], False)


async def test_tows_download_with_the_marks_of_their_ground(client, logbook):
    logbook.add_marks([WRECK, WRECK | {"name": "Line", "longitude_deg": 179.995}])
    for path, marks, tracks in [
        ("tows/2/export.gpx", ["Line"], 2),
        ("export.gpx?tow=1&tow=2", ["Wreck", "Line"], 4),
    ]:
        gpx = gpxpy.parse(await (await client.get(f"{API}/{path}")).text())
        assert ([each.name for each in gpx.waypoints], len(gpx.tracks)) == (marks, tracks)


async def test_a_chart_that_is_missing_is_explained_and_shows_once_it_is_there(client, tmp_path):
    assert "No such file" in (await answer(client.get(f"{API}/tiles")))["why"]
    mbtiles(tmp_path / "sea.mbtiles", {(1, 0, 1): png((0, 0, 255))})
    assert (await answer(client.get(f"{API}/tiles")))["chart"]["name"] == "sea"
    tile = await client.get(f"{API}/tiles/3/0/0")
    assert (tile.content_type, tile.headers["Tile-Level"]) == ("image/png", "1")
    assert (await client.get(f"{API}/tiles/3/7/7")).status == 204


async def test_bad_questions_are_refused(client):
    for path, status in [
        ("marks?box=nan,0,1,1", 400),
        ("tracks?box=1,2,3", 400),
        ("tracks?tow=9", 404),
        ("export.gpx?tow=9", 404),
        ("tiles/99/0/0", 400),
        ("tiles/a/0/0", 400),
    ]:
        assert (await client.get(f"{API}/{path}")).status == status, path

"""The logbook over HTTP, without a browser."""

import asyncio
import contextlib
import csv
import inspect
import io
import threading

import aiohttp
import pytest

from tests.support import config, free_port, trawlmon, until
from tests.support.bridge import snapshot
from tests.support.logbooks import made_up_tow, write_logbook
from tests.support.trips import T0, alarm
from tests.support.web import serving
from trawlmon.outputs.bridge import BridgePage
from trawlmon.outputs.logbook import open_logbook
from trawlmon.outputs.logbook.routes import routes

API = "/api/logbook"
QUESTIONS = (
    *("", "/tows", "/tows.csv", "/tows/1", "/tows/1/trace", f"/tows/1/trace?from={T0}&to={T0 + 9}"),
    *("/tows/1/export.csv", "/gears", "/compare?tows=1&tows=2", "/compare?gears=old&gears=new"),
)


@pytest.fixture
def logbook(tmp_path):
    tows = made_up_tow(1, 0, seconds=90, gear="old", alarms=[alarm()])
    tows += made_up_tow(2, 1000, seconds=90, gear="old")
    tows += made_up_tow(3, 2000, seconds=90, gear="new", standard_n=42_000)
    with open_logbook(write_logbook(tmp_path / "journal.db", tows), wait=True) as logbook:
        yield logbook


@pytest.fixture
async def ashore(logbook):
    async with serving(routes(logbook, None, live=False)) as client:
        yield client


@contextlib.asynccontextmanager
async def aboard(logbook, **web):
    page = BridgePage(config(web={"listen": f"127.0.0.1:{free_port()}", **web}), print, logbook)
    await page.start()
    page.publish(snapshot())
    try:
        async with aiohttp.ClientSession(page.url) as client:
            yield page, client
    finally:
        await page.stop()


async def get(client, path):
    reply = await client.get(API + path)
    assert reply.status == 200, await reply.text()
    return await reply.json()


@pytest.mark.parametrize(
    ("query", "numbers", "more"),
    [
        ("", [3, 2, 1], False),
        ("limit=2&gear=&trip=&before=", [3, 2], True),
        ("limit=2&before=3", [2, 1], False),
        ("gear=old", [2, 1], False),
        ("trip=2", [], False),
    ],
)
async def test_the_list_is_paged_and_filtered_and_has_whole_trips(ashore, query, numbers, more):
    listed = await get(ashore, f"/tows?{query}")
    assert ([tow["tow"] for tow in listed["tows"]], listed["more"]) == (numbers, more)
    assert [trip["tows"] for trip in listed["trips"]] == [3] * bool(numbers)


async def test_a_tow_comes_with_its_alarms_its_marks_and_a_trace_that_zooms(ashore):
    first, second = await get(ashore, "/tows/1"), await get(ashore, "/tows/2")
    assert (first["tow"]["drag_standard_n"], first["has_seconds"]) == (60_000, True)
    assert [[each["id"] for each in tow["episodes"]] for tow in (first, second)] == [["snag"], []]
    assert [[each["kind"] for each in tow["marks"]] for tow in (first, second)] == [["snag"], []]
    zoomed = await get(ashore, f"/tows/1/trace?from={T0 + 10}&to={T0 + 19}")
    assert (len(zoomed["utc_s"]), set(zoomed["series"]["net_depth_m"])) == (10, {120})


async def test_tows_and_gears_are_compared_in_the_order_asked(ashore):
    asked = "tows=1&tows=3", "tows=3&tows=1", "gears=old&gears=new", "tows=1&tows=2"
    verdicts = [(await get(ashore, f"/compare?{query}"))["verdict"] for query in asked]
    assert verdicts == ["b", "a", "b", "close"]


async def test_a_catch_needs_the_token_and_then_shows_as_the_tows_command_has_it(logbook, tmp_path):
    (tmp_path / "token").write_text("open-sesame")
    entry = {"catch": [{"species": "cod", "mass_kg": 450}], "note": "=1+1, “rough”"}
    async with aboard(logbook, token_file=str(tmp_path / "token")) as (_, client):
        assert (await client.post(f"{API}/tows/2", json=entry)).status == 401
        assert logbook.tow(2)["catch"] == []
        token = {"Authorization": "Bearer open-sesame"}
        reply = await client.post(f"{API}/tows/2", json=entry, headers=token)
        assert (await reply.json())["catch_kg"] == 450
        assert (await get(client, "/gears"))["species"] == ["cod"]
        reply = await client.get(f"{API}/tows.csv")
        table = await reply.read()
    assert 'filename="test-tows.csv"' in reply.headers["Content-Disposition"]
    rows = list(csv.DictReader(io.StringIO(table.decode())))
    assert [row["catch"] for row in rows] == ["", "cod: 450 kg", ""]
    printed = trawlmon("tows", logbook.path, "--format", "csv").stdout
    assert table.decode().splitlines() == printed.splitlines()


async def test_a_bad_request_is_refused_with_its_cause(ashore):
    for path, sent, status, words in [
        ("/tows/4", None, 404, "no tow"),
        ("/tows/4/report.html", None, 404, "no tow"),
        ("/tows/1/report.pdf", None, 404, "report.html"),
        ("/tows/one", None, 400, "id must be a whole number"),
        (f"/tows/{10**30}", None, 400, "whole number"),
        ("/tows?limit=0", None, 400, "from 1 to 200"),
        ("/tows?limit=201", None, 400, "from 1 to 200"),
        ("/tows/1/trace?from=nan&to=1", None, 400, "from must be"),
        ("/compare?tows=1", None, 400, "two tows"),
        ("/compare?tows=1&tows=2&gears=old", None, 400, "two tows"),
        ("/tows/1", ["cod"], 400, "one JSON object"),
        ("/tows/1", {"catch": [{"species": "cod", "mass_kg": -1}]}, 400, "kg"),
        ("/tows/1", {"note": "x" * 50_000}, 413, "too large"),
    ]:
        reply = await ashore.request("POST" if sent else "GET", API + path, json=sent)
        assert (reply.status, words in await reply.text()) == (status, True), path


async def test_ashore_the_logbook_is_the_whole_site(ashore):
    assert [(await ashore.get(path)).url.path for path in ("/", "/logbook")] == ["/logbook/"] * 2
    paths = "/dom.js", "/logbook/api.js", "/index.html", "/api/newest"
    assert [(await ashore.get(path)).status for path in paths] == [200, 200, 404, 404]
    about = await get(ashore, "")
    assert (about["live"], about["vessel"], "drag_n" in about["quantities"]) == (
        False,
        "test",
        True,
    )


@pytest.mark.parametrize("has_one", [True, False])
async def test_the_bridge_page_serves_a_logbook_only_if_it_is_given_one(logbook, has_one):
    async with aboard(logbook if has_one else None) as (_, client):
        assert (await (await client.get("/api/installation")).json())["has_logbook"] == has_one
        assert (await client.get("/logbook/")).status == (200 if has_one else 404)
        assert not has_one or (await get(client, ""))["live"]


class Stuck:
    """A logbook on a disk that does not answer."""

    def __init__(self, logbook):
        self._logbook, self.threads, self.freed = logbook, set(), threading.Event()

    def __getattr__(self, name):
        if not callable(method := getattr(self._logbook, name)):
            return method

        def stuck(*args, **options):
            self.threads.add(threading.current_thread())
            if threading.current_thread() is not threading.main_thread():
                self.freed.wait()
            return method(*args, **options)

        def stuck_when_read():
            yield from stuck()

        return stuck_when_read if inspect.isgeneratorfunction(method) else stuck


async def test_while_every_question_waits_on_the_disk_the_seconds_still_go_out(logbook):
    stuck = Stuck(logbook)
    async with aboard(stuck) as (page, client):
        asked = [client.get(API + path) for path in QUESTIONS]
        asked = [*map(asyncio.create_task, [*asked, client.post(f"{API}/tows/1", json={})])]
        try:
            await until(lambda: len(stuck.threads) >= 2)
            crowd = [asyncio.create_task(client.get(f"{API}/tows")) for _ in range(40)]
            assert (await next(asyncio.as_completed(crowd))).status == 503
            for second in range(1, 5):
                page.publish(snapshot(second))
                assert (await (await client.get("/api/newest")).json())["snapshot"]["seq"] == second
            assert not any(task.done() for task in asked)
        finally:
            stuck.freed.set()
        await asyncio.wait(crowd + asked)
        assert {(await client.get(API + path)).status for path in QUESTIONS} == {200}
    assert threading.main_thread() not in stuck.threads

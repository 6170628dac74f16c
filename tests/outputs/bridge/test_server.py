"""The page's server over HTTP, without a browser."""

import asyncio
import contextlib
import socket

import aiohttp
import pytest

from tests.support import config, free_port
from tests.support.bridge import snapshot
from trawlmon.errors import UserError
from trawlmon.outputs.bridge import BridgePage
from trawlmon.quantities import Heard
from trawlmon.quantities.commands import metres

TOKEN = "open-sesame"
SET = "/api/set/target_depth_m"


@contextlib.asynccontextmanager
async def served(**web):
    """The page, a client of it, and the changes that it has passed on."""
    changes = []
    web = {"listen": f"127.0.0.1:{free_port()}", **web}
    page = BridgePage(config(web=web), lambda name, text: changes.append(metres(name, text)))
    await page.start()
    page.publish(snapshot())
    try:
        async with aiohttp.ClientSession(page.url) as client:
            yield page, client, changes
    finally:
        await page.stop()


async def test_a_slow_browser_skips_to_the_newest_snapshot():
    async with served() as (page, client, _):
        first = await (await client.get("/api/newest")).json()
        for second in range(1, 1000):
            page.publish(snapshot(second))
        news = await (await client.get(f"/api/newest?count={first['count']}")).json()
    assert (first["snapshot"]["seq"], news["snapshot"]["seq"]) == (0, 999)


async def test_an_old_snapshot_comes_with_its_age():
    async with served() as (_, client, _):
        news = await (await client.get("/api/newest?count=1")).json()
    assert news["count"] == 1
    assert news["age_s"] >= 2


async def test_a_browser_that_stops_reading_holds_up_no_other_and_no_stop():
    async with served() as (page, client, _):
        page.preload(snapshot(second) for second in range(-20_000, 0))
        url = (await client.get("/")).url
        _, stalled = await asyncio.open_connection(url.host, url.port)
        stalled.write(b"GET /api/history HTTP/1.1\r\nHost: localhost\r\n\r\n" * 10)
        for second in range(1, 20):
            page.publish(snapshot(second))
            news = await (await client.get("/api/newest")).json()
            assert news["snapshot"]["seq"] == second
    stalled.close()


async def test_raw_lines_are_few_and_printable():
    async with served() as (page, client, _):
        for number in range(500):
            page.heard(Heard(0.0, "gps", b"$%d\x00\xff" % number))
        lines = await (await client.get("/api/lines")).json()
    assert lines == {"gps": [f"${number}\\x00\\xff" for number in range(460, 500)]}


@pytest.mark.parametrize(
    ("request_", "status", "words"),
    [
        ({"json": "9000"}, 400, "from 1 to 5000"),
        ({"json": [200]}, 400, "one JSON string or number"),
        ({"json": "\ud800"}, 400, "one JSON string or number"),
        ({"data": "{", "headers": {"Content-Type": "application/json"}}, 400, "one JSON string"),
        ({"json": "1" * 5000}, 413, "size"),
        ({"data": "200"}, 415, "application/json"),
        ({"json": "200", "headers": {"Origin": "http://elsewhere.test"}}, 403, "another site"),
        ({"json": "200", "headers": {"Origin": "http://127.0.0.1:1"}}, 403, "another site"),
        ({"json": "200", "headers": {"Origin": "null"}}, 403, "another site"),
        (
            {"json": "200", "headers": {"Host": "rebound.test", "Origin": "http://rebound.test"}},
            403,
            "host_names",
        ),
    ],
)
async def test_a_refused_change_says_why_and_changes_nothing(request_, status, words):
    async with served() as (_, client, changes):
        reply = await client.post(SET, **request_)
        assert (reply.status, changes) == (status, [])
        assert words in await reply.text()


async def test_the_services_own_commands_cannot_be_sent():
    async with served() as (_, client, _):
        reply = await client.post("/api/set/recording_fault", json="x")
        assert "cannot be set" in await reply.text()


async def test_only_known_names_may_read():
    async with served(host_names=["Bridge.Ship"]) as (_, client, _):
        hosts = ["localhost:80", "[::1]:80", "bridge.ship", socket.gethostname(), "other.test", "["]
        replies = [await client.get("/api/newest", headers={"Host": host}) for host in hosts]
    assert [reply.status for reply in replies] == [200, 200, 200, 200, 403, 403]


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
async def test_once_there_is_a_token_every_change_needs_it(tmp_path, encoding):
    (tmp_path / "token").write_text(f"{TOKEN}\r\n", encoding=encoding)
    async with served(token_file=str(tmp_path / "token")) as (_, client, changes):
        for token, status in [("", 401), (TOKEN[:-1], 401), ("å", 401), (TOKEN, 204)]:
            reply = await client.post(SET, json=200, headers={"Authorization": f"Bearer {token}"})
            assert reply.status == status
        assert (await client.post("/api/set/acknowledge", json="all")).status == 401
        assert TOKEN not in await (await client.get("/api/installation")).text()
    assert changes == [200]


@pytest.mark.parametrize("text", [None, "", "tiny", "secret with spaces"])
async def test_a_bad_token_file_stops_the_start_and_is_not_quoted(tmp_path, text):
    if text is not None:
        (tmp_path / "token").write_text(text)
    with pytest.raises(UserError, match=r"web\.token_file: .*token: ") as refusal:
        async with served(token_file=str(tmp_path / "token")):
            pass
    assert not text or text not in str(refusal.value).rpartition("token: ")[2]


async def test_a_busy_port_says_what_to_do():
    with socket.create_server(("127.0.0.1", 0)) as other:
        listen = f"127.0.0.1:{other.getsockname()[1]}"
        with pytest.raises(UserError, match=f"{listen}: address already in use; stop the program"):
            async with served(listen=listen):
                pass


async def test_only_the_pages_own_files_are_served_and_none_may_be_framed():
    async with served() as (_, client, _):
        assert (await client.get("/..%2fguard.py")).status == 404
        reply = await client.get("/")
    assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]

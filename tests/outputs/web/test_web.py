"""What the server gives every route: guards, limits, a worker and downloads."""

import asyncio
import gzip
import sqlite3
import threading

import aiohttp
import pytest
from aiohttp import web

from tests.support import until
from tests.support.web import serving
from trawlmon.errors import NotFoundError, UserError
from trawlmon.outputs.web import files, requests, worker
from trawlmon.outputs.web.worker import Worker

XML = {"Content-Type": "application/xml"}


async def measure(request):
    sizes = [len(piece) async for piece in requests.body(request, "application/xml", 1_000_000)]
    return web.json_response(sizes)


def downloading(texts):
    async def handler(request):
        return await files.download(request, 'a"\r\n/å1.csv', Worker("test").pieces(texts))

    return [web.get("/", handler)]


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE"])
async def test_a_route_that_checks_nothing_is_guarded_all_the_same(tmp_path, method):
    async def careless(_):
        return web.Response(status=204)

    (tmp_path / "token").write_text("open-sesame")
    token = {"Authorization": "Bearer open-sesame"}
    async with serving([web.route(method, "/", careless)], token_file=tmp_path / "token") as client:
        tries = {}, token | {"Origin": "http://elsewhere.test"}, token
        replies = [await client.request(method, "/", headers=headers) for headers in tries]
    assert [reply.status for reply in replies] == [401, 403, 204]


@pytest.mark.parametrize(
    ("error", "status", "text"),
    [
        (UserError("<b>\ud800"), 400, "<b>?"),
        (NotFoundError("no tow 7"), 404, "no tow 7"),
        (OSError(28, "No space left"), 503, "That could not be done: No space left"),
        (sqlite3.OperationalError("locked"), 503, "That could not be done: locked"),
    ],
)
async def test_an_error_on_the_worker_is_a_refusal_in_plain_text(error, status, text):
    def fail():
        raise error

    async def handler(_):
        return await Worker("test").json(fail)

    async with serving([web.get("/", handler)]) as client:
        reply = await client.get("/")
        assert (reply.status, reply.content_type, await reply.text()) == (
            status,
            "text/plain",
            text,
        )


async def test_a_route_may_let_its_answer_be_cached_and_keeps_the_other_headers():
    async def tile(_):
        return web.Response(headers={"Cache-Control": "max-age=60"})

    async with serving([web.get("/", tile)]) as client:
        cached, missing = await client.get("/"), await client.get("/other")
    assert [r.headers["Cache-Control"] for r in (cached, missing)] == ["max-age=60", "no-store"]
    assert cached.headers["X-Content-Type-Options"] == "nosniff"


async def test_a_body_comes_in_small_pieces_up_to_its_limit_and_is_never_inflated():
    async def unannounced():
        for _ in range(11):
            yield bytes(100_000)

    async with serving([web.post("/", measure)]) as client:
        sizes = await (await client.post("/", data=bytes(1_000_000), headers=XML)).json()
        assert (sum(sizes), max(sizes) <= 65_536) == (1_000_000, True)
        for data in (bytes(1_000_001), unannounced()):
            reply = await client.post("/", data=data, headers=XML)
            assert (reply.status, "limit is 1 MB" in await reply.text()) == (413, True)
        packed = gzip.compress(bytes(5_000_000))
        reply = await client.post("/", data=packed, headers=XML | {"Content-Encoding": "gzip"})
        assert sum(await reply.json()) == len(packed)


async def test_a_sender_that_falls_silent_is_given_up(monkeypatch):
    async def unfinished():
        yield b"<"
        await asyncio.Event().wait()

    monkeypatch.setattr(requests, "SILENCE_S", 0.05)
    async with serving([web.post("/", measure)]) as client:
        assert (await client.post("/", data=unfinished(), headers=XML)).status == 408


async def test_a_swamped_worker_refuses_at_once_and_skips_those_who_left():
    one, begun, release, done = Worker("test", 2), threading.Event(), threading.Event(), []
    stuck = asyncio.create_task(one.call(lambda: (begun.set(), release.wait())))
    await until(begun.is_set)
    leaving, staying = (asyncio.create_task(one.call(done.append, name)) for name in "ab")
    await asyncio.sleep(0)
    with pytest.raises(web.HTTPServiceUnavailable):
        await one.call(done.append, "c")
    leaving.cancel()
    await asyncio.wait([leaving])
    late = asyncio.create_task(one.call(done.append, "d"))
    await asyncio.sleep(0)
    release.set()
    await asyncio.gather(stuck, staying, late)
    assert done == ["b", "d"]


async def test_an_idle_worker_lets_its_thread_go_and_starts_another(monkeypatch):
    monkeypatch.setattr(worker, "IDLE_S", 0.01)
    one = Worker("test")
    first = await one.call(threading.current_thread)
    await until(lambda: not first.is_alive())
    assert await one.call(threading.current_thread) not in (first, threading.current_thread())


async def test_a_download_is_whole_and_has_a_harmless_name():
    rows = [f"{number},å\n" for number in range(20_000)]
    async with serving(downloading(["", *rows])) as client:
        reply = await client.get("/")
        assert await reply.text() == "".join(rows)
    assert reply.headers["Content-Disposition"] == 'attachment; filename="a1.csv"'


def failing_after(characters):
    yield "x" * characters
    raise OSError("the disk has gone")


async def test_a_download_that_fails_at_once_is_refused():
    async with serving(downloading(failing_after(10))) as client:
        reply = await client.get("/")
        assert (reply.status, "Content-Disposition" in reply.headers) == (503, False)


async def test_a_download_that_fails_midway_cannot_pass_for_whole():
    async with serving(downloading(failing_after(100_000))) as client:
        with pytest.raises(aiohttp.ClientError):
            await (await client.get("/")).read()


async def test_nor_for_a_proxy_that_takes_a_closed_connection_as_the_end():
    async with serving(downloading(failing_after(100_000))) as client:
        url = (await client.head("/")).url
        reader, writer = await asyncio.open_connection(url.host, url.port)
        writer.write(b"GET / HTTP/1.0\r\nHost: localhost\r\n\r\n")
        with pytest.raises(ConnectionResetError):
            await reader.read()

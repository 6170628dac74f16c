"""A tow's report and exports, from a child process."""

import asyncio
import contextlib
import csv
import io
import json
import re
import sqlite3
import sys

import aiohttp
import psutil
import pytest

from tests.support import until
from tests.support.logbooks import made_up_tow
from tests.support.web import serving
from trawlmon.journal import JournalWriter
from trawlmon.outputs.logbook import downloads, open_logbook
from trawlmon.outputs.logbook.routes import routes
from trawlmon.quantities import Heard, Tick

TOWS = "/api/logbook/tows"
ENDLESS = "import os\nwhile True: os.write(1, bytes(9999))"
SILENT = "import time; time.sleep(200)"


@pytest.fixture
def journal(tmp_path):
    """Two tows that are both number 1, at 120 m and then at 77 m, with another between them."""
    tows = made_up_tow(1, 0, seconds=70) + made_up_tow(2, 1000, seconds=70)
    tows += made_up_tow(1, 7200, seconds=80, net_depth_m=77.0)
    with JournalWriter(tmp_path / "journal.db", 100) as writer:
        for each in tows:
            line = Heard(each.seq - 0.5, "gps", b"$SECOND,%d" % each.seq)
            writer.record([line, Tick(each.seq, each.utc_s)], each)
    return tmp_path / "journal.db"


@contextlib.asynccontextmanager
async def served(journal):
    with open_logbook(journal, wait=True) as logbook:
        async with serving(routes(logbook, None, live=False)) as client:
            yield client


@pytest.fixture
def program(monkeypatch):
    """Runs a script in place of `trawlmon`. Gives a function that lists those alive."""

    def use(script):
        monkeypatch.setattr(downloads, "PROGRAM", (sys.executable, "-c", script))

        def alive():
            with contextlib.suppress(psutil.Error):
                return [child for child in psutil.Process().children() if script in child.cmdline()]
            return alive()

        return alive

    return use


async def test_each_download_is_of_that_very_tow_although_its_number_was_used_before(journal):
    async with served(journal) as client:
        replies, texts = [], []
        for name in ("export.csv", "export.jsonl", "export.log", "report.html"):
            replies.append(await client.get(f"{TOWS}/3/{name}"))
            texts.append(await replies[-1].text())
    table, documents, log, report = texts
    assert [float(row["net_depth_m"]) for row in csv.DictReader(io.StringIO(table))] == [77] * 80
    assert [json.loads(line)["seq"] for line in documents.splitlines()] == [*range(7200, 7280)]
    heard = [int(line.rpartition(",")[2]) for line in log.splitlines() if "$SECOND" in line]
    assert heard == [*range(7200, 7280)]
    assert re.findall(r"\b(77|120)(?:\.0)?\sm\b", report)[:1] == ["77"]
    assert ("06:00" in report, "04:00" in report, "</html>" in report) == (True, False, True)
    assert [reply.content_disposition.filename for reply in replies] == [
        f"test-2026-03-01T0600-tow-1.{suffix}" for suffix in ("csv", "jsonl", "log", "html")
    ]


@pytest.mark.parametrize(
    ("table", "name", "words"),
    [("snapshots", "report.html", "tow's seconds"), ("events", "export.log", "raw lines")],
)
async def test_a_tow_whose_start_has_been_dropped_is_refused(journal, table, name, words):
    async with served(journal) as client:
        with contextlib.closing(sqlite3.connect(journal)) as db, db:
            db.execute(f"DELETE FROM {table} WHERE id <= 60")
        reply = await client.get(f"{TOWS}/1/{name}")
        assert (reply.status, words in await reply.text()) == (410, True)


@pytest.mark.parametrize(
    ("script", "status", "words"),
    [
        ("import os; os.write(2, b'trawlmon: damaged'); os._exit(2)", 400, "damaged"),
        ("raise MemoryError", 503, "That could not be done: MemoryError"),
        (
            "import os; os.kill(os.getpid(), 9)",
            503,
            "That could not be done: it ended with status -9",
        ),
    ],
)
async def test_a_command_that_fails_gives_its_reason(journal, program, script, status, words):
    program(script)
    async with served(journal) as client:
        reply = await client.get(f"{TOWS}/1/export.csv")
        assert (reply.status, await reply.text()) == (status, words)


async def test_a_command_that_dies_midway_leaves_no_file_that_looks_whole(journal, program):
    program("print('time,drag_n'); raise MemoryError")
    async with served(journal) as client:
        with pytest.raises(aiohttp.ClientError):
            await (await client.get(f"{TOWS}/1/export.csv")).read()


async def test_one_is_made_at_a_time_at_low_priority_and_only_while_wanted(journal, program):
    alive = program(SILENT)
    async with served(journal) as client:
        asked = [asyncio.create_task(client.get(f"{TOWS}/1/export.csv")) for _ in range(5)]
        assert (await next(asyncio.as_completed(asked))).status == 503
        await until(lambda: [child.nice() for child in alive()] == [19])
        assert (await client.get(TOWS)).status == 200
        assert (len(alive()), sum(task.done() for task in asked)) == (1, 1)
        for task in asked:
            task.cancel()
        await until(lambda: not alive())


async def test_a_browser_that_stops_reading_gives_up_its_turn(journal, program, monkeypatch):
    monkeypatch.setattr("trawlmon.outputs.web.files.STALLED_S", 0.2)
    program(ENDLESS)
    async with served(journal) as client:
        stalled = await client.get(f"{TOWS}/1/export.csv")
        program("print('next')")
        assert await (await client.get(f"{TOWS}/1/export.csv")).text() == "next\n"
        stalled.close()


@pytest.mark.parametrize("script", [SILENT, ENDLESS])
async def test_a_stop_kills_the_command(journal, program, script):
    alive = program(script)
    async with served(journal) as client:
        url = (await client.get(TOWS)).url
        _, browser = await asyncio.open_connection(url.host, url.port)
        browser.write(f"GET {TOWS}/1/export.csv HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        await until(alive)
    await until(lambda: not alive())
    browser.close()

import asyncio
import contextlib
import dataclasses
import email.utils
import json
import logging
import socket
import time
import weakref
from urllib.parse import parse_qs, urlsplit

import pytest
from influxdb_client import InfluxDBClient, Point
from influxdb_client.client.write_api import SYNCHRONOUS

from tests.support.journals import T0, fill
from tests.support.links import (
    ScriptedInflux,
    alarm,
    certificates,
    health,
    running,
    snapshot,
    until,
)
from trawlmon.config.outputs import InfluxConfig, ShoreConfig
from trawlmon.errors import UserError
from trawlmon.journal import JournalWriter, codec
from trawlmon.outputs import influx
from trawlmon.outputs.influx import InfluxOutput, database, load
from trawlmon.outputs.influx.database import Database, NotWrittenError
from trawlmon.outputs.influx.probe import probe


@pytest.fixture
def journal(tmp_path):
    with JournalWriter(tmp_path / "journal.db", 100) as writer:
        yield writer


@pytest.fixture
def scripted():
    with ScriptedInflux() as server:
        yield server


@contextlib.asynccontextmanager
async def sending(journal, url, kind=InfluxConfig, **keys):
    config = kind(url=url, **{"database": "trawlmon", "send_every_s": 0.1, **keys})
    output = InfluxOutput(config, "test", journal.cursor("influxdb"))
    async with running(output.run()):
        yield output


async def drained(journal):
    await until(lambda: not journal.cursor("influxdb").backlog(), "the backlog to drain", 90)


def seconds(influxdb, **options):
    return [row["time"] - T0 for row in influxdb.query("SELECT * FROM trawl", **options)]


async def test_a_batch_of_snapshots_is_never_in_memory_at_once(scripted, journal, monkeypatch):
    alive, counts, decode = weakref.WeakSet(), [], codec.decode_snapshot

    class Values(dict):
        __hash__ = object.__hash__

    def counted(data):
        decoded, health = decode(data)
        alive.add(values := Values(decoded.values))
        counts.append(len(alive))
        return dataclasses.replace(decoded, values=values), health

    fill(journal, range(300))
    monkeypatch.setattr(codec, "decode_snapshot", counted)
    async with sending(journal, scripted.url):
        await drained(journal)
    assert len(counts) >= 300
    assert max(counts) < 10


async def test_an_outage_and_a_hang_leave_no_gap(influxdb, journal, monkeypatch, caplog):
    caplog.set_level(logging.INFO)
    monkeypatch.setattr(database, "TIMEOUT_S", 2)
    async with sending(journal, influxdb.url) as output:
        fill(journal, range(10))
        await drained(journal)
        influxdb.stop(kill=True)
        fill(journal, range(10, 1000))
        await until(lambda: "connection refused" in output.problem, "the outage")
        influxdb.start()
        await drained(journal)
        influxdb.pause()
        journal.record([], snapshot(1000), health=health(1000))
        await until(lambda: "no answer" in output.problem, "the hang")
        influxdb.resume()
        await drained(journal)
        assert output.problem == ""
    assert seconds(influxdb) == list(range(1001))
    assert len(influxdb.query("SELECT * FROM trawl_health")) == 1
    assert caplog.text.count("connection refused") == 1


async def test_a_restart_carries_on_the_marks_and_a_stop_sends_the_rest(influxdb, tmp_path):
    influxdb.query("CREATE DATABASE trawlmon")
    runs = [snapshot(0), snapshot(1, alarms=[alarm(1)])], [snapshot(9, "unknown")]
    for snapshots in (*runs, [snapshot(10), snapshot(11), snapshot(12, "steaming")]):
        with JournalWriter(tmp_path / "journal.db", 100) as journal:
            async with sending(journal, influxdb.url, ShoreConfig, send_every_s=300):
                await asyncio.sleep(0)
                for each in snapshots:
                    journal.record([], each)
    marks = influxdb.query("SELECT event FROM trawl_alarm; SELECT event FROM trawl_tow")
    assert [(row["time"] - T0, row["event"]) for row in marks] == [
        (1, "raised"),
        (9, "cleared"),
        (0, "start"),
        (11, "end"),
    ]


async def test_a_long_refusal_with_a_restart_loses_only_what_the_cap_counts(scripted, tmp_path):
    scripted.reply = 503, {}, ""
    total = 16_000
    for half in (range(total // 2), range(total // 2, total)):
        with JournalWriter(tmp_path / "journal.db", 1) as journal:
            async with sending(journal, scripted.url) as output:
                await asyncio.to_thread(fill, journal, half, lines=0)
                await until(lambda o=output: "503" in o.problem, "the report")
    assert (tmp_path / "journal.db").stat().st_size <= 1e6
    scripted.reply = 204, {}, ""
    with JournalWriter(tmp_path / "journal.db", 1) as journal:
        async with sending(journal, scripted.url):
            await drained(journal)
        assert 0 < journal.dropped < total
        assert scripted.stored_times() == list(range(T0 + journal.dropped, T0 + total))
    # All that is ever in memory is one batch.
    assert max(len(request.lines) for request in scripted.requests) <= influx.BATCH + 1


@pytest.mark.parametrize("status", [400, 422])
async def test_a_refused_batch_is_set_aside_and_the_rest_goes_on(scripted, journal, status, caplog):
    refusal = status, {}, json.dumps({"code": "invalid", "message": "unable to parse"})
    scripted.reply = lambda *_: (204, {}, "") if scripted.requests else refusal
    fill(journal, range(influx.BATCH + 5))
    async with sending(journal, scripted.url):
        await drained(journal)
    assert scripted.stored_times() == [T0 + influx.BATCH + n for n in range(5)]
    assert f"set aside: HTTP {status} (unable to parse)" in caplog.text


async def test_a_real_type_conflict_does_not_block_the_queue(influxdb, journal, caplog):
    with contextlib.closing(Database(InfluxConfig(**influxdb.section))) as other:
        other.write([f'trawl,vessel=other roll_deg="text" {T0 - 1}'])
    journal.record([], snapshot(0, roll_deg=1.0))
    async with sending(journal, influxdb.url):
        await drained(journal)
        journal.record([], snapshot(1))
        await drained(journal)
    assert seconds(influxdb) == [-1, 1]
    assert "field type conflict" in caplog.text


@pytest.mark.parametrize(
    ("status", "body", "words"),
    [
        (401, '{"message": "bad token sesame\\u001b[2J"}', "(bad token *** [2J); check the login"),
        (403, "", "right to write"),
        (404, '{"message": "bucket not found"}', "create the database or bucket"),
        (429, "", "busy"),
        (500, "[]", "failing"),
        (503, "", "failing"),
        (302, "", "url"),
        (200, "<html>Buy more satellite data</html>", "a web page"),
        (400, "Client sent an HTTP request to an HTTPS server.", "url"),
    ],
)
async def test_other_replies_keep_the_data_and_give_the_cause(
    scripted, journal, tmp_path, caplog, status, body, words
):
    (tmp_path / "token").write_text("sesame\n")
    scripted.reply = status, {}, body
    journal.record([], snapshot(0, alarms=[alarm()]))
    v2 = {"database": None, "org": "o", "bucket": "b", "token_file": tmp_path / "token"}
    async with sending(journal, scripted.url, **v2) as output:
        await until(lambda: len(scripted.requests) > 1, "a second attempt")
        assert f"HTTP {status}" in output.problem
        assert words in output.problem
        scripted.reply = 204, {}, ""
        await drained(journal)
    assert scripted.requests[-1].lines == scripted.requests[0].lines
    assert scripted.stored_times() == [T0]
    assert "sesame" not in caplog.text


async def test_retry_after_is_honoured(scripted, journal):
    asked = []

    def reply(*_):
        asked.append(time.monotonic())
        return (204, {}, "") if scripted.requests else (429, {"Retry-After": 2}, "")

    scripted.reply = reply
    fill(journal, [0])
    async with sending(journal, scripted.url):
        await drained(journal)
    assert asked[1] - asked[0] >= 2


def test_retry_after_may_be_a_date_or_nonsense(scripted):
    soon = email.utils.formatdate(time.time() + 1000, usegmt=True)
    for header, low_s, high_s in [(soon, 900, 1000), ("9" * 400, 3600, 3600), ("nan", 0, 0)]:
        scripted.reply = 503, {"Retry-After": header}, ""
        with pytest.raises(NotWrittenError) as caught:
            Database(InfluxConfig(url=scripted.url, database="d")).write(["x v=1"])
        assert low_s <= caught.value.retry_after_s <= high_s


async def test_a_batch_that_is_too_large_is_split(influxdb, journal):
    influxdb.extra = "max-body-size = 4000"
    influxdb.restart()
    fill(journal, range(200))
    async with sending(journal, influxdb.url):
        await drained(journal)
    assert seconds(influxdb) == list(range(200))


async def test_a_server_that_trickles_is_cut_off(journal, monkeypatch):
    monkeypatch.setattr(influx, "DEADLINE_S", 0.5)
    fill(journal, [0])
    with socket.create_server(("127.0.0.1", 0)) as server:
        async with sending(journal, f"http://127.0.0.1:{server.getsockname()[1]}") as output:
            client, _ = await asyncio.to_thread(server.accept)
            with client, contextlib.suppress(OSError):
                for _ in range(600):
                    client.send(b"H")
                    await asyncio.sleep(0.05)
            await until(lambda: output.problem, "the report", 5)
    assert journal.cursor("influxdb").backlog() == 1


def test_the_v2_request_is_the_one_that_the_official_client_makes(scripted, tmp_path):
    (tmp_path / "token").write_text("sesame==\n")
    url, names = f"{scripted.url}/proxied", {"org": "North & South", "bucket": "tows/2027"}
    values = {"drag_n": 124300.0, "speed_water_mps": 2.01}
    config = InfluxConfig(url=url, token_file=tmp_path / "token", gzip=True, **names)
    load(config, [snapshot(0, "steaming", **values)])
    with InfluxDBClient(url, "sesame==", enable_gzip=True) as client:
        fields = {**values, "phase": "steaming", "tow": 1}
        record = {"measurement": "trawl", "tags": {"vessel": "test"}, "fields": fields, "time": T0}
        point = Point.from_dict(record, "s")
        client.write_api(SYNCHRONOUS).write(record=point, write_precision="s", **names)

    def essence(request):
        parts, (line,) = urlsplit(request.path), request.lines
        series, fields, stamp = line.split()
        headers = [request.headers[name] for name in ("Authorization", "Content-Encoding")]
        return parts.path, parse_qs(parts.query), headers, series, set(fields.split(",")), stamp

    ours, official = map(essence, scripted.requests)
    assert ours == official


async def test_tls_and_a_login_on_the_real_server(influxdb, journal, tmp_path, caplog):
    influxdb.query("CREATE USER root WITH PASSWORD 'r' WITH ALL PRIVILEGES")
    influxdb.query("CREATE DATABASE trawlmon; CREATE USER ship WITH PASSWORD 'sesame'")
    influxdb.query("GRANT WRITE ON trawlmon TO ship; CREATE USER guest WITH PASSWORD 'sesame'")
    tls, secret = certificates(tmp_path / "tls"), tmp_path / "password"
    influxdb.require_tls_and_logins(tls)
    url = influxdb.url
    keys = {"username": "ship", "password_file": secret, "ca_file": tls / "ca.pem"}
    secret.write_text("sesame")
    good = {"url": url, "database": "trawlmon", **keys}
    assert probe(InfluxConfig(**good)).startswith("InfluxDB 1.")
    for change, words in [
        ({"ca_file": None}, "not trusted"),
        ({"username": "guest"}, "HTTP 403"),
        ({"url": url.replace("https", "http"), "ca_file": None}, "url"),
    ]:
        with pytest.raises(UserError, match=words):
            probe(InfluxConfig(**good | change))
    fill(journal, range(3))
    secret.write_text("sesame-old")
    async with sending(journal, url, **keys) as output:
        await until(lambda: "HTTP 401" in output.problem, "the refusal")
        secret.write_text("sesame")
        await drained(journal)
    assert seconds(influxdb, login=("root", "r")) == [0, 1, 2]
    assert "sesame" not in caplog.text


def test_the_probe_stores_nothing(influxdb):
    config = InfluxConfig(**influxdb.section)
    assert "will make the database" in probe(config)
    assert influxdb.query("SHOW DATABASES") == []
    influxdb.query("CREATE DATABASE trawlmon")
    assert "takes writes" in probe(config)
    assert influxdb.query("SHOW MEASUREMENTS") == []
    with pytest.raises(UserError, match="use database"):
        probe(InfluxConfig(url=influxdb.url, org="o", bucket="b"))
    influxdb.stop()
    with pytest.raises(UserError, match="connection refused"):
        probe(config)
    with pytest.raises(OSError, match="connection refused"):
        load(config, [snapshot()])


def test_the_probe_suggests_a_bucket(scripted):
    buckets = json.dumps({"buckets": [{"name": "trawl", "retentionRules": []}]})
    replies = {
        "/api/v2/write": (404, {}, '{"message": "bucket not found"}'),
        "/ping": (204, {"X-Influxdb-Version": "v2.7.0"}, ""),
        "/api/v2/buckets": (200, {}, buckets),
    }
    scripted.reply = lambda _, path: replies[urlsplit(path).path]
    with pytest.raises(UserError, match="did you mean trawl"):
        probe(InfluxConfig(url=scripted.url, org="o", bucket="trawel"))

"""Tows and snags, from a real logbook to real Mosquitto and InfluxDB."""

import asyncio
import contextlib
import dataclasses
import json
import signal
import time

import pytest

from tests.support import wait_for
from tests.support.daemon import Daemon
from tests.support.links import ScriptedInflux, running, until
from tests.support.logbooks import made_up_tow
from tests.support.news import COD, PRICED, logbook_of, two_tows
from tests.support.trips import T0, stretch, write_journal
from trawlmon.config.outputs import InfluxConfig, MqttConfig
from trawlmon.journal import JournalWriter
from trawlmon.outputs.influx import InfluxOutput, load
from trawlmon.outputs.logbook import open_logbook
from trawlmon.outputs.mqtt import MqttOutput, summaries
from trawlmon.outputs.news import NewsCursor
from trawlmon.service.retelling import Retelling

DAY_S = 86_400
AWKWARD = 'a "b" \\ c,d=e\nx,vessel=y f=1 ø\\'


@pytest.fixture
def logbook(tmp_path):
    with logbook_of(tmp_path, two_tows()) as book:
        yield book


@contextlib.asynccontextmanager
async def to_influxdb(logbook, url):
    with JournalWriter(None, 1) as no_seconds:
        section = InfluxConfig(url=url, database="trawlmon", send_every_s=0.1)
        news = NewsCursor(logbook, "influxdb")
        output = InfluxOutput(section, "test", no_seconds.cursor("influxdb"), news)
        async with running(output.run()):
            yield output


@contextlib.asynccontextmanager
async def to_mqtt(logbook, url, after_s=2000):
    output = MqttOutput(MqttConfig(url=url), "test", None, NewsCursor(logbook, "mqtt"))

    async def tick():
        while True:
            output.publish(*stretch(after_s, 1))
            await asyncio.sleep(0.05)

    async with running(tick()), running(output.run()):
        yield output


async def sent(logbook, output):
    await until(lambda: not logbook.news(output), "the news to be sent")


def told(display, topic, key="tow"):
    return [json.loads(text)[key] for text in display.texts(f"test/{topic}")]


async def test_influxdb_has_each_tow_once_through_an_outage_and_corrections(logbook, influxdb):
    def rows(*fields):
        found = influxdb.query("SELECT * FROM trawl_summary")
        return [tuple(row.get(name) for name in fields) for row in found]

    influxdb.stop()
    async with to_influxdb(logbook, influxdb.url) as output:
        await until(lambda: output.problem, "the outage")
        influxdb.start()
        await sent(logbook, "influxdb")
        await until(lambda: not output.problem, "the problem to go")
        assert rows("time", "tow", "gear", "drag_standard_n", "fuel_m3", "cost", "catch_kg") == [
            (T0, 1, "default", 60_000, 0.015, 12, None),
            (T0 + 1000, 2, "default", 60_000, 0.015, 12, None),
        ]
        (snag,) = influxdb.query("SELECT * FROM trawl_snag")
        assert (snag["tow"], snag["latitude_deg"], snag["longitude_deg"]) == (2, 60.25, -3.5)

        logbook.enter(1, COD | {"gear": AWKWARD, "note": AWKWARD})
        logbook.change_mark(logbook.marks()[0]["id"], {"name": AWKWARD, "latitude_deg": 61})
        await sent(logbook, "influxdb")
        one_line = AWKWARD.replace("\n", " ")
        assert rows("gear", "note", "catch", "catch_kg", "fuel_per_catch_m3_kg") == [
            (one_line.replace("\\", "/"), one_line, "cod 20 kg, hake 10 kg", 30, 0.0005),
            ("default", None, None, None, None),
        ]
        (snag,) = influxdb.query("SELECT * FROM trawl_snag")
        assert (snag["name"], snag["latitude_deg"]) == (one_line, 61)

        logbook.enter(1, {"catch": [], "note": ""})
        await sent(logbook, "influxdb")
        assert rows("note", "catch", "catch_kg", "fuel_per_catch_m3_kg")[0] == ("", "", 0, 0)
    assert len(influxdb.query("SHOW SERIES")) == 2
    types = influxdb.query("SHOW FIELD KEYS")
    assert {row["fieldKey"] for row in types if row["fieldType"] == "integer"} == {"tow", "trip"}


async def test_tows_past_the_retention_period_do_not_hold_up_the_rest(tmp_path, influxdb, caplog):
    influxdb.query("CREATE DATABASE trawlmon WITH DURATION 30d")
    today_s = int(time.time()) - T0
    starts = [today_s - 90 * DAY_S + 100 * n for n in range(60)] + [today_s - 1000]
    tows = [s for n, at in enumerate(starts, 1) for s in made_up_tow(n, at, seconds=2)]
    with logbook_of(tmp_path, tows) as logbook:
        async with to_influxdb(logbook, influxdb.url) as output:
            await sent(logbook, "influxdb")
    assert [row["tow"] for row in influxdb.query("SELECT tow FROM trawl_summary")] == [61]
    assert "retention" in caplog.text
    assert not output.problem


async def test_a_server_that_refuses_a_whole_batch_for_one_tow_gets_the_others(logbook):
    with ScriptedInflux() as server:
        server.reply = lambda lines, _: (422 if "tow=1i" in lines[0] else 204, {}, "")
        async with to_influxdb(logbook, server.url):
            await sent(logbook, "influxdb")
    stored = [line for each in server.requests if each.status == 204 for line in each.lines]
    assert [line.split(",")[0] for line in stored] == ["trawl_snag", "trawl_summary"]


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(summaries, "LOOK_EVERY_S", 0.05)


@pytest.mark.usefixtures("quick")
async def test_mqtt_has_each_tow_after_an_outage_and_retains_only_the_latest(logbook, mosquitto):
    mosquitto.stop()
    async with to_mqtt(logbook, mosquitto.url) as output:
        await until(lambda: output.problem, "the outage")
    mosquitto.start()
    display = mosquitto.subscribe()
    async with to_mqtt(logbook, mosquitto.url):
        await sent(logbook, "mqtt")
        logbook.enter(1, COD | {"note": AWKWARD})
        await until(lambda: len(display.texts("tow")) == 3, "the catch")
    assert told(display, "tow") == [1, 2, 1]
    assert json.loads(display.last("tow")) == logbook.tow(1)
    assert told(display, "snag", "latitude_deg") == [60.25]
    retained = mosquitto.retained()
    assert json.loads(retained["trawlmon/test/tow"])["tow"] == 2
    assert "trawlmon/test/snag" not in retained


@pytest.mark.usefixtures("quick")
async def test_mqtt_passes_over_old_tows_but_not_a_new_entry_for_one(logbook, mosquitto):
    display = mosquitto.subscribe()
    logbook._now = lambda: T0 + 8 * DAY_S
    logbook.enter(1, COD)
    async with to_mqtt(logbook, mosquitto.url, after_s=8 * DAY_S):
        await until(lambda: display.last("tow"), "the entry")
        await sent(logbook, "mqtt")
    assert (told(display, "tow"), told(display, "snag")) == ([1], [])


async def test_a_topic_that_the_acl_lacks_waits_and_live_values_go_on(logbook, mosquitto, tmp_path):
    acl, allowed = tmp_path / "acl", ("status", "alarms", "state")
    acl.write_text("topic read #\n" + "".join(f"topic trawlmon/test/{t}\n" for t in allowed))
    mosquitto.extra = f"acl_file {acl}"
    mosquitto.restart()
    display = mosquitto.subscribe()
    async with to_mqtt(logbook, mosquitto.url) as output:
        await until(lambda: "may not publish to trawlmon/test/tow" in output.problem, "refusal")
        await until(lambda: len(display.snapshots()) > 10, "live values")
        assert display.texts("status") == ["online"]
        acl.write_text("topic trawlmon/#\n")
        mosquitto.process.send_signal(signal.SIGHUP)  # it reads the ACL again
        await until(lambda: told(display, "tow") == [1, 2] and not output.problem, "the tows")


def test_the_daemon_sends_an_old_journals_tows_and_none_again_after_a_restart(
    tmp_path, mosquitto, influxdb
):
    earlier_s = int(time.time()) - T0 - DAY_S
    write_journal(tmp_path / "journal.db", made_up_tow(1, earlier_s, seconds=5))
    display = mosquitto.subscribe()
    sections = {"mqtt": {"url": mosquitto.url}, "shore": influxdb.section | {"send_every_s": 0.1}}
    with Daemon(tmp_path, **sections) as daemon:
        wait_for(lambda: display.last("tow"), "the tow")
        wait_for(lambda: influxdb.query("SELECT tow FROM trawl_summary"), "its point")
        daemon.stop()
        with open_logbook(daemon.journal, wait=True) as logbook:
            logbook.enter(1, COD)
        daemon.start()
        wait_for(lambda: influxdb.query("SELECT catch_kg FROM trawl_summary"), "the catch")
        wait_for(lambda: told(display, "tow", "catch_kg")[-1], "the catch")
    assert told(display, "tow", "catch_kg") == [None, 30]


def test_a_replay_keeps_the_journals_start_and_entries_so_that_no_tow_counts_twice(
    logbook, influxdb
):
    logbook.enter(1, COD | {"gear": "new doors"})
    # As another config might: the tows begin later, with less drag.
    again = [
        dataclasses.replace(each, values=each.values | {"drag_standard_n": 50_000})
        for each in two_tows()
        if each.seq % 1000 >= 10
    ]
    retelling = Retelling(PRICED, [str(logbook.path)])
    load(InfluxConfig(**influxdb.section), retelling.follow(again), NewsCursor(retelling, ""))
    rows = influxdb.query("SELECT gear, catch_kg, drag_standard_n FROM trawl_summary")
    assert [tuple(row.values()) for row in rows] == [
        (T0, "new doors", 30, 50_000),
        (T0 + 1000, "default", None, 50_000),
    ]
    assert len(influxdb.query("SELECT tow FROM trawl_snag")) == 1

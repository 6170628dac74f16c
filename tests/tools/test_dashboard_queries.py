"""Every query of every dashboard returns data, from a simulated trip in real InfluxDB.

The trip goes the daemon's way: decoders, monitor, journal, cursor and the InfluxDB output.
"""

import asyncio
import contextlib
import dataclasses
import re

import pytest

import trawlsim
from tests.support import config, wait_for
from tests.support.grafana import NAMES, Opened, panels
from tests.support.logbooks import made_up_tow
from tests.support.news import COD, SNAG_AT, logbook_of, write_news
from tests.support.servers import InfluxDB
from tests.support.trips import T0, alarm, record_simulation, stretch
from trawlmon.journal import JournalWriter
from trawlmon.outputs.influx import InfluxOutput, load
from trawlmon.outputs.logbook import open_logbook
from trawlmon.outputs.news import NewsCursor
from trawlmon.quantities import QUANTITIES, iso_time
from trawlmon.quantities.health import Health, InputHealth
from trawlsim import Event, Fault

TWO_TOWS = dataclasses.replace(
    trawlsim.load("trip"),
    duration_s=1900,
    events=(
        Event(30, {"helm.pitch_pct": 30}, 20),
        Event(100, {"helm.warp_m": 150, "helm.pitch_pct": 78}, 0),
        Event(700, {"helm.warp_m": 0, "helm.pitch_pct": 55}, 0),
        Event(1150, {"helm.warp_m": 200, "helm.pitch_pct": 78}, 0),
    ),
    faults=(Fault("silence", 1600, 60, on="winch"),),
)


async def send(section, vessel, cursor, news):
    task = asyncio.create_task(InfluxOutput(section, vessel, cursor, news).run())
    await asyncio.to_thread(wait_for, lambda: not cursor.backlog(), "the trip to be written", 120)
    task.cancel()
    with contextlib.suppress(asyncio.CancelledError):
        await task


def add_what_the_trip_lacks(server, folder, now_s):
    """Another ship, on the bottom, with a price, a catch and a snag."""
    more = {"bottom_contact_pct": 100, "bottom_time_s": 9, "fuel_cost_per_s": 0.04, **SNAG_AT}
    more |= {"drag_trend_pct": 1.0, "alarms": [alarm()._replace(since=iso_time(now_s - 900))]}
    snapshots = made_up_tow(1, now_s - T0 - 900, **more)
    snapshots += made_up_tow(2, now_s - T0 - 299, **more)[:300]
    snapshots = [dataclasses.replace(each, vessel="zeta") for each in snapshots]
    load(config(influxdb=server.section).influxdb, snapshots)
    with logbook_of(folder, [*snapshots, *stretch(now_s - T0 + 1, 30, "steaming", 2)]) as logbook:
        logbook.enter(2, COD)
        write_news(server, logbook, "zeta")


@pytest.fixture(scope="module")
def open_board(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trip")
    with InfluxDB(folder / "influxdb") as server:
        with JournalWriter(folder / "journal.db", 100) as journal:
            last = record_simulation(TWO_TOWS, journal)
        with (
            open_logbook(folder / "journal.db", read_only=True, wait=True) as logbook,
            JournalWriter(folder / "journal.db", 100) as journal,
        ):
            cursors = journal.cursor("influxdb"), NewsCursor(logbook, "influxdb")
            asyncio.run(send(config(influxdb=server.section).influxdb, last.vessel, *cursors))
        add_what_the_trip_lacks(server, folder, last.utc_s)
        yield lambda name, **picked: Opened(name, server, last.utc_s, **picked)


def has_data(rows):
    tags = {"time", "vessel", "input"}
    return any(value is not None for row in rows for key, value in row.items() if key not in tags)


def test_every_query_returns_data(open_board):
    empty = []
    for name in NAMES:
        opened = open_board(name)  # runs the pickers' queries, and fails if one is empty
        queries = [(p["title"], target["query"]) for p in panels(name) for target in p["targets"]]
        queries += [(a["name"], a["target"]["query"]) for a in opened.board["annotations"]["list"]]
        ships = opened, open_board(name, vessel="zeta")
        empty += [
            (name, t) for t, query in queries if not any(has_data(s.rows(query)) for s in ships)
        ]
    assert not empty

    review = open_board("review")
    assert [name[:5] for name in review.options["tow"]] == ["Tow 2", "Tow 1"]
    plotted = 0
    for expression in review.options["quantity"]:
        review.values["quantity"] = expression
        plotted += has_data(review.panel("${quantity:text}"))
    last = review.rows('SELECT last(*) FROM "trawl" WHERE "tow" = 2 AND "vessel" != \'zeta\'')[0]
    assert plotted == sum(last.get(f"last_{name}") is not None for name in QUANTITIES)


def test_the_winchs_silence_is_one_mark(open_board):
    review = open_board("review")
    (warnings,) = [a for a in review.board["annotations"]["list"] if a["name"] == "Warnings"]
    lost = [row["id"] for row in review.rows(warnings["query"]) if row["id"].endswith("_lost")]
    assert lost == ["input_lost"]
    assert review.rows("SELECT text FROM trawl_alarm WHERE part_of = 'input_lost'")


@pytest.mark.parametrize("name", NAMES)
def test_every_field_that_a_panel_reads_is_one_that_is_written(name, open_board):
    """InfluxDB answers a misspelt field with nulls, which a query's other columns would hide."""
    written = {*QUANTITIES, *Health.__annotations__, *InputHealth.__annotations__, "part_of"}
    written |= {row["fieldKey"] for row in open_board(name).rows("SHOW FIELD KEYS")}
    for panel in panels(name):
        read = re.findall(r'"([a-z]+_\w+)"', panel["targets"][0]["query"])
        assert {field for field in read if not field.startswith("trawl_")} <= written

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
from tests.support.servers import InfluxDB
from tests.support.trips import record_simulation
from trawlmon.journal import JournalWriter
from trawlmon.outputs.influx import InfluxOutput
from trawlmon.quantities import QUANTITIES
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


async def send(section, vessel, cursor):
    task = asyncio.create_task(InfluxOutput(section, vessel, cursor).run())
    await asyncio.to_thread(wait_for, lambda: not cursor.backlog(), "the trip to be written", 120)
    task.cancel()
    with contextlib.suppress(asyncio.CancelledError):
        await task


@pytest.fixture(scope="module")
def open_board(tmp_path_factory):
    with (
        InfluxDB(tmp_path_factory.mktemp("influxdb")) as server,
        JournalWriter(None, 100) as journal,
    ):
        cursor = journal.cursor("influxdb")
        last = record_simulation(TWO_TOWS, journal)
        asyncio.run(send(config(influxdb=server.section).influxdb, last.vessel, cursor))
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
        empty += [(name, title) for title, query in queries if not has_data(opened.rows(query))]
    assert not empty

    review = open_board("review")
    assert [name[:5] for name in review.options["tow"]] == ["Tow 2", "Tow 1"]
    plotted = 0
    for expression in review.options["quantity"]:
        review.values["quantity"] = expression
        plotted += has_data(review.panel("${quantity:text}"))
    last = review.rows('SELECT last(*) FROM "trawl" WHERE "tow" = 2')[0]
    assert plotted == sum(last.get(f"last_{name}") is not None for name in QUANTITIES)


@pytest.mark.parametrize("name", NAMES)
def test_every_field_that_a_panel_reads_is_one_that_is_written(name):
    """InfluxDB answers a misspelt field with nulls, which a query's other columns would hide."""
    written = {*QUANTITIES, *Health.__annotations__, *InputHealth.__annotations__}
    for panel in panels(name):
        read = re.findall(r'"([a-z]+_\w+)"', panel["targets"][0]["query"])
        assert {field for field in read if not field.startswith("trawl_")} <= written

"""The dashboards show the right numbers, on real InfluxDB holding made-up tows."""

import re
from dataclasses import replace
from itertools import combinations

import pytest

from tests.support import config
from tests.support.grafana import FOLDER, NAMES, Opened, board, panels
from tests.support.logbooks import made_up_tow
from tests.support.news import COD, SNAG_AT, logbook_of, write_news
from tests.support.servers import InfluxDB
from tests.support.trips import T0, alarm, stretch
from tools.dashboards import files
from trawlmon.outputs.influx import load
from trawlmon.quantities import QUANTITIES

KNOT, TONNE = 1852 / 3600, 9806.65
FIRST = "Tow 1 start, 2026-03-01 04:01:40"
MONTH_S = 30 * 86_400
END_S = T0 + 4000


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    steady = {"speed_ground_mps": 4 * KNOT, "fuel_rate_m3_s": 1e-4}
    first_log = [
        *stretch(0, 100, "steaming", 0, **steady),
        *stretch(100, 100, "shooting", net_depth_m=20, drag_n=TONNE, **steady),
        *stretch(200, 400, net_depth_m=100, drag_n=10 * TONNE, alarms=[alarm()], **steady),
        *stretch(600, 200, net_depth_m=None, drag_n=10 * TONNE, **steady),
        *stretch(800, 201, net_depth_m=100, drag_n=10 * TONNE, **steady),
        *stretch(1001, 199, "steaming", net_depth_m=0, **steady),
        *stretch(1200, 300, tow=2, net_depth_m=300, drag_n=20 * TONNE),
    ]
    # Another log, in which the numbers start again. The depth is lost for its last three seconds.
    second_log = [
        stretch(s, 1, net_depth_m=500 if s < 3998 else None, heading_deg=(359, 1)[s % 2])[0]
        for s in range(3000, 4001)
    ]
    other_ship = [replace(s, vessel="zeta") for s in stretch(0, 2000, net_depth_m=900)]
    with InfluxDB(tmp_path_factory.mktemp("influxdb")) as server:
        for snapshots in (first_log, second_log, other_ship):
            load(config(influxdb=server.section).influxdb, snapshots)
        yield server


def test_the_committed_dashboards_are_current():
    committed = {path: path.read_text(encoding="utf-8") for path in FOLDER.iterdir()}
    assert committed == files(), "run `python -m tools.dashboards`"
    assert len(committed) == len(NAMES)


def test_the_picker_lists_the_ships_tows_newest_first(database):
    assert Opened("review", database, END_S).options["tow"] == [
        "Tow 1 start, 2026-03-01 04:50:00",
        "Tow 2 start, 2026-03-01 04:20:00",
        FIRST,
    ]


def test_a_picked_tow_is_shown_whole_and_alone_though_far_outside_the_time_range(database):
    review = Opened("review", database, END_S + MONTH_S, tow=FIRST)
    assert review.figure("Duration") == 900
    assert review.figure("Distance at the mean speed") == pytest.approx(1.0)
    assert review.figure("Mean depth, towing") == 100
    assert review.figure("Mean drag, towing") == pytest.approx(10)
    assert review.figure("Fuel at the mean rate") == pytest.approx(90)
    depths = review.panel("Net depth")
    assert (depths[0]["time"], depths[-1]["time"]) == (T0 + 100, T0 + 1000)
    assert {row["Net depth"] for row in depths} == {20, 100, None}
    (known,) = review.panel("Share of the tow's snapshots with a value")
    assert known["Net depth"] == pytest.approx(100 * 701 / 901)
    assert [row["event"] for row in review.panel("Alarms")] == ["cleared", "raised"]
    zoom = review.fill(review.board["links"][0]["url"])
    assert zoom == f"/d/trawlmon-review?from={T0 + 100}000&to={T0 + 1000}000"


def test_a_tow_under_way_runs_to_its_newest_snapshot(database):
    load(
        config(influxdb=database.section).influxdb,
        [replace(s, vessel="underway") for s in stretch(0, 61, net_depth_m=50)],
    )
    database.query(f"DELETE FROM trawl_tow WHERE vessel = 'underway' AND time > {T0}s")
    assert Opened("review", database, END_S, vessel="underway").figure("Duration") == 60


def test_gears_are_compared_like_with_like_and_a_renamed_tow_counts_once(database, tmp_path):
    tonnes = [("old", 6.0), ("old", 6.6), ("old", 7.2), ("old", 5.1), ("the 'new'", 5.1)]
    snapshots = [
        each
        for n, (gear, drag) in enumerate(tonnes, 1)
        for each in made_up_tow(n, 500 * n, gear=gear, standard_n=drag * TONNE, seconds=100)
    ]
    faster = {"standard_speed_mps": 4 * KNOT, "alarms": [alarm()], **SNAG_AT}
    snapshots += made_up_tow(6, 3000, gear="old", seconds=100, **faster)
    with logbook_of(tmp_path, snapshots, "gears") as logbook:
        write_news(database, logbook, "gears")
        logbook.enter(1, COD)
        logbook.enter(2, {"catch": [{"species": "cod", "mass_kg": 70}]})
        logbook.enter(3, {"catch": []})
        logbook.enter(4, {"gear": "the 'new'"})
        write_news(database, logbook, "gears")

    def opened(**picked):
        return Opened("gears", database, END_S, vessel="gears", **picked)

    usual, other = opened().options["basis"]
    assert (usual[:6], other[:4]) == ("3.5 kn", "4 kn")
    old, new = (opened(basis=usual, gear=name) for name in ("old", "the 'new'"))
    assert (old.figure("Tows"), new.figure("Tows")) == (3, 2)
    assert old.figure("Mean standard drag") == pytest.approx(6.6, rel=1e-5)
    assert old.figure("Scatter of the tows") == pytest.approx(0.6, rel=1e-4)
    assert old.figure("Standard error") == pytest.approx(0.6 / 3**0.5, rel=1e-4)
    # 180 L/h for 60 kN; and two tows of 5 L each landed 100 kg.
    assert new.figure("Fuel at this speed") == pytest.approx(180 * 5.1 * TONNE / 6e4, rel=1e-5)
    assert old.figure("Fuel for each kg") == pytest.approx(0.1)
    assert new.figure("Fuel for each kg") is None
    alone = opened(basis=other)
    assert [alone.figure(t) for t in ("Tows", "Scatter of the tows", "Standard error")] == [
        1,
        None,
        None,
    ]
    first = old.panel("Every tow")[-1]
    assert len(old.panel("Every tow")) == 6
    assert [first[name] for name in ("Fuel", "Cost", "Catch")] == pytest.approx([5, 4, 30])
    (snag,) = old.panel("Where the gear came fast")
    assert (snag["latitude"], snag["longitude"]) == (60.25, -3.5)


def test_a_pulled_cable_is_one_mark_until_a_part_is_left_alone(database):
    cable, length, tension = (
        alarm(name, "warning") for name in ("input_lost", "warp_length_lost", "warp_tension_lost")
    )
    parts = [each._replace(part_of="input_lost") for each in (length, tension)]
    story = [[], [cable, *parts], [cable, *parts, alarm()], [length], []]
    snapshots = [stretch(s, 1, alarms=alarms)[0] for s, alarms in enumerate(story)]
    load(config(influxdb=database.section).influxdb, [replace(s, vessel="z") for s in snapshots])
    review = Opened("review", database, END_S, vessel="z")
    marks = {
        each["name"]: [(row["time"] - T0, row.get("id")) for row in review.rows(each["query"])]
        for each in review.board["annotations"]["list"]
    }
    assert marks["Warnings"] == [(1, "input_lost"), (3, "warp_length_lost")]
    assert marks["Alarms"] == [(2, "snag")]


def test_a_lost_value_is_a_gap(database):
    rows = Opened("review", database, END_S, tow=FIRST).panel("Net depth")
    gap = [row["time"] - T0 for row in rows if row["Net depth"] is None]
    assert gap == list(range(600, 800, 10))


def test_a_heading_that_swings_about_north_stays_north(database):
    rows = Opened("review", database, END_S).panel("Heading and wind")
    assert {row["Heading, true"] for row in rows} <= {359, 1}


def test_a_live_figure_is_gone_with_its_value_and_with_the_snapshots(database):
    live = Opened("live", database, END_S)
    assert (live.figure("Phase"), live.figure("Net depth")) == ("towing", None)
    assert Opened("live", database, T0 + 2001, vessel="zeta").figure("Net depth") == 900
    stopped = Opened("live", database, T0 + 2020, vessel="zeta")
    assert (stopped.figure("Phase"), stopped.figure("Net depth")) == (None, None)


def test_the_fleet_shows_each_ships_last_report_as_it_was_with_its_time(database):
    rows = Opened("fleet", database, END_S + MONTH_S).panel("Each ship's last report, and its age")
    last = {row["vessel"]: (row["time"], row["Net depth"]) for row in rows}
    assert (last["test"], last["zeta"]) == ((END_S, None), (T0 + 1999, 900))


@pytest.mark.parametrize("name", NAMES)
def test_no_query_takes_the_mean_of_an_angle_or_fills_a_gap(name):
    text = str(board(name))
    circular = {each.name for each in QUANTITIES.values() if each.circular}
    assert not circular & set(re.findall(r'(?:mean|median)\("(\w+)"\)', text))
    for panel in panels(name):
        if panel["type"] == "timeseries":
            dots = panel["fieldConfig"]["defaults"]["custom"]["drawStyle"] == "points"
            assert dots or panel["targets"][0]["query"].endswith("fill(null)")
            assert panel["fieldConfig"]["defaults"]["custom"]["spanNulls"] is False
        if panel["type"] == "stat":
            assert panel["options"]["reduceOptions"]["calcs"] == ["last"]


@pytest.mark.parametrize("name", NAMES)
def test_panels_do_not_overlap(name):
    def cells(at):
        across, down = range(at["x"], at["x"] + at["w"]), range(at["y"], at["y"] + at["h"])
        return {(x, y) for x in across for y in down}

    places = [cells(panel["gridPos"]) for panel in board(name)["panels"]]
    assert not any(one & other for one, other in combinations(places, 2))
    assert max(x for place in places for x, _ in place) == 23

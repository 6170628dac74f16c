"""The simulator, over ptys, into the daemon, and out through real Mosquitto and InfluxDB."""

from statistics import fmean

import pytest

from benchmarks import faults, soak
from tests.support import wait_for
from tests.support.daemon import Daemon, Ship, next_snapshot, steady_tow, utc_s


def test_a_tow_is_right_and_whole_through_an_outage_and_replays_the_same(
    tmp_path, mosquitto, influxdb
):
    display = mosquitto.subscribe()
    outputs = {"mqtt": {"url": mosquitto.url}, "influxdb": influxdb.section}
    with (
        Ship(tmp_path, steady_tow()) as ship,
        Daemon(tmp_path, **ship.sections, **outputs) as daemon,
    ):
        next_snapshot(display, "a tow", lambda each: each["phase"] == "towing")
        wait_for(lambda: influxdb.query("SELECT net_depth_m FROM trawl"), "the first points")
        mosquitto.stop()
        influxdb.stop()
        before = len(daemon.recorded())
        wait_for(lambda: len(daemon.recorded()) > before + 5, "ticks during the outage")
        mosquitto.start()
        influxdb.start()
        last = next_snapshot(display, "MQTT to resume", lambda each: each["seq"] > 25)
        wait_for(lambda: display.last("status") == "online", "the status")
        query = "SELECT * FROM trawl WHERE time < now() + 1h"
        wait_for(lambda: influxdb.query(query)[-1]["time"] >= utc_s(last), "InfluxDB to catch up")
        daemon.stop()

    recorded, points = daemon.recorded(), influxdb.query(query)
    assert [each["seq"] - recorded[0]["seq"] for each in recorded] == list(range(len(recorded)))
    assert [point["time"] for point in points] == list(map(utc_s, recorded))
    assert all(each in recorded for each in display.snapshots())
    point = next(each for each in points if each["time"] == utc_s(last))
    for name in ("drag_n", "drag_thrust_n", "drag_warp_n", "net_depth_m"):
        truth = fmean(each[name if "depth" in name else "drag_n"] for each in ship.truth[-10:])
        assert last["values"][name] == point[name] == pytest.approx(truth, rel=0.05), name

    assert daemon.replayed() == recorded
    assert influxdb.query("SELECT lines_per_s FROM trawl_input WHERE input = 'nav'")[-1][
        "lines_per_s"
    ] == pytest.approx(7.5, rel=0.5)
    assert len(daemon.log().splitlines()) < 25, "a line when a state changes, not one a second"


def test_one_of_each_fault_loses_nothing(tmp_path):
    figures, wrong = faults.run(tmp_path, count=12, seed=1)
    assert figures["seconds published"] > 0
    assert figures["values checked for staleness"] > 0
    assert wrong == dict.fromkeys(wrong, 0)


def test_the_judge_of_faults_sees_each_kind_of_loss():
    def snapshot(second, heading):
        time = f"1970-01-01T00:00:{second:02}Z"
        return {"time": time, "seq": second, "tow": second, "values": {"heading_deg": heading}}

    recorded = [snapshot(1, 5.0), snapshot(1, 5.0), snapshot(20, 5.0)]
    stored = [{"time": 1, "heading_deg": 6.0}, {"time": 2}]
    wrong = faults.judge([(30, recorded[0])], recorded, stored, [(("nav", "unplugged"), 0, 30)])
    assert all(wrong.values()), wrong


def test_a_short_soak_fills_the_journal_to_its_cap_and_no_further(tmp_path):
    scenario = steady_tow(duration_s=60)
    rows = list(soak.soak(tmp_path / "journal.db", scenario, days=3, cap_mb=0.3, day_s=250))
    assert rows[-1]["days_held"] < 3
    assert max(row["journal_mb"] for row in rows) <= 0.3

import json

import pytest

from tests.support.links import alarm, snapshot
from trawlmon.outputs.mqtt.broker import Message
from trawlmon.outputs.terminal import View

TOWING = snapshot(
    alarms=[alarm()], drag_n=98066.5, speed_water_mps=2.0578, net_depth_m=None, roll_deg=3.0
)


def state(document, vessel="test", retained=False):
    return Message(f"trawlmon/{vessel}/state", json.dumps(document).encode(), retained)


def screen(view, now_s):
    return [" ".join(text.split()) for text, _ in view.rows(now_s) if text]


def test_values_are_in_a_skippers_units_and_a_lost_one_says_why():
    view = View(None)
    view.hear(state(TOWING.to_dict()), 0)
    view.hear(state(snapshot().to_dict(), vessel="another"), 0)
    assert screen(view, 1) == [
        "test 2027-01-15T08:00:00Z towing tow 1",
        "WARNING: Port warp at 6.5 t",
        "Drag 10.00 t",
        "Net depth -- no warp length for 12 s",
        "Speed in water 4.0 kn",
    ]


def test_a_standard_deviation_is_named_as_one():
    view = View("test")
    view.hear(state(snapshot(net_depth_m=180.0, net_depth_sd_m=6.0).to_dict()), 0)
    assert screen(view, 1)[-1] == "Net depth 180.0 m sd 6.0 m"


def test_a_suspect_is_marked_and_an_estimate_names_its_witnesses():
    view = View("test")
    heard = snapshot(drag_n=98066.5, speed_water_mps=2.0578).to_dict()
    doubt = {"speed_water_mps": "fouled?"}
    view.hear(state(heard | {"suspects": doubt, "why": doubt, "rests_on": {"drag_n": ["log"]}}), 0)
    assert screen(view, 1)[-2:] == [
        "Drag 10.00 t from log",
        "Speed in water 4.0 kn SUSPECT: fouled?",
    ]
    del heard["suspects"], heard["rests_on"]  # as an older daemon sends it
    view.hear(state(heard), 1)
    assert screen(view, 1)[-2:] == ["Drag 10.00 t", "Speed in water 4.0 kn"]


def test_no_number_outlives_the_snapshots():
    view = View("test")
    view.hear(state(TOWING.to_dict(), retained=True), 0)
    assert view.stopped(0)
    view.hear(state(TOWING.to_dict()), 0)
    assert screen(view, 7)[1:] == ["NO LIVE DATA: snapshots have stopped (the last came 7 s ago)"]
    view.hear(Message("trawlmon/test/status", b"offline", False), 1)
    assert view.line(1) == "NO LIVE DATA: the daemon is offline"


def test_a_replay_is_marked():
    view = View("test", {"roll_deg": "Roll"})
    view.hear(state(snapshot(replay=True, roll_deg=3.0).to_dict()), 0)
    assert view.line(0).startswith("REPLAY, NOT LIVE")
    assert "3.0 °" in view.line(0)


@pytest.mark.parametrize(
    "change",
    [
        {"schema": 2},
        {"values": []},
        {"values": {"drag_n": "9"}},
        {"values": {"drag_n": float("nan")}},
        {"values": {"drag_n": 10**400}},
        {"alarms": [1]},
        {"why": None},
        {"suspects": None},
        {"rests_on": {"drag_n": 1}},
    ],
)
def test_a_damaged_snapshot_hides_the_last_good_one(change):
    view = View("test")
    view.hear(state(TOWING.to_dict()), 0)
    view.hear(state(TOWING.to_dict() | change), 1)
    assert "not a snapshot" in view.line(1)


def test_a_part_is_not_shown_beside_its_whole_and_what_is_over_comes_after_what_stands():
    over = alarm(level="alarm", text="Passed")._replace(over=True)
    part = alarm(text="No wind")._replace(part_of="input_lost")
    view = View(None)
    view.hear(state(snapshot(alarms=[over, part, alarm(level="alarm", text="Now")]).to_dict()), 0)
    assert [row for row in screen(view, 0) if row.startswith(("ALARM", "WARNING"))] == [
        "ALARM: Now",
        "ALARM: Passed",
    ]


def test_fuel_is_in_litres_and_money_or_from_an_older_daemon_in_kilograms():
    view, by_mass = View("test"), {"fuel_rate_kg_s": 84 / 3600}
    newer = snapshot(**by_mass, fuel_rate_m3_s=0.1 / 3600, fuel_cost_per_s=85 / 3600)
    view.hear(state(newer.to_dict()), 0)
    assert screen(view, 1)[2:] == ["Fuel 100 L/h", "Fuel cost 85 /h"]
    view.hear(state(snapshot(**by_mass).to_dict()), 0)
    assert screen(view, 1)[2:] == ["Fuel 84 kg/h"]

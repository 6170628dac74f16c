"""The ship and its gear together, in the shipped scenarios."""

import json
from dataclasses import replace
from itertools import groupby

import pytest

from tests.support import REFERENCE
from trawlsim import Event, Scenario, load
from trawlsim.model import Voyage


def truths(scenario, seconds=None):
    voyage = Voyage(scenario)
    found = [voyage.state.truth]
    for _ in range(seconds or scenario.duration_s):
        voyage.advance()
        found.append(voyage.state.truth)
    return found


def test_the_default_ship_starts_settled_in_the_reference_example_s_tow():
    expected = json.loads((REFERENCE / "example" / "expected.json").read_text())
    run = truths(Scenario(), 300)
    for name in ("speed_water_mps", "thrust_n", "brake_power_w", "drag_n", "net_depth_m"):
        assert [truth[name] for truth in run] == pytest.approx([expected[name]] * 301, rel=0.015)


def test_the_forces_on_the_ship_add_up_to_its_acceleration():
    run = truths(Scenario(events=(Event(0, {"sea.gust_pct": 0}), Event(5, {"gear.drag_t": 2}))), 60)
    impulse = sum(
        0.93 * t["thrust_n"] - t["hull_resistance_n"] - t["wind_force_n"] - t["drag_n"]
        for t in run[1:]
    )
    gained_mps = run[-1]["speed_water_mps"] - run[0]["speed_water_mps"]
    assert gained_mps > 0.8
    assert impulse == pytest.approx(290_000 * 1.08 * gained_mps, rel=0.01)


def test_a_whole_tow_passes_through_its_phases():
    run = truths(load("tow"))
    phases = [key for key, _ in groupby((truth["phase"], truth["tow"]) for truth in run)]
    assert phases == [
        ("steaming", 0),
        ("shooting", 1),
        ("towing", 1),
        ("hauling", 1),
        ("steaming", 1),
    ]
    assert (run[0]["net_depth_m"], run[0]["drag_n"], run[-1]["warp_length_m"]) == (None, 0, 0)
    assert run[2790]["net_depth_m"] < run[1990]["net_depth_m"] - 10  # faster lifts the net
    assert min(truth["drag_n"] for truth in run) >= 0


@pytest.mark.parametrize("controllable", [True, False])
def test_the_helm_holds_a_speed(controllable):
    scenario = Scenario(events=(Event(1, {"helm.hold_speed_kn": 4}),)).changed(
        {"helm.hold_speed_kn": 3, "propeller.controllable": controllable}
    )
    run = truths(scenario, 300)
    assert [run[i]["speed_water_mps"] for i in (0, -1)] == pytest.approx([1.543, 2.058], abs=0.02)


def test_coming_fast_raises_tension_as_speed_falls():
    run = truths(load("coming-fast"))
    assert run[605]["warp_tension_n"] > 1.8 * run[599]["warp_tension_n"]
    assert run[605]["speed_water_mps"] < 0.7 * run[599]["speed_water_mps"]
    assert run[-1]["drag_n"] == pytest.approx(run[599]["drag_n"], rel=0.03)


def test_in_a_turn_the_net_sinks_and_the_outer_warp_takes_more():
    run = truths(load("turn"), 1200)
    assert run[-1]["net_depth_m"] > run[599]["net_depth_m"] + 20
    assert run[-1]["warp_tension_port_n"] > 1.1 * run[-1]["warp_tension_stbd_n"]


def test_the_net_meets_a_bank_a_layback_after_the_sounder():
    run = truths(load("rising-seabed"), 1000)
    sounded, met = (
        next(truth for truth in run if truth[name] < 170)
        for name in ("water_depth_m", "net_water_depth_m")
    )
    lag_s = met["layback_m"] / met["speed_ground_mps"]
    assert met["time_s"] - sounded["time_s"] == pytest.approx(lag_s, abs=3)


def test_a_current_changes_the_track_and_not_the_tow():
    calm = Scenario().changed({"sea.wind_kn": 0, "sea.current_kn": 0})
    abeam = replace(calm, sea=replace(calm.sea, current_kn=3.0, current_to_deg=90.0))
    still, drifting = truths(calm, 60)[-1], truths(abeam, 60)[-1]
    assert drifting["net_depth_m"] == pytest.approx(still["net_depth_m"], rel=0.005)
    assert drifting["speed_ground_mps"] == pytest.approx(5.03 * 1852 / 3600, rel=0.01)
    assert drifting["course_deg"] == pytest.approx(36.6, abs=0.5)

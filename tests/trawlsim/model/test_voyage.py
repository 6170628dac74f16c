"""The ship and its gear together, in the shipped scenarios."""

import json
import math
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


def on_thin_warps(keys):
    """The drag, and the weight on each warp, in kgf. The wires add almost nothing to either."""
    thin = {"gear.warp_diameter_mm": 6, "gear.warp_weight_in_water_kg_m": 0, "helm.warp_m": 45}
    truth = Voyage(Scenario().changed({"helm.hold_speed_kn": 3.5, **thin, **keys})).state.truth
    down_n = truth["warp_tension_n"] * math.sin(math.radians(truth["warp_angle_deg"]))
    return truth["drag_n"] / 9.80665, down_n / 9.80665


@pytest.mark.parametrize(
    ("keys", "drag_kgf", "weight_kgf"),
    [
        ({"gear.door_lift_pct": 30}, 5200, 800 - 240),
        # At 0.8 of the speed, drag and lift are 0.64 of what they were.
        ({"gear.door_lift_pct": 30, "helm.hold_speed_kn": 2.8}, 3328, 800 - 154),
        # 0.4 × 2600 kgf × sin 15° is 269 kgf.
        ({"gear.door_heel_deg": 15}, 5200, 800 + 269),
        ({"gear.door_heel_deg": -15}, 5200, 800 - 269),
        # A ball of 19.5 m³ shows 8.77 m² to a flow of 1.80 m/s, and its 400 kgf hang on two warps.
        ({"gear.catch_t": 20}, 5200 + 1485, 800 + 200),
    ],
)
def test_lift_heel_and_catch_load_the_warps(keys, drag_kgf, weight_kgf):
    assert on_thin_warps(keys) == pytest.approx((drag_kgf, weight_kgf), rel=0.015)


@pytest.mark.parametrize(("to_deg", "drag_kgf"), [(180, 5200 * 1.2**2), (0, 5200 * 0.8**2)])
def test_an_undercurrent_along_the_track_changes_the_flow_through_the_net(to_deg, drag_kgf):
    deep = {"helm.warp_m": 150, "gear.end_weight_in_water_kg": 5000, "helm.hold_speed_kn": 2}
    flow = {"sea.undercurrent_kn": 0.4, "sea.undercurrent_to_deg": to_deg, "gear.drag_speed_kn": 2}
    assert on_thin_warps(deep | flow)[0] == pytest.approx(drag_kgf, rel=0.03)


@pytest.mark.parametrize(("to_deg", "fair_mps"), [(90, 1.029), (270, -1.029), (150, 0.514)])
def test_the_current_along_the_heading_is_positive_when_fair(to_deg, fair_mps):
    keys = {"helm.heading_deg": 90, "sea.current_kn": 2, "sea.current_to_deg": to_deg}
    truth = Voyage(Scenario().changed(keys)).state.truth
    assert truth["current_mps"] == pytest.approx(fair_mps, abs=0.001)


def test_an_autotrawl_hunts_about_the_ordered_length_and_is_still_towing():
    run = truths(Scenario().changed({"helm.hunt_m": 2, "helm.hunt_period_s": 40}), 60)
    lengths = [truth["warp_length_m"] for truth in run[::10]]
    assert lengths == pytest.approx([400, 402, 400, 398, 400, 402, 400], abs=0.05)
    assert {truth["phase"] for truth in run} == {"towing"}


def test_an_autotrawl_lets_the_gear_be_shot_and_hauled():
    orders = (Event(1, {"helm.warp_m": 15}), Event(60, {"helm.warp_m": 0}))
    keys = {"helm.hunt_m": 20, "helm.hunt_period_s": 40, "helm.warp_m": 0, "helm.pitch_pct": 40}
    run = truths(Scenario(events=orders).changed(keys), 120)
    phases = [phase for phase, _ in groupby(truth["phase"] for truth in run)]
    assert phases == ["steaming", "shooting", "towing", "hauling", "steaming"]

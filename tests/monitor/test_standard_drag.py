"""The drag at the standard speed, its trend, and the fuel that it costs."""

import dataclasses
import json
import math

import pytest

import trawlsim
from benchmarks.standard_drag import less_pct, tows
from tests.support import config
from tests.support.monitoring import (
    NO_COUNTERS,
    NO_GAUGES,
    RUNNING_FREE,
    Bridge,
    example,
    length,
    sail,
    speed,
    tension,
)
from trawlmon.service.pipeline import Pipeline

TONNE_N, KNOT_MPS = 9806.65, 1852 / 3600
STANDARD, TREND = "drag_standard_n", "drag_trend_pct"
FUELS = ("fuel_standard_m3_s", "fuel_per_drag_m3_s_n")
METERED = {"engine_monitor.rate_hz": 1, "engine_monitor.sends": ["fuel"]}


def voyage(seconds, *events, **sections):
    changes = {f"{name}.{key}": v for name, keys in sections.items() for key, v in keys.items()}
    scenario = trawlsim.load("steady").changed(changes | {"duration_s": seconds})
    return dataclasses.replace(scenario, events=tuple(trawlsim.Event(*each) for each in events))


@pytest.mark.parametrize(
    ("boat", "seed"), [("midwater, gauges, log", 0), ("midwater, propeller, log", 1)]
)
def test_a_net_with_15_per_cent_less_drag_shows_it_though_she_goes_faster(boat, seed):
    snapshots, (old, new) = tows(boat, seed, towing_s=300, shares=(1, 0.85))
    assert less_pct(old, new) == pytest.approx(15, abs=3)
    assert all(abs(drag_n - true_n) < 1.645 * sd_n for drag_n, sd_n, true_n in old + new)
    last = {each.tow: each for each in snapshots if each.values.get(STANDARD)}
    assert last[2].values["drag_n"] > 0.94 * last[1].values["drag_n"]
    assert last[2].rests_on[STANDARD] == boat.split(", ")[1:]
    assert last[2].values[TREND] == pytest.approx(
        0, abs=2
    )  # since this tow's start, not the last one's


def test_speed_and_warp_leave_no_trend_and_a_tear_does():
    scenario = voyage(
        1400,
        (220, {"helm.pitch_pct": 95}, 10),
        (560, {"helm.warp_m": 300, "helm.winch_speed_mps": 1.2}),
        (1100, {"gear.drag_t": 0.8 * 5.2}, 5),
    )
    seen = [snapshot for snapshot, _ in sail(scenario)]
    assert seen[215].values[STANDARD] == pytest.approx(5.2 * TONNE_N, rel=0.03)
    assert seen[540].values["drag_gear_n"] > 1.2 * seen[215].values["drag_gear_n"]
    assert seen[285].why[STANDARD] == "her speed is changing"
    assert seen[600].why[STANDARD] == "the winches are running"
    trends = [pct for each in seen[:1100] if (pct := each.values[TREND]) is not None]
    assert len(trends) > 500
    assert max(map(abs, trends)) < 3
    assert seen[-1].values[TREND] == pytest.approx(-20, abs=3)


@pytest.mark.parametrize(
    ("sections", "event", "since"),
    [
        (
            {"gear": {"type": "bottom", "opening_m": 5}, "sea": {"depth_m": 100}},
            (230, {"helm.warp_m": 700, "helm.winch_speed_mps": 1.5}),
            "since the warp was changed",
        ),
        (
            {"winch": {"gauges": False}, "anemometer": {"rate_hz": 0}, "sea": {"wind_kn": 30}},
            (230, {"helm.heading_deg": 200}, 250),
            "since she turned",
        ),
    ],
)
def test_what_is_only_modelled_does_not_pass_for_damage(sections, event, since):
    seen = [snapshot for snapshot, _ in sail(voyage(1150, event, **sections))]
    assert max(abs(each.values[TREND] or 0) for each in seen) < 3
    assert seen[-1].values[TREND] is not None
    assert since in seen[-1].why[TREND]


def test_the_grounds_friction_is_not_scaled_with_the_speed():
    bottom = {"type": "bottom", "opening_m": 5, "end_weight_in_water_kg": 2200}
    scenario = voyage(150, gear=bottom, sea={"depth_m": 50, "seabed_friction": 0.6})
    snapshot, truth = list(sail(scenario.changed({"helm.pitch_pct": 63})))[-1]
    assert truth["ground_friction_n"] > 2 * TONNE_N
    assert truth["speed_water_mps"] < 2.8 * KNOT_MPS
    # Scaled with the rest, the friction would add a fifth.
    assert snapshot.values[STANDARD] == pytest.approx(
        5.2 * TONNE_N + truth["ground_friction_n"], rel=0.07
    )


def test_with_no_log_the_band_allows_for_a_tide_and_there_is_no_trend():
    sea = {"current_kn": 0.8, "current_to_deg": 0}
    snapshot, _ = list(sail(voyage(200, sea=sea, speed_log={"rate_hz": 0})))[-1]
    error_n = abs(snapshot.values[STANDARD] - 5.2 * TONNE_N)
    assert TONNE_N < error_n < 1.645 * snapshot.values["drag_standard_sd_n"]
    assert snapshot.rests_on[STANDARD] == ["gauges", "GNSS"]
    assert "no log" in snapshot.why[STANDARD]
    assert (snapshot.values[TREND], "tide" in snapshot.why[TREND]) == (None, True)


def test_the_trend_outlasts_a_restart_within_the_tow():
    bridge = Bridge()
    assert "first steady minutes" in bridge.run(100).why[TREND]
    assert bridge.run(100).values[TREND] == pytest.approx(0, abs=0.5)
    later = Bridge(state=json.loads(json.dumps(bridge.monitor.state())))
    later.time_s = 230
    # The same pull at 5 % less speed is 9 to 11 % more drag.
    assert later.run(70, **speed(0.95 * 2.0578)).values[TREND] == pytest.approx(10, abs=2)


def test_a_change_of_speed_teaches_the_exponent_unless_learning_is_frozen_or_reset():
    # A net whose drag goes as the speed to the power of about 1.4, and not 1.8.
    slower = {**speed(0.8 * 2.0578), **tension(27_600.0)}

    def slowed(learning):
        bridge = Bridge(example(propeller=None))
        bridge.set("learning", learning)
        bridge.run(190)
        return bridge, bridge.run(160, **slower).values[TREND]

    _, untaught_pct = slowed("frozen")
    bridge, taught_pct = slowed("on")
    assert untaught_pct > 5
    assert taught_pct == pytest.approx(0, abs=1)
    bridge.set("learning", "reset")
    assert bridge.run(20, **slower).values[TREND] == pytest.approx(untaught_pct, abs=1)


def test_after_a_turn_the_trend_says_that_a_current_may_be_the_cause():
    bridge = Bridge()
    assert TREND not in bridge.run(200).why
    later = bridge.restarted().run(70, heading_deg=90.0, course_deg=90.0)
    assert "current at depth" in later.why[TREND]


@pytest.mark.parametrize(
    ("sections", "changes", "reason"),
    [
        ({}, {"heading_deg": lambda t: t % 360.0, "course_deg": lambda t: t % 360.0}, "turning"),
        ({}, length(lambda t: 400.0 + 0.5 * t), "winches"),
        ({}, RUNNING_FREE, "not in the water"),
        ({}, NO_COUNTERS, "warp length"),
        ({"gear": {"drag_speed_kn": 2.5}}, {}, "too far from 2.5 kn"),
    ],
)
def test_when_it_would_be_no_measurement_it_is_null_with_the_reason(sections, changes, reason):
    last = Bridge(example(**sections)).run(75, **changes)
    assert (last.values[STANDARD], last.values["drag_standard_sd_n"]) == (None, None)
    assert reason in last.why[STANDARD]
    assert STANDARD not in last.rests_on


def test_yawing_in_a_seaway_is_no_turn():
    bridge = Bridge()
    bridge.run(150, heading_deg=lambda t: 4 * math.sin(t / 6) % 360)
    assert all(snapshot.values[STANDARD] for snapshot in bridge.seen[60:])


def test_the_drag_curve_alone_gives_a_drag_but_no_standard_drag():
    bridge = Bridge(example(propeller=None, gear={"drag_t": 5.2}))
    assert bridge.run(90).values[STANDARD]
    last = bridge.run(90, **tension(0.0))
    assert last.rests_on["drag_n"] == ["drag curve"]
    assert (last.values["drag_gear_n"], last.values[STANDARD]) == (None, None)


def test_what_a_boat_cannot_have_is_left_out():
    assert not {*FUELS, "fuel_cost_per_s"} & Bridge(example(propeller=None)).run(3).values.keys()
    assert STANDARD not in Bridge(example(gear=None)).run(3).values
    assert STANDARD not in Bridge(example(propeller=None)).run(3, **NO_GAUGES).values


def test_fuel_is_given_in_litres_and_in_money():
    bridge = Bridge(example(fuel={"price_per_litre": 0.8, "currency": "EUR"}))
    values = bridge.run(5, fuel_flow_m3_s=0.12 / 3600).values
    assert values["fuel_rate_m3_s"] == pytest.approx(0.12 / 3600, rel=1e-4)
    assert 3600 * values["fuel_cost_per_s"] == pytest.approx(96, rel=1e-3)
    assert 1852_000 * values["fuel_per_distance_m3_m"] == pytest.approx(120 / 4, rel=1e-3)
    assert "fuel_cost_per_s" not in Bridge().run(5).values


@pytest.mark.parametrize("name", ["steady", "nameplate"])
def test_the_standard_fuel_is_what_she_burns_at_that_speed_in_a_calm(name):
    fitted = {"winch.rate_hz": 1, "speed_log.rate_hz": 1, "anemometer.rate_hz": 1}
    ship = trawlsim.load(name).changed(METERED | fitted | {"tachometer.rate_hz": 1})
    ship = ship.changed({"engine_monitor.speaks": "xdr", "gyro.rate_hz": 1, "duration_s": 130})
    faster = ship.changed({"helm.hold_speed_kn": 1.12 * ship.gear.drag_speed_kn})
    tables = trawlsim.vessel_config(ship)
    tables["engine"]["fuel_g_kwh"] = 190.0  # 12 % out, so that only the meter can give the scale
    values = list(sail(faster, Pipeline(config(**tables))))[-1][0].values

    def burns(share):
        calm = {"sea.wind_kn": 0, "sea.current_kn": 0, "gear.drag_t": share * ship.gear.drag_t}
        held = ship.changed(calm | {"helm.hold_speed_kn": ship.gear.drag_speed_kn})
        return next(trawlsim.simulate(held)).truth["fuel_flow_m3_s"]

    assert values["fuel_rate_m3_s"] > 1.25 * burns(1)
    assert values[FUELS[0]] == pytest.approx(burns(1), rel=0.05)
    more = values[FUELS[1]] * 0.2 * ship.gear.drag_t * TONNE_N
    assert more == pytest.approx(burns(1.1) - burns(0.9), rel=0.15)

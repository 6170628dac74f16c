import json
import math
import random

import pytest

from tests.support import config
from tests.support.monitoring import (
    DEPTH_M,
    DRAG_N,
    NO_COUNTERS,
    NO_GAUGES,
    RUNNING_FREE,
    SLOWER,
    THRUST_N,
    TOWING,
    Bridge,
    example,
    length,
    speed,
    tension,
)
from trawlmon.errors import UserError
from trawlmon.monitor.unlocks import missing
from trawlmon.quantities import QUANTITIES

EVERYTHING = {
    "waves": {"method": "stawave"},
    "engine": {"rated_power_kw": 900, "rated_rpm": 1000, "barred_rpm": [560, 640]},
    "stability": {
        "gm_m": 0.7,
        "roll_factor": 0.8,
        "gz_max_m": 0.4,
        "gz_max_deg": 35,
        "vanishing_deg": 75,
    },
}


def test_a_vessel_id_is_enough_for_true_wind():
    # At 5 m/s northward, 10 m/s from the east is felt as √125 m/s at atan(2) off the bow.
    felt = {"wind_apparent_speed_mps": 125**0.5, "wind_apparent_angle_deg": 63.435}
    values = Bridge(config()).run(3, speed_ground_mps=5.0, **felt).values
    assert (values["wind_true_speed_mps"], values["wind_true_direction_deg"]) == (10.0, 90.0)
    assert "net_depth_m" not in values


def test_an_instruments_true_wind_gives_the_same_force_as_the_apparent_wind():
    true = {"wind_true_speed_mps": 12.664, "wind_true_direction_deg": 34.66}
    last = Bridge().run(3, wind_apparent_speed_mps=..., wind_apparent_angle_deg=..., **true)
    assert last.values["wind_force_n"] == pytest.approx(2373.2, rel=0.005)
    assert "instrument" in last.why["wind_force_n"]


def test_gauges_alone_give_depth():
    values = Bridge(example(propeller=None)).run(3).values
    assert (values["net_depth_m"], values["drag_n"]) == pytest.approx((DEPTH_M, DRAG_N), rel=0.002)


def test_the_propeller_alone_gives_depth_with_a_wider_band():
    gauged, bare = Bridge().run(3), Bridge().run(3, **NO_GAUGES)
    assert bare.values["net_depth_m"] == pytest.approx(DEPTH_M, rel=0.002)
    assert bare.why["net_depth_m"] == "drag from the propeller"
    for name in ("net_depth_sd_m", "drag_sd_n"):
        assert bare.values[name] > 1.2 * gauged.values[name]
    assert "drag_warp_n" not in bare.values


def test_with_no_witness_of_the_drag_there_is_no_depth():
    last = Bridge(example(propeller=None)).run(3, **NO_GAUGES)
    assert last.values["net_depth_m"] is None
    assert last.why["net_depth_m"] == "no warp tension; no drag curve learnt yet"


def test_a_guessed_weight_is_said_and_widens_the_band():
    last = Bridge(config(gear={"type": "midwater"})).run(3)
    assert "guess" in last.why["net_depth_m"]
    assert last.values["net_depth_sd_m"] > 0.25 * last.values["net_depth_m"]


def test_ground_speed_stands_in_for_the_log_and_says_so():
    last = Bridge().run(3, speed_water_mps=...)
    assert last.values["thrust_n"] == pytest.approx(THRUST_N, rel=0.002)
    assert all("over ground" in last.why[name] for name in ("thrust_n", "net_depth_m"))


@pytest.mark.parametrize(
    ("sections", "readings", "thrust_n"),
    [
        ({}, {"engine_rpm": ..., "shaft_rpm": 225.0}, THRUST_N),
        ({}, {"engine_rpm": -900.0}, THRUST_N),
        ({"shafts": 2}, {}, 2 * THRUST_N),
        (
            {"shafts": 2},
            {"engine_rpm": ..., "engine_port_rpm": -900.0, "engine_stbd_rpm": 900.0},
            2 * THRUST_N,
        ),
    ],
)
def test_thrust_however_the_shafts_are_reported(sections, readings, thrust_n):
    last = Bridge(example(propeller=sections)).run(3, **readings)
    assert last.values["thrust_n"] == pytest.approx(thrust_n, rel=0.002)


def test_speeding_up_takes_mass_times_acceleration():
    def drag_n(displacement_t):
        ship = example(vessel={"displacement_t": displacement_t}, hull={"added_mass_pct": 0})
        last = Bridge(ship).run(60, **speed(lambda t: 1.5 + 0.01 * t), **NO_GAUGES)
        return last.values["drag_thrust_n"]

    assert drag_n(200) - drag_n(300) == pytest.approx(100e3 * 0.01, rel=0.01)


def test_swell_is_smoothed_away():
    bridge = Bridge(example(propeller=None))
    bridge.run(200, **tension(lambda t: 36_195 * (1 + 0.15 * math.sin(t * math.tau / 9))))
    assert all(s.values["drag_n"] == pytest.approx(DRAG_N, rel=0.015) for s in bridge.seen[40:])


def test_a_real_change_shows_within_three_seconds():
    bridge = Bridge(example(propeller=None))
    bridge.run(60)
    assert bridge.run(3, **tension(1.2 * 36_195)).values["drag_n"] > 1.19 * DRAG_N


def test_the_net_lags_until_it_settles():
    bridge = Bridge(example(propeller=None))
    before = bridge.run(60).values
    soon = bridge.run(30, **SLOWER).values
    assert before["net_depth_m"] < soon["net_depth_m"] < 0.8 * soon["net_depth_settled_m"]
    assert soon["net_sink_rate_mps"] > 0.1
    late = bridge.run(1500, **SLOWER).values
    assert late["net_depth_m"] == pytest.approx(soon["net_depth_settled_m"], rel=0.005)


def test_block_height_and_door_spread():
    values = Bridge(example(gear={"block_height_m": 5, "door_spread_m": 200})).run(3).values
    assert values["net_depth_m"] == pytest.approx(DEPTH_M - 5, abs=0.05)
    assert values["layback_m"] == pytest.approx(math.sqrt(382.76**2 - 100**2), abs=0.1)


def test_a_bottom_trawl_stops_at_the_seabed_and_needs_the_sounder():
    bridge = Bridge(example(gear={"type": "bottom"}))
    values = bridge.run(5, water_depth_m=80.0).values
    assert (values["net_depth_m"], values["seabed_clearance_m"]) == (80, 0)
    assert values["net_depth_sd_m"] < 3
    last = bridge.run(1, water_depth_m=None)
    assert last.values["net_depth_m"] is None
    assert last.values["drag_warp_n"] == pytest.approx(DRAG_N, rel=0.05)


def test_the_net_meets_a_bank_later_than_the_sounder():
    bridge = Bridge()
    bridge.run(300)
    bridge.run(250, water_depth_m=200.0)
    met_s = next(s.seq for s in bridge.seen if s.values["net_water_depth_m"] == 200)
    assert met_s - 300 == pytest.approx(382.76 / 2.0578, abs=4)


def test_the_net_is_its_layback_astern():
    values = Bridge().run(3, heading_deg=90.0, latitude_deg=60.0, longitude_deg=-179.999).values
    west_deg = 382.76 / (111_195 * 0.5)
    assert values["net_latitude_deg"] == pytest.approx(60.0, abs=1e-5)
    assert values["net_longitude_deg"] == pytest.approx(180.001 - west_deg, abs=1e-5)


def test_warp_length_by_hand():
    bridge = Bridge()
    assert bridge.run(3, **NO_COUNTERS).why["net_depth_m"] == "no warp length"
    bridge.set("warp_length_m", "400")
    last = bridge.run(1, **NO_COUNTERS)
    assert last.values["net_depth_m"] == pytest.approx(DEPTH_M, rel=0.002)
    assert "by hand" in last.why["net_depth_m"]
    aboard = bridge.run(20, **(RUNNING_FREE | NO_COUNTERS))
    assert (aboard.phase, aboard.values["net_depth_m"]) == ("steaming", None)


def test_a_length_set_by_hand_ends_with_its_tow():
    bridge, bare = Bridge(), NO_COUNTERS | NO_GAUGES
    bridge.set("warp_length_m", "400")
    assert bridge.run(30, **bare).values["net_depth_m"] == pytest.approx(DEPTH_M, rel=0.002)
    jogging = bridge.run(90, **bare, engine_rpm=500.0, pitch_pct=50.0)
    assert (jogging.phase, jogging.values["net_depth_m"]) == ("steaming", None)
    again = bridge.run(90, **bare)
    assert (again.tow, again.why["net_depth_m"]) == (2, "no warp length")


def test_a_counter_outdates_the_hand():
    bridge = Bridge()
    bridge.set("warp_length_m", "250")
    bridge.run(3)
    with pytest.raises(UserError, match="comes from the counter"):
        bridge.set("warp_length_m", "300")
    assert bridge.run(12, **NO_COUNTERS).values["warp_length_m"] is None


@pytest.mark.parametrize("text", ["-1", "1e3", "nan", "12001", "400 m", "4_0", "٤٠٠"])
def test_a_bad_setting_is_refused_with_its_range(text):
    with pytest.raises(UserError, match="from 0 to 12000"):
        Bridge().set("warp_length_m", text)


def test_phases_and_tow_numbers():
    bridge = Bridge()
    for _ in range(2):
        start_s = bridge.time_s
        bridge.run(20, **(RUNNING_FREE | speed(0.0) | {"pitch_pct": 0.0}))
        bridge.run(30, **RUNNING_FREE)
        bridge.run(200, **length(lambda t, s=start_s: t - s - 50.0))
        bridge.run(60, **length(200.0))
        bridge.run(30, base={})
        bridge.run(60, **length(200.0))
        bridge.run(200, **length(lambda t, s=start_s: 600.0 - (t - s)))
        bridge.run(20, **RUNNING_FREE)
    changes = [(s.phase, s.tow) for s in bridge.seen]
    changes = [now for now, last in zip(changes, [None, *changes], strict=False) if now != last]
    tow = ["shooting", "towing", "unknown", "towing", "hauling", "steaming"]
    assert changes == [
        ("stopped", 0),
        ("steaming", 0),
        *((phase, 1) for phase in tow),
        ("stopped", 1),
        ("steaming", 1),
        *((phase, 2) for phase in tow),
    ]


def test_a_restart_in_mid_tow_keeps_the_tow_and_the_settings():
    bridge = Bridge()
    bridge.set("warp_length_m", "400")
    bridge.set("target_depth_m", "150")
    bridge.run(10, **NO_COUNTERS)
    later = bridge.restarted()
    later.run(2, base={})
    last = later.run(3, **NO_COUNTERS)
    assert (last.tow, last.seq) == (1, 15)
    assert (last.values["warp_length_m"], last.values["target_depth_m"]) == (400, 150)
    next_day = later.restarted()
    next_day.time_s += 86_400
    assert next_day.run(3).tow == 2


def test_the_shares_of_the_thrust():
    values = Bridge().run(3).values
    shares = [values[f"share_{what}_pct"] for what in ("gear", "hull", "wind")]
    assert shares == pytest.approx(
        [100 * n / (0.93 * THRUST_N) for n in (DRAG_N, 2300, 2373)], abs=0.06
    )


def test_measured_fuel_comes_before_the_estimate():
    last = Bridge(example(engine={"fuel_density_kg_m3": 850})).run(3, fuel_flow_m3_s=0.1 / 3600)
    assert last.values["fuel_rate_kg_s"] * 3600 == pytest.approx(85, rel=0.001)
    assert last.values["fuel_per_distance_kg_m"] * 1852 == pytest.approx(85 / 4, rel=0.001)
    assert "fuel_rate_kg_s" not in last.why


def test_the_ship_heels_towards_the_warp_that_pulls_harder():
    uneven = {"warp_tension_port_n": 20_000.0, "warp_tension_stbd_n": 52_390.0}
    assert Bridge(example(**EVERYTHING)).run(3).values["warp_heel_deg"] == 0
    # Moment over displacement and GM, for blocks 0.35 beams out.
    small_angle = 32_390 * math.sin(math.radians(19.6)) * 0.35 * 6.36 / (290e3 * 9.81 * 0.7)
    heel_deg = Bridge(example(**EVERYTHING)).run(90, **uneven).values["warp_heel_deg"]
    assert heel_deg == pytest.approx(math.degrees(small_angle), rel=0.1)


def test_what_check_promises_is_what_the_monitor_gives():
    chance = random.Random(2)
    groups = [
        "speed",
        "wind",
        "water_depth",
        "engine",
        "pitch",
        "warp_length",
        "warp_tension",
        "lat",
    ]
    for _ in range(60):
        absent = tuple(chance.sample(groups, chance.randrange(4)))
        readings = {name: value for name, value in TOWING.items() if not name.startswith(absent)}
        dropped = dict.fromkeys(
            chance.sample(["propeller", "gear", "hull", "wind"], chance.randrange(3))
        )
        bridge = Bridge(example(**EVERYTHING, **dropped))
        bridge.set("target_depth_m", "100")
        values = bridge.run(3, base=readings).values
        promised = missing(bridge.config, set(readings))
        if not promised["drag_standard_n"]:  # it takes a steady minute
            values["drag_standard_n"] = bridge.run(70, base=readings).values["drag_standard_n"]
        for name, needs in promised.items():
            if not needs and name != "time_to_ground_s":  # null with no ground in the way
                assert values.get(name) is not None, (name, absent, dropped)


@pytest.mark.parametrize("seed", range(12))
def test_any_readings_give_a_well_formed_snapshot(seed):
    chance = random.Random(seed)
    gear = {"type": chance.choice(["bottom", "midwater"]), "warps": chance.randint(1, 3)}
    gear |= {"block_height_m": chance.choice([0, 6]), "drag_t": 5}
    bridge = Bridge(example(**EVERYTHING, gear=gear, propeller={"shafts": chance.randint(1, 2)}))
    bridge.set("target_depth_m", "100")
    heard = [quantity for quantity in QUANTITIES.values() if quantity.fresh_s]
    for _ in range(100):
        changes = {}
        for each in chance.sample(heard, chance.choice([1, 3, 10, 30])):
            scaled = TOWING.get(each.name, 10) * 10 ** chance.uniform(-4, 1)
            anywhere = chance.uniform(each.low, each.high)
            changes[each.name] = chance.choice(
                [None, ..., 0.0, scaled, anywhere, each.low, each.high]
            )
        bridge.run(chance.choice([1, 4, 15]), **changes)
    for snapshot in bridge.seen:
        json.loads(snapshot.to_json())
        assert all(snapshot.why.get(name) for name, v in snapshot.values.items() if v is None)
        assert snapshot.why.keys() <= snapshot.values.keys() <= QUANTITIES.keys()
    json.dumps(bridge.monitor.state(), allow_nan=False)

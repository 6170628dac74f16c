"""The alarms that a boat cannot have."""

import pytest

from tests.support.monitoring import NO_COUNTERS, NO_GAUGES, RUNNING_FREE, TOWING, Bridge, example
from trawlmon.monitor.unlocks import missing, unwatched

FULL = {"stability": {"gm_m": 0.7}, "journal": {"path": "journal.db"}}
BOTTOM = {"gear": {"type": "bottom"}}
PAIR = {"gear": {"rig": "pair", "pair_distance_m": 200, "partner_side": "port"}}
GAUGES, COUNTERS = tuple(NO_GAUGES), tuple(NO_COUNTERS)
SOUNDER, HEIGHT = "water_depth_m", "net_clearance_sensor_m"


@pytest.mark.parametrize(
    ("sections", "without", "also", "lacks"),
    [
        ({}, (), (), set()),
        (BOTTOM, (), (), set()),
        ({}, GAUGES, (), {"overload", "imbalance", "drag_mismatch"}),
        ({"propeller": None}, GAUGES, [HEIGHT], {"overload", "imbalance", "drag_mismatch", "snag"}),
        ({"propeller": None}, (), (), {"drag_mismatch"}),
        ({}, GAUGES, ["warp_tension_n"], {"imbalance"}),
        ({"gear": {"warps": 1}}, GAUGES, ["warp_tension_n"], set()),
        ({}, ["speed_water_mps", "speed_ground_mps"], [HEIGHT], {"snag", "drag_mismatch"}),
        (PAIR, GAUGES, ["warp_tension_n"], set()),
        ({}, [SOUNDER], (), {"seabed", "old_snag"}),
        ({}, [SOUNDER], [HEIGHT], set()),
        ({}, COUNTERS, (), {"seabed", "old_snag"}),
        (BOTTOM, ["latitude_deg"], (), {"old_snag"}),
        ({}, COUNTERS, ["net_depth_sensor_m"], set()),
        (BOTTOM, [SOUNDER], (), {"bottom_contact"}),
        (BOTTOM, [SOUNDER], ["bottom_contact_sensor"], set()),
        (BOTTOM, COUNTERS, ["door_depth_port_m"], set()),
        ({}, ["roll_deg"], (), {"list"}),
        ({"stability": None}, (), (), {"stability"}),
        ({"gear": {"warp_diameter_mm": None}}, (), (), {"overload"}),
        ({"gear": {"warp_diameter_mm": None}, "alarms": {"overload_alarm_t": 8}}, (), (), set()),
        ({"journal": None}, (), (), {"recording_lost"}),
        (
            {"alarms": {"off": ["snag", "wind_lost", "bottom_contact"]}},
            (),
            (),
            {"snag", "wind_lost"},
        ),
    ],
)
def test_each_alarm_needs_what_its_rule_reads(sections, without, also, lacks):
    config, heard = example(**FULL | sections), {*TOWING, "roll_deg", *also} - set(without)
    assert unwatched(config, config.gear, heard).keys() == lacks


def test_a_sensor_is_said_to_be_missing_only_once_it_has_had_time_to_speak():
    bridge = Bridge(example(**FULL | {"stability": None}))
    assert bridge.run(20).unwatched == {"stability": "needs [stability]"}
    assert bridge.run(20).unwatched["list"] == "needs a roll sensor"
    assert "list" not in bridge.run(1, roll_deg=1.0).unwatched
    assert "list" not in bridge.run(60).unwatched, "it is lost, and has its own alarm"
    assert "list" not in bridge.restarted().run(60).unwatched
    assert len({id(each.unwatched) for each in bridge.seen}) <= 3


def test_sensors_on_the_net_are_not_missed_while_it_is_aboard():
    bridge = Bridge(example(**FULL))
    assert "seabed" not in bridge.run(200, water_depth_m=..., **RUNNING_FREE).unwatched
    assert "seabed" not in bridge.run(100, water_depth_m=...).unwatched
    reason = bridge.run(120, water_depth_m=...).unwatched["seabed"]
    assert reason == "needs either a height sensor on the net or a sounder"
    assert "seabed" not in bridge.run(120, water_depth_m=..., **RUNNING_FREE).unwatched


def test_it_follows_a_change_of_gear():
    other = [{"name": "hopper", "type": "bottom", "warp_diameter_mm": 20}]
    bridge = Bridge(example(other_gear=other, alarms={"off": ["seabed", "bottom_contact"]}))
    assert bridge.run(1).unwatched["seabed"] == "turned off in alarms.off"
    bridge.set("gear", "hopper")
    assert bridge.run(1).unwatched.keys() & {"seabed", "bottom_contact"} == {"bottom_contact"}


def test_the_estimates_of_the_ground_suit_the_gear():
    midwater, bottom = missing(example(), set(TOWING)), missing(example(**BOTTOM), set(TOWING))
    assert midwater.keys() - bottom.keys() == {"time_to_ground_s"}
    assert bottom.keys() - midwater.keys() == {"bottom_contact_pct"}
    assert midwater["footrope_depth_m"] == "needs either gear.opening_m or an opening sensor"
    assert not missing(example(), {*TOWING, "net_opening_m"})["footrope_depth_m"]
    assert midwater["list_deg"] == "needs a roll sensor"

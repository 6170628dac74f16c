"""Advice is followed on the simulator, which shares no physics with the monitor."""

import pytest

import trawlsim
from tests.support import config
from tests.support.monitoring import Bridge, example, sail
from trawlmon.quantities import Command
from trawlmon.quantities.units import KNOT_MPS
from trawlmon.service.pipeline import Pipeline

CALM = {"sea.swell_pct": 0, "sea.gust_pct": 0, "duration_s": 60}


def after_a_minute(changes, target_m=None):
    scenario = trawlsim.load("steady").changed(CALM | changes)
    pipeline = Pipeline(config(**trawlsim.vessel_config(scenario)))
    if target_m:
        pipeline.feed(Command(0, "target_depth_m", str(target_m)))
    *_, (snapshot, truth) = sail(scenario, pipeline)
    return snapshot.values, truth


@pytest.mark.parametrize("target_m", [95, 150])
def test_the_advised_warp_or_speed_puts_the_net_at_the_target(target_m):
    values, _ = after_a_minute({"helm.hold_speed_kn": 3.8}, target_m)
    by_warp = {"helm.hold_speed_kn": 3.8, "helm.warp_m": values["advice_warp_length_m"]}
    by_speed = {"helm.hold_speed_kn": values["advice_speed_mps"] / KNOT_MPS}
    for followed in (by_warp, by_speed):
        assert after_a_minute(followed)[1]["net_depth_m"] == pytest.approx(target_m, rel=0.03)


def test_the_advised_pitch_gives_the_same_pull_for_less_fuel():
    values, before = after_a_minute({"helm.pitch_pct": 55, "helm.engine_rpm": 1000})
    advised = {
        "helm.pitch_pct": values["advice_pitch_pct"],
        "helm.engine_rpm": values["advice_engine_rpm"],
    }
    then, after = after_a_minute(advised)
    assert after["drag_n"] == pytest.approx(before["drag_n"], rel=0.02)
    saved_pct = 100 * (1 - then["fuel_rate_kg_s"] / values["fuel_rate_kg_s"])
    assert saved_pct == pytest.approx(values["advice_fuel_saving_pct"], abs=1)
    assert saved_pct > 1
    assert not 560 <= values["advice_engine_rpm"] <= 640


def test_advice_says_when_no_setting_will_do():
    bridge = Bridge(example())
    bridge.set("target_depth_m", "390")
    last = bridge.run(3)
    assert last.values["advice_warp_length_m"] > 400
    assert last.values["advice_speed_mps"] is None
    assert "no speed" in last.why["advice_speed_mps"]
    bridge.set("target_depth_m", "950")
    assert "below the seabed" in bridge.run(1).why["advice_warp_length_m"]


def test_advice_goes_with_its_inputs():
    bridge = Bridge(example(engine={"rated_power_kw": 900, "rated_rpm": 1000}))
    bridge.set("target_depth_m", "150")
    names = ("advice_warp_length_m", "advice_pitch_pct")
    assert all(bridge.run(2).values[name] for name in names)
    last = bridge.run(1, speed_water_mps=None, speed_ground_mps=None)
    assert [last.values[name] for name in names] == [None, None]

"""The printed configs and the example vessels, read by the daemon itself."""

import tomllib
from dataclasses import replace

import pytest

from tests.support import ROOT, config
from tests.support.monitoring import sail
from trawlmon.config import load_config
from trawlmon.service.pipeline import Pipeline
from trawlsim import Scenario, load, shipped, vessel_config, vessel_toml

VESSELS = ROOT / "config" / "vessels"


@pytest.mark.parametrize("name", shipped())
def test_the_daemon_takes_each_scenario_s_config(name):
    scenario = load(name)
    assert config(**tomllib.loads(vessel_toml(scenario))).gear.drag_t == scenario.gear.drag_t


def test_the_bench_vessel_is_the_simulated_ship():
    on_file = load_config(VESSELS / "bench.toml")
    assert replace(on_file, mqtt=None, web=None) == config(**vessel_config(Scenario()))


def test_the_inshore_vessel_knows_the_simulated_boat_s_drag():
    vessel = load_config(VESSELS / "inshore.toml")
    *_, (snapshot, truth) = sail(load("inshore").changed({"duration_s": 60}), Pipeline(vessel))
    assert snapshot.values["drag_thrust_n"] == pytest.approx(truth["drag_n"], rel=0.1)


def test_the_stern_trawler_gives_every_main_estimate():
    vessel = load_config(VESSELS / "stern-trawler.toml")
    large = {"propeller.diameter_m": 3.8, "gear.drag_t": 35, "gear.end_weight_in_water_kg": 5200}
    scenario = Scenario().changed({"duration_s": 30, "helm.engine_rpm": 700, **large})
    *_, (snapshot, _) = sail(scenario, Pipeline(vessel))
    for name in ("thrust_n", "drag_n", "net_depth_m", "wave_resistance_n", "fuel_rate_kg_s"):
        assert snapshot.values[name] > 0


@pytest.mark.parametrize("warps", [1, 3])
@pytest.mark.parametrize("dialect", ["xdr", "scantrol", "rapp", "naust", "syncro", "lci90"])
def test_one_warp_and_three(dialect, warps):
    keys = {"duration_s": 40, "winch.speaks": dialect, "gear.warps": warps}
    *_, (snapshot, truth) = sail(Scenario().changed(keys))
    for name in ("warp_length_m", "drag_warp_n", "net_depth_m"):
        true = truth[name.replace("drag_warp", "drag")]
        assert snapshot.values[name] == pytest.approx(true, rel=0.05)

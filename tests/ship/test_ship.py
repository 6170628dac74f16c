import json
import math
import random

import pytest

from tests.support import REFERENCE, config
from trawlmon.config import load_config
from trawlmon.ship import Ship

KNOT = 1852 / 3600
VESSEL = {"id": "a", "length_m": 29, "beam_m": 6.36, "draft_m": 2.55, "displacement_t": 290}
PROPELLER = {"diameter_m": 2.1, "full_pitch_ratio": 1.0}
GZ = {"gm_m": 0.7, "gz_max_m": 0.35, "gz_max_deg": 38, "vanishing_deg": 75}


def ship(**sections):
    return Ship.from_config(config(**sections))


def test_the_example_vessel():
    example = Ship.from_config(load_config(REFERENCE / "example" / "vessel.toml"))
    expected = json.loads((REFERENCE / "example" / "expected.json").read_text())
    shafts = example.propulsion
    working = shafts.propeller.working(4 * KNOT, 900 / 60 / 4, shafts.pitch_ratio(pct=80))
    found = {
        "thrust_n": working.thrust_n,
        "brake_power_w": working.brake_power_w,
        "hull_resistance_n": example.hull.resistance_n(4 * KNOT),
        "wind_force_n": example.windage.force(28 * KNOT, 30).along_n,
    }
    assert found == pytest.approx({name: expected[name] for name in found}, rel=1e-3)
    assert not {"hull.wake_fraction", "wind.front_area_m2"} & example.guessed.keys()


@pytest.mark.parametrize(
    ("sections", "part", "key"),
    [
        ({}, "hull", "vessel.length_m"),
        ({}, "mass_kg", "vessel.displacement_t"),
        ({}, "windage", "wind.front_area_m2"),
        ({}, "propulsion", "[propeller]"),
        ({"waves": {"method": "stawave"}}, "waves", "vessel.length_m"),
        ({"propeller": {"diameter_m": 2}}, "propulsion", "pitch_ratio"),
        ({"propeller": PROPELLER}, "drive", "gear_ratio"),
        ({"propeller": PROPELLER | {"gear_ratio": 4}}, "drive", "rated_power_kw"),
        ({"propeller": {"diameter_m": 2, "pitch_ratio": 0.8}}, "drive", "controllable"),
        ({"vessel": {"id": "a", "length_m": 29}, "stability": GZ}, "stability", "beam_m"),
    ],
)
def test_a_missing_part_names_the_key_that_unlocks_it(sections, part, key):
    built = ship(**sections)
    assert getattr(built, part) is None
    assert key in built.missing[part]


def test_a_length_alone_gives_a_likely_ship_and_says_what_is_guessed():
    built = ship(vessel={"id": "a", "length_m": 29}, propeller=PROPELLER)
    # Against Tsuji's trawler of the same length.
    assert built.guessed["vessel.beam_m"] == pytest.approx(6.36, rel=0.15)
    assert built.guessed["wind.front_area_m2"] == pytest.approx(31.6, rel=0.3)
    assert 0.05 <= built.guessed["hull.thrust_deduction"] <= 0.10


def test_the_estimated_wetted_area_is_near_that_of_takashimas_ship():
    sizes = {"length_m": 103, "beam_m": 16.8, "draft_m": 5.45, "displacement_t": 6176}
    assert ship(vessel={"id": "a", **sizes}).hull.wetted_area_m2 == pytest.approx(2075, rel=0.02)


def test_any_sizes_that_the_config_allows_give_finite_models():
    rng = random.Random(16)
    for _ in range(100):
        length = 4 * 100 ** rng.random()
        sizes = {"beam_m": rng.uniform(1, min(70, length - 0.1)), "draft_m": rng.uniform(0.2, 30)}
        vessel = {"id": "a", "length_m": length, **dict(rng.sample(sorted(sizes.items()), 1))}
        propeller = {"diameter_m": rng.uniform(0.2, 12), "pitch_ratio": rng.uniform(0.2, 2)}
        built = ship(vessel=vessel, propeller=propeller, stability=GZ)
        assert all(0 < value < math.inf for value in built.guessed.values())
        assert 0 < built.hull.resistance_n(2.0) < math.inf


def test_pitch_by_percentage_or_by_blade_angle():
    propeller = {"diameter_m": 2.1, "full_pitch_deg": 17, "zero_pitch_deg": 2.33}
    shafts = ship(propeller=propeller).propulsion
    assert (
        shafts.pitch_ratio(pct=100) == shafts.pitch_ratio(deg=17) == pytest.approx(0.576, abs=1e-3)
    )
    assert shafts.pitch_ratio() is None


def test_waves_by_each_method():
    force_6_mps = 12.3
    found = {
        method: ship(vessel=VESSEL, waves={"method": method}).waves.resistance_n(
            force_6_mps, 0, 1000
        )
        for method in ("none", "beaufort", "stawave")
    }
    stawave_n = 1025 * 9.81 * 3**2 * 6.36 * math.sqrt(6.36 / 8.7) / 16
    assert found == pytest.approx({"none": 0, "beaufort": 600, "stawave": stawave_n}, rel=0.01)


def test_stability_follows_the_roll_period_and_the_warps():
    stability = ship(vessel=VESSEL, stability=GZ | {"roll_factor": 0.8}).stability
    assert stability.gm_m(6.36) == pytest.approx(0.64)
    assert stability.kato(0.4, 20).factor < stability.kato(0.7, 20).factor
    assert stability.warp_heel_deg(0.7, 1e4, 1e4) == 0
    assert stability.warp_heel_deg(0.7, 0, 2e4) == -stability.warp_heel_deg(0.7, 2e4, 0) > 0
    assert ship(vessel=VESSEL, stability={}).stability.kato(0.7, 20) is None

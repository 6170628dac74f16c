import math
import random

import pytest

from tests.support import reference_rows
from trawlmon.physics import cable
from trawlmon.physics.cable import Warp
from trawlmon.physics.catenary import catenary_depth
from trawlmon.physics.checks import NoSolutionError, OutOfRangeError

CASES = reference_rows("warp-cases.csv")


def random_gears(count=300):
    chance = random.Random(1)
    for _ in range(count):
        diameter_m, drag_n = chance.uniform(0.008, 0.04), 10 ** chance.uniform(3.3, 5.3)
        weight_n_per_m = chance.choice([-0.02, 1, 1, 1]) * 34_000 * diameter_m**2
        warp = Warp(10 ** chance.uniform(1, 3.4), weight_n_per_m, diameter_m)
        yield warp, chance.uniform(0.3, 3), drag_n, drag_n * chance.uniform(0.05, 1.5)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['length_m']:g} m")
def test_the_reference_cases_are_met(case):
    warp = Warp(case["length_m"], case["warp_weight_n_per_m"], case["diameter_m"])
    ends = case["end_drag_n"], case["end_weight_n"]
    shape = cable.from_end(warp, case["speed_mps"], *ends)
    assert (
        shape.drop_m,
        shape.reach_m,
        shape.top_tension_n,
        shape.top_angle_deg,
        catenary_depth(warp.length_m, *ends, warp.weight_n_per_m),
    ) == pytest.approx(
        (
            case["cable_depth_m"],
            case["cable_layback_m"],
            case["cable_top_tension_n"],
            case["cable_top_angle_deg"],
            case["catenary_depth_m"],
        ),
        rel=0.003,
    )


def test_the_tension_and_the_pull_at_the_block_lead_back_to_the_same_shape():
    for warp, speed_mps, drag_n, weight_n in random_gears():
        shape = cable.from_end(warp, speed_mps, drag_n, weight_n)
        by_pull = cable.from_pull(warp, speed_mps, shape.top_drag_n, weight_n)
        by_tension = cable.from_top(warp, speed_mps, shape.top_tension_n, weight_n)
        hangs = warp.length_m * warp.weight_n_per_m > 10 * drag_n
        for again in (by_pull,) if hangs else (by_pull, by_tension):
            assert again.drop_m == pytest.approx(shape.drop_m, rel=0.003, abs=0.02)


def test_a_net_at_its_steady_depth_neither_sinks_nor_rises():
    for warp, speed_mps, drag_n, weight_n in random_gears():
        steady = cable.from_end(warp, speed_mps, drag_n, weight_n)
        if steady.drop_m <= 0 or warp.length_m > 0.05 * drag_n:
            continue  # afloat, or so slack that the end has no say in the shape
        rates = [
            cable.sink_rate_mps(
                cable.reaching(warp, speed_mps, steady.top_tension_n, share * steady.drop_m),
                weight_n,
                speed_mps,
            )
            for share in (0.9, 1.0, 1.02)
        ]
        assert rates[0] > rates[1] > rates[2]
        assert abs(rates[1]) < 0.1 * rates[0]


def test_spare_warp_lies_on_the_seabed():
    # Without drag, the part that hangs is a catenary that leaves the ground level.
    weight, tension_n, depth_m = 20.0, 20_000.0, 50.0
    shape = cable.reaching(Warp(800, weight, 0.02), 0.0, tension_n, depth_m, on_seabed=True)
    pull_n = tension_n - weight * depth_m
    hanging_m = math.sqrt(tension_n**2 - pull_n**2) / weight
    reach_m = 800 - hanging_m + pull_n / weight * math.asinh(weight * hanging_m / pull_n)
    assert (shape.top_drag_n, shape.reach_m) == pytest.approx((pull_n, reach_m), rel=1e-3)
    assert shape.end_load_n == 0


def test_forces_that_cannot_hold_the_gear_have_no_solution():
    warp = Warp(500, 18.76, 0.024)
    with pytest.raises(NoSolutionError, match="too low"):
        cable.from_top(warp, 2.0, 10_000, 14_710)
    with pytest.raises(NoSolutionError, match="warp alone"):
        cable.from_pull(warp, 2.0, 500, 14_710)


@pytest.mark.parametrize(
    ("length_m", "speed_mps", "drag_n", "named"),
    [
        (-1, 2, 1e4, "length_m"),
        (1, -2, 1e4, "speed_mps"),
        (1, 2, 0, "end_drag_n"),
        (1, math.nan, 1, "finite"),
    ],
)
def test_an_impossible_value_is_named(length_m, speed_mps, drag_n, named):
    with pytest.raises(OutOfRangeError, match=named):
        cable.from_end(Warp(length_m, 10, 0.02), speed_mps, drag_n, 1000)

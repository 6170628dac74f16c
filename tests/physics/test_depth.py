import math
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.validation import depth as paper
from trawlmon.physics import NoSolutionError, Rig, Wing, catenary
from trawlmon.physics.catenary import catenary_depth, catenary_length, hung_weight_depth

KGF = 9.80665
RIG = Rig(18.76, 0.024, 14_710, 60_000, 2.0)


def gears(seed, count=100):
    """Length, end drag, end weight and warp weight."""
    rng = random.Random(seed)
    for _ in range(count):
        drag_n = 10 ** rng.uniform(3.7, 5.2)
        yield (
            rng.uniform(50, 2000),
            drag_n,
            drag_n * rng.uniform(0.1, 0.5),
            drag_n * rng.uniform(1e-4, 5e-4),
        )


def rigs(seed, count=60):
    rng = random.Random(seed)
    for length_m, drag_n, weight_n, warp in gears(seed, count):
        rig = Rig(warp, math.sqrt(warp / 34_000), weight_n, drag_n, 2.0, door_spread_m=30)
        yield replace(rig, hung_weight_n=rng.uniform(0, weight_n)), length_m, rng.uniform(1, 3)


@pytest.mark.parametrize("case", paper.CASES)
def test_the_reference_warps(case):
    flight = paper.rig(case).flight(case["length_m"], case["speed_mps"])
    assert paper.by_catenary(case, case["length_m"]) == pytest.approx(
        case["catenary_depth_m"], abs=0.051
    )
    assert flight.depth_m == pytest.approx(case["cable_depth_m"], rel=0.003)
    assert flight.layback_m == pytest.approx(case["cable_layback_m"], rel=0.003)
    assert 1.03 <= case["catenary_depth_m"] / flight.depth_m <= 1.151


def test_a_warp_of_no_weight_is_straight():
    assert catenary_depth(500, 4e4, 3e4, [0, 1e-12, -1e-12]) == pytest.approx([300] * 3)
    assert catenary.catenary_reach(500, 4e4, 3e4, 0) == pytest.approx(400)
    assert catenary.depth_per_weight(500, 4e4, 3e4, 0) == pytest.approx(500 * 0.64 / 5e4)


def test_with_no_end_weight_it_is_equation_9_put_right():
    assert catenary_depth(500, 6e4, 0, 20) == pytest.approx(math.hypot(6e4 / 20, 500) - 6e4 / 20)


def test_the_sensitivities_are_the_catenarys_slopes():
    for length, drag, weight, warp in gears(6):
        by_length = catenary_depth([length - 0.1, length + 0.1], drag, weight, warp)
        by_weight = catenary_depth(length, drag, [weight - 0.1, weight + 0.1], warp)
        case = (length, drag, weight, warp)
        assert catenary.depth_per_length(*case) == pytest.approx(
            np.diff(by_length)[0] / 0.2, rel=1e-5
        )
        assert catenary.depth_per_weight(*case) == pytest.approx(
            np.diff(by_weight)[0] / 0.2, rel=1e-5
        )


def test_a_hung_weight_follows_equation_14():
    for length, drag, weight, warp in gears(7):
        hung, upper = weight / 2, 0.7 * length
        load = weight + warp * (length - upper)
        tension, sine = math.hypot(drag, load), load / math.hypot(drag, load)
        t_u, t_ur, t_ur_hung = (
            math.sqrt(tension**2 + added**2 + 2 * tension * added * sine)
            for added in (hung, warp * upper, hung + warp * upper)
        )
        change = ((t_ur_hung - t_ur) - (t_u - tension)) / warp
        found = hung_weight_depth(length, drag, weight, warp, hung, length - upper)
        assert found - catenary_depth(length, drag, weight, warp) == pytest.approx(change)


def test_the_wing():
    lifts = catenary.wing_force(paper.WING_M2, list(paper.PRINTED_LIFT_KGF), paper.WING_MPS) / KGF
    # By hand in the paper's units; its own round figures are an eighth higher than that.
    by_hand = [104.5 / 2 * c * 2.88 * 1.2347**2 for c in (0.15, 0.5, 1.0, 1.38)]
    assert lifts == pytest.approx(by_hand, rel=1e-3)
    assert lifts == pytest.approx(list(paper.PRINTED_LIFT_KGF.values()), rel=0.15)
    assert paper.wing_trial_change_m() == pytest.approx(40, abs=2.5)


def test_the_model_net():
    assert catenary.model_net(1.6) == pytest.approx((0.13, 26.04 * KGF))


def test_a_wing_acts_as_end_weight_either_way():
    force_n = catenary.wing_force(2, 20, 2.0)
    for lifts, sign in ((False, 1), (True, -1)):
        weighted = replace(RIG, end_weight_n=14_710 + sign * force_n)
        assert replace(RIG, wing=Wing(2, 20, lifts)).flight(500, 2) == weighted.flight(500, 2)


def test_block_height_and_door_spread():
    flight = replace(RIG, block_height_m=6, door_spread_m=120).flight(500, 2)
    assert flight.depth_m == pytest.approx(145.0 - 6, abs=0.1)
    assert flight.layback_m == pytest.approx(math.sqrt(478.3**2 - 60**2), abs=0.1)


def test_more_warp_goes_deeper_and_more_speed_shallower():
    for rig, length, speed in rigs(8):
        depth = rig.flight(length, speed).depth_m
        assert rig.flight(1.05 * length, speed).depth_m > depth
        assert rig.flight(length, 1.05 * speed).depth_m < depth


def test_the_cable_model_tends_to_the_catenary_as_the_warps_drag_vanishes():
    for length, drag, weight, warp in gears(9, 40):
        hung = {"hung_weight_n": weight / 3, "hung_from_end_m": length / 4}
        exact = hung_weight_depth(length, drag, weight, warp, *hung.values())
        misses = [
            abs(
                Rig(warp, diameter, weight, drag, 2.0, **hung).flight(length, 2).depth_m / exact - 1
            )
            for diameter in (1e-2, 1e-3, 0)
        ]
        assert misses == sorted(misses, reverse=True)
        assert misses[-1] < 1e-4
        bare = Rig(warp, 0, weight, drag, 2.0).flight(length, 2)
        assert bare.layback_m == pytest.approx(
            catenary.catenary_reach(length, drag, weight, warp), rel=3e-4
        )


def test_each_inverse_returns_to_its_forward_case():
    for length, *forces in gears(10):
        assert catenary_length(catenary_depth(length, *forces), *forces) == pytest.approx(length)
    for rig, length, speed in rigs(11, 25):
        depth = rig.flight(length, speed).depth_m
        assert rig.length_for(depth, speed) == pytest.approx(length, rel=1e-4)
        assert rig.speed_for(depth, length) == pytest.approx(speed, rel=1e-4)


def test_a_floating_warp_has_a_deepest_length_and_the_least_warp_is_given():
    forces = (5000, 500, -0.5)  # level at 1000 m, 50 m down
    assert catenary_length(catenary_depth(1500, *forces), *forces) == pytest.approx(500)
    with pytest.raises(NoSolutionError, match="reaches 51 m"):
        catenary_length(51, *forces)
    rig = Rig(-0.5, 0.01, 500, 5000, 2.0)
    assert rig.length_for(rig.flight(1500, 2).depth_m, 2) < 1000


def test_it_says_when_no_setting_can():
    with pytest.raises(NoSolutionError, match=r"no warp up to 500 m .* from 0 to 145 m"):
        RIG.length_for(200, 2.0, longest_m=500)
    with pytest.raises(NoSolutionError, match="no towing speed puts the net at 600 m"):
        RIG.speed_for(600, 500)

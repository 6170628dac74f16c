"""The lumped-mass warp against an independent steady integration, and against MoorDyn."""

import numpy as np
import pytest

from tests.support import reference_rows
from trawlsim.model.warp import Rig, Tow, Warp, Water

AHEAD = np.array([1.0, 0, 0])


def still_water(depth_m=9000):
    return Water(np.zeros(3), np.zeros(3), lambda behind: np.full_like(behind, depth_m))


def settled(rig, speed_mps, depth_m=9000):
    warp = Warp(np.zeros(3), -rig.length_m * AHEAD, speed_mps * AHEAD)
    step_s = rig.length_m / speed_mps / 50
    for _ in range(500):
        warp.step(step_s, rig, Tow(speed_mps * AHEAD, AHEAD), still_water(depth_m))
    return warp


def figures(warp):
    north, _, depth = warp.position[-1] - warp.position[0]
    return np.array([np.linalg.norm(warp.pull), depth, -north])


@pytest.mark.parametrize(
    "case", reference_rows("warp-cases.csv"), ids=lambda case: str(case["length_m"])
)
def test_a_steady_warp_takes_the_integrated_shape(case):
    rig = Rig(
        case["length_m"],
        case["diameter_m"],
        case["warp_weight_n_per_m"],
        case["end_weight_n"],
        case["end_drag_n"] / case["speed_mps"] ** 2,
    )
    warp = settled(rig, case["speed_mps"])
    expected = [case[f"cable_{name}"] for name in ("top_tension_n", "depth_m", "layback_m")]
    # The table's wire does not stretch, and ours does by about 0.2 %.
    assert figures(warp) == pytest.approx(expected, rel=0.005)
    angle_deg = np.degrees(np.arctan2(warp.pull[2], -warp.pull[0]))
    assert angle_deg == pytest.approx(case["cable_top_angle_deg"], abs=0.15)


def test_speed_changes_and_a_pay_out_follow_moordyn():
    rows = np.array([list(row.values()) for row in reference_rows("warp-transient.csv")])
    rig = Rig(500, 0.024, 18.76, 14710, 60000 / 2**2)
    warp, ours = settled(rig, 2.0), []
    for time_s in range(3591):
        speed_mps, length_m = (np.interp(time_s, rows[:, 0], rows[:, i]) for i in (1, 2))
        warp.step(1, rig._replace(length_m=length_m), Tow(speed_mps * AHEAD, AHEAD), still_water())
        ours.append(figures(warp))
    error = np.abs(np.array(ours[::10]) / rows[:360, 3:] - 1)
    assert error.mean(axis=0).max() < 0.003
    assert error[:, 1:].max() < 0.005
    # Rows are 10 s apart, so they blur the moments at which the winch starts and stops.
    assert np.percentile(error[:, 0], 99) < 0.02


def test_gear_lands_on_the_seabed_and_drags_on_it():
    rig = Rig(500, 0.024, 18.76, 14710, 15000)
    free, grounded = settled(rig, 2.0), settled(rig, 2.0, depth_m=60)
    assert grounded.position[:, 2].max() == pytest.approx(60, abs=0.1)
    assert -grounded.pull[0] > -free.pull[0] + 3000


def test_with_no_way_on_the_gear_hangs_by_its_weight():
    rig = Rig(100, 0.024, 18.76, 14710, 1500)
    warp = settled(rig, 2.0)
    for _ in range(1000):
        warp.step(1, rig, Tow(np.zeros(3), AHEAD), still_water())
    assert figures(warp)[:2] == pytest.approx([14710 + 1876, 100], rel=0.002)


def test_a_fibre_warp_floats_at_the_surface_and_not_above_it():
    warp = settled(Rig(400, 0.022, -0.15, 1.0, 50), 1.0)
    assert -0.5 < warp.position[1:-1, 2].min() < 0

import math
import subprocess
import sys

import numpy as np
import pytest

from trawlmon.physics import NoSolutionError, OutOfRangeError, catenary_depth, true_wind
from trawlmon.physics.numerics import solve


@pytest.mark.parametrize(
    ("error", "root"),
    [(lambda x: x**9 - 1e-9, 0.1), (lambda x: math.exp(40 * x) - 2, math.log(2) / 40)],
)
def test_solver_finds_the_root_of_a_very_bent_curve(error, root):
    assert solve(error, 0, 1, "x") == pytest.approx(root, rel=1e-6)


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (lambda x: x + 1, "no x from 0 to 1 fits"),
        (lambda x: 1 if x > 0.3 else -1, "did not converge"),
        (lambda x: x - 0.5 if x in (0, 1) else math.nan, "did not converge"),
    ],
)
def test_solver_never_returns_its_last_guess(error, message):
    with pytest.raises(NoSolutionError, match=message):
        solve(error, 0, 1, "x")


def test_arrays_broadcast_by_position_and_by_name():
    depths = catenary_depth(
        [[100], [500]], np.array([3e4, 6e4]), 14_710, warp_weight_n_per_m=[9, 18.76]
    )
    assert depths.shape == (2, 2)
    assert depths[1, 1] == pytest.approx(153.4, abs=0.05)


def test_a_named_result_keeps_its_names_in_a_sweep():
    assert true_wind([5, 7], 0, 2).speed_mps.tolist() == [3, 5]


@pytest.mark.parametrize("length_m", [-1, math.nan, math.inf, [100, -1]])
def test_an_impossible_value_is_named_with_its_range(length_m):
    with pytest.raises(OutOfRangeError, match=r"length_m is .*at least 0"):
        catenary_depth(length_m, 6e4, 1e4, 18)


def test_plain_floats_load_neither_numpy_nor_matplotlib():
    script = (
        "import sys, trawlmon.physics as p; p.catenary_depth(500, 6e4, 1e4, 18);"
        "print({'numpy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"

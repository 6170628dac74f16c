import math
import random

import numpy as np
import pytest

from trawlmon.physics import Hull, ResistanceCurve
from trawlmon.physics.hull import holtrop_interaction, holtrop_viscous, schoenherr, wetted_area

KNOT = 1852 / 3600
TRAWLER = Hull(35, 8, 3.2, 456.96, 336.84, midship_coefficient=0.85, lcb_pct=-1, entrance_deg=25)


@pytest.mark.parametrize("reynolds", [1e4, 1e6, 1e8, 1e10])
def test_friction_satisfies_schoenherrs_equation(reynolds):
    cf = schoenherr(reynolds)
    assert 0.242 / math.sqrt(cf) == pytest.approx(math.log10(reynolds * cf), rel=1e-9)


def test_van_oortmerssens_worked_example():
    assert wetted_area(35, 456.96) == pytest.approx(336.84, abs=0.005)
    constants = (0.0027032, 0.2930987, -0.0597745, 0.0088863)
    assert TRAWLER.residual_constants[1:] == pytest.approx(constants, abs=1e-7)
    weight_n = 1025 * 9.80665 * 456.96
    # The example takes g as 9.81, so its Froude numbers are at slightly other speeds.
    knot = KNOT * math.sqrt(9.80665 / 9.81)
    for knots, share in {4: 5.0925e-5, 8: 1.0324e-3, 10: 2.3427e-3, 12: 6.6527e-3}.items():
        assert TRAWLER.residual_n(knots * knot) / weight_n == pytest.approx(share, rel=1e-4)
    assert TRAWLER.resistance_n(4 * KNOT) == pytest.approx(2200, abs=50)
    assert TRAWLER.extrapolates(4 * KNOT) == ""


def test_holtrops_example_ship():
    hull = Hull(205, 32, 10, 37500, 7381.45, midship_coefficient=0.98, lcb_pct=-0.75)
    assert holtrop_interaction(hull, 8, 0.001963, 10) == pytest.approx((0.27411, 0.19838), abs=2e-5)
    # The printed C_V is by the form factor of 1982, and this is by that of 1984.
    assert holtrop_viscous(hull, 25 * KNOT, 10) == pytest.approx(0.001963, rel=0.025)


def test_any_hull_resists_more_as_she_speeds_up_in_towing():
    rng = random.Random(4)
    for _ in range(100):
        length = rng.uniform(8, 140)
        beam = length / rng.uniform(2.2, 7)
        draft = beam / rng.uniform(1.7, 4.5)
        volume = length * beam * draft * rng.uniform(0.3, 0.75)
        hull = Hull(length, beam, draft, volume, wetted_area(length, volume))
        towing_mps = np.linspace(0, 0.2 * math.sqrt(9.8 * length), 20)
        assert (np.diff(hull.resistance_n(towing_mps)) > 0).all()
        assert hull.resistance_n(15.0) > hull.resistance_n(towing_mps[-1])


def test_a_hull_says_when_it_is_outside_the_regression():
    assert "length 103" in Hull(103, 16.8, 5.45, 6025, 2075).extrapolates(2)
    assert "Froude" in TRAWLER.extrapolates(10)


def test_a_curve_opposes_sternway_and_says_when_it_is_passed():
    curve = ResistanceCurve([(0, 0), (2, 2000)])
    assert curve.resistance_n([-1, 0, 4]).tolist() == [-1000, 0, 8000]
    assert (bool(curve.extrapolates(2)), bool(curve.extrapolates(2.1))) == (False, True)

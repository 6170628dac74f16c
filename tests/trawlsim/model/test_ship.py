import math

import pytest

from trawlsim.model.ship import hull_resistance_n, open_water, propulsion, wind_force_n
from trawlsim.scenario.world import Propeller, Ship


@pytest.mark.parametrize(
    ("advance", "pitch_ratio", "kt", "kq"),
    [
        # From the full polynomials of Oosterveld and van Oossanen, for a B4-55.
        (0.0, 0.6, 0.24692, 0.02394),
        (0.209, 0.8, 0.27951, 0.03452),
        (0.3, 0.6, 0.15466, 0.01694),
        (0.5, 1.0, 0.26525, 0.04178),
        (0.7, 1.2, 0.27339, 0.05194),
    ],
)
def test_the_fit_is_within_one_percent_of_the_b_series(advance, pitch_ratio, kt, kq):
    assert open_water(advance, pitch_ratio) == pytest.approx((kt, kq), rel=0.01)


def test_a_stopped_screw_gives_and_takes_nothing():
    assert propulsion(Propeller(), 2.0, 0, 80) == (0, 0)


@pytest.mark.parametrize(("knots", "kilonewtons"), [(2, 0.6), (4, 2.3), (8, 12), (10, 27)])
def test_the_default_hull_is_the_example_s(knots, kilonewtons):
    resistance_n = hull_resistance_n(Ship(), knots * 1852 / 3600)
    assert resistance_n == pytest.approx(1000 * kilonewtons, rel=0.06)


@pytest.mark.parametrize(("degrees", "cx"), [(0, 0.7), (30, 0.6836), (60, 0.3947), (180, -0.7)])
def test_wind_follows_blendermann(degrees, cx):
    force_n = wind_force_n(Ship(front_area_m2=30, side_area_m2=90), 10, math.radians(degrees))
    assert force_n == pytest.approx(0.5 * 1.225 * 100 * 30 * cx, rel=0.001)

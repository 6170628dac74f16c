import itertools
import random

import numpy as np
import pytest

from benchmarks.validation.page import reference
from trawlmon.physics import AsternError, OutOfRangeError, OwnCurve, Propeller, b_series, ka_19a
from trawlmon.physics.numerics import solve
from trawlmon.physics.open_water import efficiency, ideal_efficiency, nozzle_kt
from trawlmon.physics.propeller import blade_angle_of, pitch_ratio_of

EXAMPLE = Propeller(b_series(4, 0.55), 2.1, wake_fraction=0.2)
EVERY_SERIES = [
    *(b_series(z, area) for z, area in itertools.product((2, 3, 4, 5, 7), (0.2, 0.55, 0.8, 1.3))),
    ka_19a(4),
    ka_19a(5),
]


@pytest.mark.parametrize(
    ("blades", "area", "pitch", "j", "kt", "kq"),
    [
        (6, 0.65, 1.4, 0, 0.603363, 0.1209494),
        (6, 0.65, 1.4, 0.3, 0.544592, 0.1094460),
        (3, 0.40, 0.5, 0, 0.188196, 0.0160531),
        (3, 0.40, 0.5, 0.2, 0.135395, 0.0125396),
        (3, 0.40, 0.5, 0.3, 0.104372, 0.0105449),
    ],
)
def test_b_series_gives_the_published_values(blades, area, pitch, j, kt, kq):
    found = b_series(blades, area).coefficients(j, pitch)
    assert found == (pytest.approx(kt, abs=1e-6), pytest.approx(kq, abs=1e-7), "")


def test_b_series_at_low_pitch_follows_the_polynomial_and_says_when_it_extrapolates():
    series = b_series(3, 0.475)
    rows = reference("b-series-low-pitch.csv", leave_out="extrapolated")
    assert len(rows) == 36
    for row in rows:
        kt, kq, note = series.coefficients(row["j"], row["pd"])
        assert (kt, kq) == (pytest.approx(row["kt"], abs=1e-5), pytest.approx(row["kq"], abs=1e-6))
        assert efficiency(row["j"], kt, kq) == pytest.approx(row["eta0"], abs=1e-3)
        assert ideal_efficiency(row["j"], kt) == pytest.approx(row["eta_ideal"], abs=1e-3)
        assert bool(note) == (row["pd"] < 0.5)
        coarser = series.coefficients(row["j"], row["pd"] + 0.01).kt
        assert (coarser / kt - 1) * 100 == pytest.approx(row["kt_pct_per_0.01_pd"], abs=0.1)


@pytest.mark.parametrize(
    ("series", "zeros", "within"),
    [
        (b_series(3, 0.475), {0.37: 0.443, 0.4: 0.474, 0.5: 0.577, 0.6: 0.680}, 0.001),
        (ka_19a(), {0.6: 0.51, 1.0: 0.83, 1.4: 1.14}, 0.01),
    ],
)
def test_thrust_vanishes_where_it_should(series, zeros, within):
    for pitch, j in zeros.items():
        curve = series.at_pitch(pitch)
        assert solve(lambda x, curve=curve: curve(x).kt, 0, 2, "J") == pytest.approx(j, abs=within)
        assert "zero thrust" in curve(j + 0.02).extrapolates


@pytest.mark.parametrize(
    ("blades", "pitch", "j", "kt", "nozzle", "kq"),
    [
        (4, 1.0, 0, 0.52568, 0.26882, 0.04424),
        (4, 1.0, 0.3, 0.36120, 0.12406, 0.04100),
        (4, 0.6, 0.2, 0.15280, 0.05050, 0.01460),
        (4, 1.4, 0.5, 0.51426, 0.15268, 0.08326),
        (5, 1.0, 0.3, 0.36716, 0.12696, 0.04239),
    ],
)
def test_ka_series_gives_the_published_values(blades, pitch, j, kt, nozzle, kq):
    assert ka_19a(blades).coefficients(j, pitch)[:2] == pytest.approx((kt, kq), abs=1e-5)
    assert nozzle_kt(j, pitch, blades) == pytest.approx(nozzle, abs=1e-5)


def test_an_open_propeller_never_beats_the_ideal_disc():
    rng = random.Random(1)
    for _ in range(60):
        series = b_series(rng.randint(2, 7), rng.uniform(0.2, 1.3))
        for _ in range(50):
            pitch = rng.uniform(0.05, 2)
            j = rng.uniform(0.01, 1.2) * pitch
            kt, kq, _ = series.coefficients(j, pitch)
            if kt > 0:
                assert efficiency(j, kt, kq) < ideal_efficiency(j, kt), (j, pitch)


def test_a_ducted_propeller_never_beats_the_ideal_ducted_disc():
    rng = random.Random(2)
    for _ in range(500):
        blades, pitch = rng.choice((4, 5)), rng.uniform(0.6, 1.4)
        j = rng.uniform(0.01, 0.8) * pitch
        kt, kq, _ = ka_19a(blades).coefficients(j, pitch)
        assert efficiency(j, kt, kq) < ideal_efficiency(j, kt - nozzle_kt(j, pitch, blades))


@pytest.mark.parametrize("series", EVERY_SERIES)
def test_outside_the_tested_range_thrust_still_rises_with_pitch_and_falls_with_speed(series):
    kt = series.coefficients(np.linspace(0.1, 3, 30)[:, None], np.linspace(0, 2, 21)).kt
    assert (np.diff(kt, axis=0) < 0).all()
    assert (np.diff(kt[:5], axis=1) > 0).all()


@pytest.mark.parametrize("pitch", [0.3, 1.4])
def test_there_is_no_step_where_the_polynomial_is_left(pitch):
    below, above = (b_series(4, 0.55).coefficients(0.2, pitch + d) for d in (-1e-6, 1e-6))
    assert below[:2] == pytest.approx(above[:2], abs=1e-5)


def test_bollard_pull_is_near_the_rule_of_thumb():
    """In kN it is about 0.9·(D·P_D)^⅔, and 1.2 to 1.4 times that in a nozzle."""

    def over_the_rule(series, pitch):
        thrust_n, power_w, *_ = Propeller(series, 2.1, 0, 1.0).working(0, 3.75, pitch)
        return thrust_n / 1000 / (0.9 * (2.1 * power_w / 1000) ** (2 / 3))

    assert over_the_rule(b_series(4, 0.55), 0.8) == pytest.approx(1, abs=0.1)
    assert 1.2 <= over_the_rule(ka_19a(), 1.0) <= 1.45


@pytest.mark.parametrize(
    ("case", "what"), [((-1, 3, 0.8), "ship"), ((2, -3, 0.8), "shaft"), ((2, 3, -0.1), "pitch")]
)
def test_astern_there_is_a_reason_and_no_number(case, what):
    with pytest.raises(AsternError, match=f"the {what} .* astern"):
        EXAMPLE.working(*case)


def test_a_log_that_reads_just_below_zero_gives_the_bollard_pull():
    assert EXAMPLE.working(-0.1, 3, 0.8) == EXAMPLE.working(0, 3, 0.8)


def test_a_trailing_shaft_brakes_a_little_and_takes_no_power():
    thrust_n, power_w, _, note = EXAMPLE.working(5, 0.2, 0.8)
    assert -20e3 < thrust_n < 0
    assert (power_w, bool(note)) == (0, True)


def test_shaft_speed_for_a_thrust_returns_to_its_forward_case():
    rng = random.Random(3)
    for _ in range(400):
        propeller = Propeller(rng.choice(EVERY_SERIES), rng.uniform(0.5, 5), 0.2)
        thrust_n, speed, pitch = 10 ** rng.uniform(2, 5.5), rng.uniform(0, 7), rng.uniform(0.1, 2)
        rps = propeller.shaft_rps_for(thrust_n, speed, pitch)
        if rps < 200:
            assert propeller.working(speed, rps, pitch).thrust_n == pytest.approx(
                thrust_n, rel=1e-3
            )


def test_blade_angles_give_the_papers_pitch_ratios_and_back():
    ratios = pitch_ratio_of([12, 17], 2.33)
    assert ratios == pytest.approx([0.37, 0.58], abs=0.005)
    assert blade_angle_of(ratios, 2.33) == pytest.approx([12, 17])


def test_an_own_curve_says_when_it_is_left():
    curve = OwnCurve([(0.1, 0.3, 0.04), (0.5, 0.1, 0.02)], pitch_ratio=0.8)
    assert curve.at_pitch(0.8)(0)[:2] == pytest.approx((0.35, 0.045))
    assert "outside the curve's 0.1 to 0.5" in curve.at_pitch(0.8)(0).extrapolates
    assert curve.at_pitch(0.4)(0.05) == (
        pytest.approx(0.15),
        pytest.approx(0.01),
        "the curve is for another pitch",
    )


def test_ten_times_the_torque_coefficient_is_refused():
    with pytest.raises(OutOfRangeError, match="10·K_Q"):
        OwnCurve([(0, 0.3, 0.4), (0.5, 0.1, 0.2)])

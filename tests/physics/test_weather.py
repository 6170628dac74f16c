import math
import random

import pytest

from benchmarks.validation.wind import computed_k, printed
from trawlmon.physics import OutOfRangeError, Windage, true_wind, wind_model, wind_models
from trawlmon.physics.waves import beaufort, beaufort_resistance, stawave_resistance, wave_height

TRAWLER = Windage(wind_model("stern-trawler-departure"), 31.6, 101, 29)


def test_the_stern_trawlers_check_values():
    force = TRAWLER.force(20, [0, 30, 90, 150])
    assert force.along_n == pytest.approx([6662, 4575, 3424, -9634], abs=0.5)
    assert force.side_n[2] == pytest.approx(34_940, abs=1)
    assert force.yaw_moment_nm[1] == pytest.approx(245 * 101 * 29 * 0.111)


def test_each_force_scales_with_its_own_area():
    small = TRAWLER.force(20, 40)
    large = Windage(TRAWLER.model, 2 * 31.6, 3 * 101, 2 * 29).force(20, 40)
    assert large == pytest.approx((2 * small.along_n, 3 * small.side_n, 6 * small.yaw_moment_nm))


@pytest.mark.parametrize("model", wind_models().values(), ids=wind_models())
def test_every_model_follows_its_printed_k_but_for_the_misprints(model):
    misprints = {(16, 20): 0.97, (17, 80): 0.46}
    for angle, k, _ in printed(model):
        if right := misprints.get((model.table, angle)):
            assert computed_k(model, angle) == pytest.approx(right, abs=0.005)
        else:
            assert computed_k(model, angle) == pytest.approx(k, abs=0.09)


@pytest.mark.parametrize("model", wind_models().values(), ids=wind_models())
def test_port_mirrors_starboard_with_no_step_at_bow_or_stern(model):
    rng = random.Random(5)
    for angle in (rng.uniform(0, 180) for _ in range(50)):
        cx, cy, cm = model.coefficients(angle)
        assert cy > 0
        assert model.coefficients(-angle) == pytest.approx((cx, -cy, -cm))
        assert model.coefficients(angle + 720) == pytest.approx((cx, cy, cm))
    for end in (0, 180):
        assert model.coefficients(end - 1e-6) == pytest.approx(
            model.coefficients(end + 1e-6), abs=1e-5
        )


def test_the_gaps_in_tables_16_and_17_are_filled():
    tuna = wind_model("tuna-boat")
    assert (wind_model("stern-trawler-ballast").cx[0], tuna.cx[0]) == (0.76, 0.71)
    assert tuna.coefficients(180).cx == tuna.coefficients(168.5).cx < 0


@pytest.mark.parametrize(
    ("name", "angle", "c_r", "alpha"),
    [
        ("tanker-t-loaded", 30, 1.016, 50.95),
        ("tanker-t-ballast", 30, 1.151, 62.5),
        ("tuna-boat", 90, 0.937, 86.5),
    ],
)
def test_a_misprinted_side_force_comes_from_the_resultant(name, angle, c_r, alpha):
    model = wind_model(name)
    cx, cy, _ = model.coefficients(angle)
    x, y, phi = cx * model.front_area_m2, cy * model.side_area_m2, math.radians(angle)
    area = model.front_area_m2 * math.cos(phi) ** 2 + model.side_area_m2 * math.sin(phi) ** 2
    assert (math.hypot(x, y) / area, math.degrees(math.atan2(y, x))) == pytest.approx((c_r, alpha))


def test_an_unknown_model_lists_the_known():
    with pytest.raises(OutOfRangeError, match="tuna-boat"):
        wind_model("tuna")


def test_true_wind_in_a_calm_a_following_wind_and_with_drift():
    assert true_wind(3, 0, 3).speed_mps == 0
    assert true_wind(0, 0, 3) == pytest.approx((3, 180))
    assert true_wind(5, 90, 3, drift_deg=90) == pytest.approx((2, 90))


def test_the_beaufort_rule():
    assert beaufort_resistance(100, [0, 3, 5, 6]) == pytest.approx([0, 14, 35, 60])
    assert beaufort_resistance(100, 6, [90, 270, 180]) == pytest.approx([42.43, 42.43, 0], abs=0.01)


def test_the_beaufort_scale():
    lowest_mps = (1.6, 3.4, 5.5, 8.0, 10.8, 13.9, 17.2, 20.8, 24.5, 28.5, 32.7)
    assert beaufort(lowest_mps) == pytest.approx([force - 0.5 for force in range(2, 13)], abs=0.06)
    assert wave_height([4, 6, 8, 12]).tolist() == [1, 3, 5.5, 14]


@pytest.mark.parametrize(
    ("height", "beam", "bow", "density", "force_n"),
    [
        (2, 20, 5, 1026, 100_650.6),
        (1, 8, 10, 1025, 4496.8),
        (2, 8, 10, 1025, 17_987.4),
        (3, 10, 12, 1025, 51_632.7),
    ],
)
def test_stawaves_check_values(height, beam, bow, density, force_n):
    found = stawave_resistance(height, beam, bow, [0, 45, 315, 90], density) * 9.81 / 9.80665
    assert found == pytest.approx([force_n] * 3 + [0], abs=0.06)

import random
from dataclasses import replace

import pytest

from benchmarks.validation import pitch as paper
from benchmarks.validation.page import reference
from trawlmon.physics import Drive, Engine, NoSolutionError, OutOfRangeError, Propeller, b_series
from trawlmon.physics.pitch_trials import Run, choose, correct, fair, slip

RUNS, ENGINE = paper.trials()
FAIRED = fair(RUNS, paper.SPEED_MPS)
PROPELLER = Propeller(b_series(4, 0.55), 2.1, 0.2)


@pytest.mark.parametrize(("angle", "expected"), paper.EXPECTED.items())
def test_the_check_values(angle, expected):
    assert paper.by_papers_curves(angle)[: len(expected)] == pytest.approx(expected, rel=0.001)
    (faired,) = (run for run in FAIRED if run.pitch == angle)
    assert paper.figures(faired)[: len(expected)] == pytest.approx(expected, rel=0.03)


def test_the_papers_curve_puts_17_degrees_in_the_barred_range():
    assert ENGINE.is_barred(paper.by_papers_curves(17)[0])


def test_slip_is_as_printed():
    found = [100 * slip(run.speed_mps, run.pitch_m, run.rpm) for run in RUNS]
    assert found == pytest.approx(
        [row["slip_pct"] for row in reference("pitch-trials.csv")], abs=0.05
    )


def test_the_answer_is_15_to_16_degrees():
    verdicts = choose(FAIRED, ENGINE)
    assert {each.rank: each.run.pitch for each in verdicts if each.rank in (1, 2)} == {1: 16, 2: 15}
    assert "barred range" in verdicts[-1].rejected[0]


def test_the_answer_stands_without_power_and_in_any_order():
    runs = [replace(run, readings={}) for run in reversed(RUNS)]
    verdicts = choose(fair(runs, paper.SPEED_MPS), ENGINE)
    assert [each.run.pitch for each in verdicts if each.rank == 1] == [16]


def test_every_broken_limit_is_named():
    verdicts = choose(FAIRED, replace(ENGINE, rated_rpm=285), {"exhaust_c": (275, 305)})
    assert verdicts[0].rejected == ("over the rated rpm", "exhaust_c high")
    assert verdicts[4].rejected == ("exhaust_c low",)
    assert verdicts[3].rank == 1


def test_a_limit_on_what_was_not_measured_is_refused():
    with pytest.raises(OutOfRangeError, match="exhaust_c has a limit"):
        choose([replace(RUNS[0], readings={})], ENGINE, {"exhaust_c": (0, 400)})


def test_a_correction_returns_to_its_run():
    back = correct(correct(RUNS[0], 2.2), RUNS[0].speed_mps)
    assert (back.rpm, back.fuel_kg_s) == pytest.approx((RUNS[0].rpm, RUNS[0].fuel_kg_s))
    assert back.readings == pytest.approx(RUNS[0].readings)


def test_simulated_runs_of_another_ship_are_brought_to_their_true_figures():
    drive, rng = Drive(Engine(), PROPELLER, 4.0, 1.0), random.Random(13)

    def run(pct, speed):
        _, rpm, power_w, fuel, *_ = drive.setting(15e3 * speed**2, speed, pct)
        return Run(pct, 0.021 * pct, rpm, speed, fuel, {"power_w": power_w})

    for faired in fair([run(pct, rng.uniform(1.8, 2.2)) for pct in range(50, 101, 10)], 2.0):
        truth = run(faired.pitch, 2.0)
        assert (faired.rpm, faired.fuel_kg_s) == pytest.approx(
            (truth.rpm, truth.fuel_kg_s), rel=0.02
        )


def test_runs_at_one_pitch_choose_nothing():
    with pytest.raises(OutOfRangeError, match="at least 2"):
        fair(RUNS[1:3], paper.SPEED_MPS)


def test_the_quick_search_finds_what_trying_every_pitch_finds():
    rng, answered = random.Random(14), 0
    for _ in range(60):
        barred = rng.uniform(550, 900)
        engine = Engine(750e3, 1000, 600, (barred, barred + rng.uniform(10, 80)))
        drive = Drive(engine, PROPELLER, 4.0, rng.uniform(0.8, 1.3))
        case = rng.uniform(10e3, 115e3), rng.uniform(0.5, 3)
        allowed = [s for pct in range(20, 101) if not (s := drive.setting(*case, pct)).refused]
        if allowed:
            answered += 1
            assert drive.least_fuel(*case) == min(allowed, key=lambda each: each.fuel_kg_s)
        else:
            with pytest.raises(NoSolutionError):
                drive.least_fuel(*case)
    assert 30 < answered < 60


def test_fuel_is_the_rated_figure_at_the_rating_and_less_at_lower_rpm():
    engine = Engine(750e3, 1000)
    assert engine.fuel_kg_s(750e3, 1000) * 3600 == pytest.approx(750 * 0.210)
    assert engine.fuel_kg_s(300e3, 700) < engine.fuel_kg_s(300e3, 1000)

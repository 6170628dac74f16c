"""Rates, seeds and line faults."""

import pytest

from tests.support.simulator import seconds, sent
from trawlsim import Event, Fault, Scenario

START_S = Scenario().start.timestamp()


def run_with(*faults):
    return seconds({"duration_s": 30, "faults": faults})


def lines(run):
    return [line for second in run for line in second.lines]


@pytest.fixture(scope="module")
def clean():
    return run_with()


def test_a_seed_gives_the_same_run_and_another_seed_another(clean):
    assert run_with() == clean
    assert lines(seconds({"duration_s": 30, "seed": 2})) != lines(clean)


def test_each_instrument_keeps_its_own_rate_and_lines_come_in_order():
    dies = Event(10, {"gps.rate_hz": 0})
    run = seconds({"duration_s": 20, "gyro.rate_hz": 10, "sounder.rate_hz": 0.2, "events": [dies]})
    assert [len(sent(run, start)) for start in ("$HEHDT", "$SDDPT", "$GPRMC")] == [200, 4, 10]
    assert all(
        second.utc_s - 1 <= line[0] < second.utc_s for second in run for line in second.lines
    )
    assert lines(run) == sorted(lines(run), key=lambda line: line.time_s)


@pytest.mark.parametrize("kind", ["noise", "cut"])
def test_damage_keeps_to_its_port_and_its_time(clean, kind):
    run = run_with(Fault(kind, 10, 10, on="winch", share_pct=100))
    pairs = [(old, new) for old, new in zip(lines(clean), lines(run), strict=True) if old != new]
    assert len(pairs) == 20
    assert all(new.port == "winch" and 10 <= new.time_s - START_S < 20 for _, new in pairs)
    assert all(old.line.startswith(new.line) == (kind == "cut") for old, new in pairs)


def test_silence_of_one_instrument_leaves_the_others_on_its_port():
    run = run_with(Fault("silence", 10, 10, on="gyro"))
    assert (len(sent(run, "$HEHDT")), len(sent(run, "$GPRMC"))) == (20, 30)


def test_unplugging_takes_the_whole_port():
    run = run_with(Fault("unplug", 10, 10, on="gyro"))
    assert [second.unplugged for second in run[9:21]] == [set(), *[{"nav"}] * 10, set()]
    assert len(sent(run, "$GPRMC")) == 20


def test_a_frozen_instrument_repeats_itself():
    tensions = [f[2] for _, f in sent(run_with(Fault("frozen", 10, 10, on="winch")), "$WIXDR,N")]
    assert len(set(tensions[9:20])) == 1
    assert len(set(tensions)) == 20


def test_a_time_jump_moves_gnss_time_and_not_the_stamps():
    fixes = sent(run_with(Fault("time-jump", 10, 10, jump_s=-5 * 3600)), "$GPRMC")[9:11]
    assert [(f[1][:6], f[9]) for _, f in fixes] == [("040009", "010326"), ("230010", "280226")]
    assert fixes[1][0] - fixes[0][0] == pytest.approx(1)

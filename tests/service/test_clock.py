import random
from datetime import UTC, datetime
from itertools import pairwise

import pytest

from trawlmon.service.clock import Clock

DAY = 86_400
NOW = int(datetime(2026, 12, 21, 10, 15, tzinfo=UTC).timestamp())


class Ship:
    """Ticks a Clock as the daemon does. True time is NOW + steady time."""

    def __init__(self, stamped=()):
        self.clock, self.time_s, self.stamps = Clock(stamped), 0.0, []

    def run(self, ticks, system_off=0.0, gnss_off=None, gnss=None):
        """Gives how far the last stamp is from the true time."""
        for _ in range(ticks):
            self.time_s += self.clock.period_s
            true_s = NOW + self.time_s
            if gnss_off is not None:
                gnss = self.time_s - 0.2, true_s - 0.2 + gnss_off
            self.stamps.append(self.clock.stamp(self.time_s, true_s + system_off, gnss))
            assert 0.95 <= self.clock.period_s <= 1.05
        assert len(set(self.stamps)) == len(self.stamps)
        return self.stamps[-1] - (NOW + self.time_s)

    @property
    def steps(self):
        return [after - before for before, after in pairwise(self.stamps) if after != before + 1]


def test_a_right_clock_stamps_every_second():
    ship = Ship([(NOW - 500, NOW - 400)])
    assert ship.run(100, gnss_off=0.4) == 0
    assert ship.stamps == list(range(NOW + 1, NOW + 101))
    assert "agrees with GNSS" in ship.clock.basis


@pytest.mark.parametrize("off", [-NOW, -3 * DAY, -20, 20, 3600, 3650 * DAY])
def test_gnss_puts_a_wrong_system_clock_right(off):
    ship = Ship()
    ship.run(3, system_off=off)
    assert abs(ship.run(500, system_off=off, gnss_off=0)) <= 1
    assert ship.clock.basis == "GNSS; the system clock is wrong"
    assert abs(ship.run(5000, system_off=off)) <= 1, "and it holds once the fix is lost"


def test_a_slow_clock_at_boot_and_steps_either_way_never_reach_an_earlier_tow():
    tow = NOW - 4 * DAY, NOW - 600
    ship = Ship([tow])
    ship.run(60, system_off=-3 * DAY)
    assert ship.stamps[0] == tow[1] + 1
    assert ship.clock.basis.startswith("untrusted")
    assert ship.run(60) == 0
    assert not ship.clock.basis.startswith("untrusted")
    ship.run(60, system_off=-3600)
    assert ship.steps == [601], "one step, over the ten minutes that it was off"
    assert ship.clock.basis.startswith("untrusted")


def test_a_clock_that_was_never_set_counts_on_from_the_journal_and_says_so():
    ship = Ship([(NOW - 100, NOW - 50)])
    ship.run(10, system_off=-NOW)
    assert ship.stamps == list(range(NOW - 49, NOW - 39))
    assert ship.clock.basis.startswith("untrusted")


def test_a_wild_date_is_undone_by_the_system_clock_alone():
    ship = Ship()
    ship.run(10, system_off=3650 * DAY)
    assert ship.run(1) == 0


def test_stamps_that_ran_ahead_come_back_without_a_second_twice():
    ship = Ship()
    ship.run(200, system_off=60)
    assert abs(ship.run(1300, system_off=60, gnss_off=0)) <= 1
    assert ship.steps == []


def test_week_rollover_is_corrected_to_the_day():
    said = datetime(2007, 5, 7, 10, 15, tzinfo=UTC).timestamp()
    ship = Ship()
    assert abs(ship.run(10, system_off=-NOW, gnss_off=said - NOW)) <= 1
    assert "rollover" in ship.clock.basis


@pytest.mark.parametrize("year", [1980, 2014, 2022, 2080])
def test_an_impossible_gnss_date_is_refused(year):
    ship = Ship()
    assert ship.run(30, gnss_off=datetime(year, 1, 6, tzinfo=UTC).timestamp() - NOW) == 0
    assert "ignored" in ship.clock.basis


def test_one_wild_sentence_or_a_frozen_receiver_moves_nothing():
    ship = Ship()
    ship.run(10, gnss_off=0)
    ship.run(1, gnss_off=DAY)
    ship.run(10, gnss_off=0)
    for _ in range(100):
        ship.run(1, gnss=(ship.time_s, NOW + 21))
    assert ship.run(1) == 0
    assert ship.steps == []


@pytest.mark.parametrize("drift", [-1e-4, 1e-4])
def test_a_drifting_crystal_skips_no_second(drift):
    ship = Ship()
    for hour in range(100):
        off = drift * 360 * hour
        assert abs(ship.run(360, system_off=off) - off) < 1
    assert ship.steps == []


@pytest.mark.parametrize("seed", range(10))
def test_no_mix_of_faults_and_restarts_stamps_a_second_twice(seed):
    chance, ship = random.Random(seed), Ship()
    offs = [0, 0, 1, -5, 40, -40, 300, -300, 3600, -3 * DAY, 400 * DAY, -NOW]
    for _ in range(30):
        ship.run(chance.randint(1, 40), chance.choice(offs), chance.choice([None, *offs]))
        if chance.random() < 0.3:
            ship.clock = Clock((stamp, stamp) for stamp in ship.stamps)

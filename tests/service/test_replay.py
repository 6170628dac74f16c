import pytest

from tests.support import config
from trawlmon.quantities import Command, Heard, Start, Tick
from trawlmon.service.pipeline import Pipeline
from trawlmon.service.replay import feed_recorded, with_ticks


def events(*times):
    return list(with_ticks(Heard(time_s, "log", b"x") for time_s in times))


def shape(*times):
    """A dot for each line, and the stamp of each tick."""
    return " ".join(str(e.utc_s) if isinstance(e, Tick) else "." for e in events(*times)[1:])


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ((100.1, 100.9, 101.1), ". . 101 . 102"),
        ((100, 100, 101), ". . 100 . 101"),
        ((100.5, 103.5), ". 101 102 103 . 104"),
        ((100.5, 161), ". 101 . 161"),
        ((100.5, 99.2, 101.5), ". . 101 . 102"),
        ((1000.5, 100.5, 101.5), ". 1001 . 101 . 102"),
    ],
    ids=["last lines count", "whole", "short gap", "long gap", "jitter", "clock set back"],
)
def test_each_second_is_ticked_after_its_lines(times, expected):
    assert shape(*times) == expected


def test_a_gap_of_just_a_minute_is_filled():
    assert sum(isinstance(each, Tick) for each in events(100, 160)) == 61


def test_steady_time_never_steps_back_and_ages_what_came_before_a_step():
    found = events(5000.5, 4999.5, 100.5, 101.5, 9000, 20)
    assert isinstance(found[0], Start)
    times = [each.time_s for each in found]
    assert times == sorted(times)
    assert times[4] - times[2] > 4000


def test_no_lines_give_no_events():
    assert events() == []


def test_a_recorded_command_that_no_longer_fits_is_skipped_and_named_once(caplog):
    recorded = [
        Command(0, "gear", "old net"),
        Tick(1, 1),
        Command(1, "gear", "old net"),
        Tick(2, 2),
    ]
    assert len(list(feed_recorded(Pipeline(config()), recorded))) == 2
    assert caplog.text.count("skipped") == 1

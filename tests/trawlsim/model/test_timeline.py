from trawlsim import Event, Scenario
from trawlsim.model.timeline import Timeline


def pitches(times, *events, **keys):
    timeline = Timeline(Scenario(events=events, **keys))
    return [timeline.at(time_s).helm.pitch_pct for time_s in times]


def test_a_number_moves_evenly():
    assert pitches([9, 15, 20, 99], Event(10, {"helm.pitch_pct": 40}, 10)) == [80, 60, 40, 40]


def test_a_later_event_takes_over_from_where_the_last_had_got():
    first, second = Event(0, {"helm.pitch_pct": 0}, 80), Event(20, {"helm.pitch_pct": 100}, 10)
    assert pitches([10, 25, 60], second, first) == [70, 80, 100]


def test_events_repeat():
    events = Event(10, {"helm.pitch_pct": 40}), Event(20, {"helm.pitch_pct": 70})
    assert pitches([5, 15, 105, 115, 925], *events, repeat_s=100) == [80, 40, 70, 40, 70]

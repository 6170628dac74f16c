import io

import pytest

from tests.support.trips import T0, alarm, stretch
from trawlmon.outputs.review import wording
from trawlmon.outputs.review.record import as_it_stands, record_of
from trawlmon.outputs.review.summary import MAX_ALARMS_KEPT, Tows
from trawlmon.outputs.review.tables import write_csv
from trawlmon.outputs.review.terms import NO_TERMS
from trawlmon.quantities import iso_time

KNOT = 1852 / 3600


def row(summary):
    """The columns that every table has."""
    table = dict(
        zip(*wording.tow_table([as_it_stands(record_of(summary), None, NO_TERMS)]), strict=True)
    )
    always = ("Tow", "Start, UTC", "Duration", "Distance", "Depth", "Drag", "Fuel", "Alarms")
    return tuple(table[heading] for heading in always)


def tows(snapshots):
    return Tows(snapshots).summaries


def test_a_tow_is_its_shooting_towing_and_hauling_and_its_means_are_of_towing_alone():
    under_way = {"speed_ground_mps": 3 * KNOT, "fuel_rate_kg_s": 0.05}
    snapshots = [
        *stretch(0, 100, "steaming", 0, **under_way),
        *stretch(100, 300, "shooting", net_depth_m=10, drag_n=1000, **under_way),
        *stretch(400, 3000, "towing", net_depth_m=200, drag_n=98_066.5, **under_way),
        *stretch(3400, 300, "hauling", net_depth_m=10, drag_n=1000, **under_way),
        *stretch(3700, 500, "steaming", **under_way),
        *stretch(4200, 60, "shooting", 2),
    ]
    assert [row(tow) for tow in tows(snapshots)] == [
        (
            "1",
            "2026-03-01 04:01:40",
            "1 h 00 min",
            "3.00 NM",
            "200.0 m",
            "10.00 t",
            "180 kg",
            "none",
        ),
        ("2", "2026-03-01 05:10:00", "60 s", "–", "–", "–", "–", "none"),
    ]


def test_a_null_is_not_a_zero_and_the_figure_says_how_much_it_covers():
    snapshots = stretch(0, 25, net_depth_m=100, fuel_rate_kg_s=2)
    snapshots += stretch(25, 75, net_depth_m=None, fuel_rate_kg_s=None)
    (tow,) = tows(snapshots)
    assert row(tow)[4:7] == ("100.0 m (25%)", "–", "50 kg (25%)")


def test_time_without_snapshots_counts_against_the_coverage_and_adds_nothing_to_totals():
    values = {"net_depth_m": 100, "speed_ground_mps": 2}
    (tow,) = tows(stretch(0, 100, **values) + stretch(900, 100, **values))
    assert (tow.duration_s, tow.missing_s) == (1000, 800)
    assert tow.total("speed_ground_mps") == pytest.approx((400, 0.2))
    assert tow.towing_mean("net_depth_m") == pytest.approx((100, 0.2))


def test_a_spell_of_unknown_phase_is_part_of_a_tow_only_if_that_tow_goes_on():
    values = {"speed_ground_mps": 2, "net_depth_m": 50}
    phases = [("towing", 1), ("unknown", 1), ("towing", 1), ("unknown", 1), ("towing", 2)]
    first, second = tows(
        s
        for n, (phase, tow) in enumerate(phases)
        for s in stretch(10 * n, 10, phase, tow, **values)
    )
    assert (first.duration_s, first.missing_s, second.duration_s) == (30, 0, 10)
    assert first.total("speed_ground_mps") == (60, 1)
    assert first.towing_mean("net_depth_m") == pytest.approx((50, 2 / 3))


def test_a_clock_that_steps_back_does_not_shorten_the_tow():
    (tow,) = tows(stretch(5000, 100) + stretch(0, 100))
    assert (tow.duration_s, tow.clock_steps_back) == (200, 1)


def test_an_alarm_is_one_episode_at_its_highest_level_until_it_clears():
    snapshots = [
        *stretch(0, 10, alarms=[alarm(level="warning", text="rising", acknowledged=True)]),
        *stretch(10, 10, alarms=[alarm(text="fast")]),
        *stretch(20, 10, alarms=[alarm(level="warning", text="easing")]),
        *stretch(30, 10),
        *stretch(40, 10, alarms=[alarm(acknowledged=True), alarm("seabed")]),
    ]
    (tow,) = tows(snapshots)
    first, second, _ = tow.episodes
    assert (first.start_utc_s, first.end_utc_s) == (T0, T0 + 29)
    assert (first.level, first.text, first.acknowledged) == ("alarm", "fast", False)
    assert (first.cleared, second.cleared, second.acknowledged) == (True, False, True)
    assert wording.alarms(tow.alarm_counts) == "snag×2, seabed"


def test_a_flickering_alarm_is_counted_in_full_and_kept_in_part():
    flicker = (stretch(s, 1, alarms=[alarm()] * (s % 2))[0] for s in range(2000))
    (tow,) = tows(flicker)
    assert (tow.alarm_counts["snag"], len(tow.episodes)) == (1000, MAX_ALARMS_KEPT)


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(119, "119 s"), (150, "2 min"), (3599, "1 h 00 min"), (7500, "2 h 05 min"), (3e5, "3 d 11 h")],
)
def test_durations(seconds, text):
    assert wording.duration(seconds) == text


def test_only_the_whole_is_100_per_cent_and_only_nothing_is_0():
    shares = [wording.share(each) for each in (0, 0.001, 0.29, 0.9999, 1)]
    assert shares == ["0%", "<1%", "29%", "99%", "100%"]


def test_a_latched_alarm_lasts_as_long_as_its_cause_and_belongs_to_its_own_tow():
    over = alarm()._replace(over=True)
    again = alarm()._replace(since=iso_time(T0 + 100))
    snapshots = stretch(0, 10, alarms=[alarm()]) + stretch(10, 90, alarms=[over])
    snapshots += stretch(100, 5, alarms=[again]) + stretch(105, 20, alarms=[over])
    first, second = tows(snapshots + stretch(125, 50, tow=2, alarms=[over]))
    lasted = [(each.end_utc_s - each.start_utc_s + 1, each.cleared) for each in first.episodes]
    assert lasted == [(10, True), (5, True)]
    assert (wording.alarms(first.alarm_counts), wording.alarms(second.alarm_counts)) == (
        "snag×2",
        "none",
    )
    (acknowledged,) = tows(snapshots + stretch(125, 1))
    assert [each.acknowledged for each in acknowledged.episodes] == [False, True]


def test_a_csv_row_names_the_alarms_whose_cause_stands():
    file = io.StringIO()
    write_csv(stretch(0, 1, alarms=[alarm()._replace(over=True), alarm("seabed")]), file)
    assert file.getvalue().rstrip().endswith(",seabed")


def test_each_pulled_cable_counts_once_and_its_parts_not_at_all():
    cable = alarm("input_lost", "warning", "One")
    part = alarm("wind_lost", "warning")._replace(part_of="input_lost")
    second = cable._replace(since=iso_time(T0 + 10), text="One and two")
    (tow,) = tows(stretch(0, 10, alarms=[part, cable]) + stretch(10, 10, alarms=[part, second]))
    assert [each.text for each in tow.episodes] == ["One", "One and two"]

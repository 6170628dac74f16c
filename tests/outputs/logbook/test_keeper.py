import dataclasses

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import config
from tests.support.logbooks import KNOT, made_up_tow
from tests.support.trips import T0, alarm, stretch
from trawlmon.outputs.logbook import Keeper, Terms, records_of
from trawlmon.outputs.review.record import as_it_stands, record_of
from trawlmon.outputs.review.summary import Tows
from trawlmon.quantities import iso_time

HOUR = 3600


def only(snapshots, settings=None):
    (tow,) = records_of(snapshots, settings)
    return tow


def made(snapshots):
    keeper = Keeper(Terms())
    return [each for snapshot in snapshots for each in keeper.add(snapshot)] + keeper.finish()


def test_a_tows_figures_are_what_the_head_makes_of_them():
    tow = only(made_up_tow(7, 0, seconds=1800, knots=4, gear="new doors", fuel_cost_per_s=0.05))
    assert (tow["tow"], tow["gear"], tow["towing_s"], tow["ended"]) == (7, "new doors", 1800, True)
    assert tow["distance_m"] == pytest.approx(2 * 1852)
    assert tow["swept_area_m2"] == pytest.approx(2 * 1852 * 80)
    assert (tow["fuel_m3"], tow["cost"]) == pytest.approx((0.090, 90))
    assert (tow["drag_standard_n"], tow["standard_speed_mps"]) == pytest.approx(
        (60e3, 3.5 * KNOT), 1e-5
    )
    assert tow["standard"]["speed_mps"] == pytest.approx(4 * KNOT, 1e-5)


def test_every_figure_that_is_not_known_has_its_reason():
    tow = only(stretch(0, 100, why={"drag_n": "no rpm for 12 s"}, drag_n=None))
    unknown = {name for name, value in tow.items() if value is None}
    details = {"standard", "standard_speed_mps", "drag_standard_sd_n", "bottom_time_s"}
    assert unknown - details == set(tow["why"])
    assert tow["why"]["drag_n"] == "no rpm"


def test_a_bottom_trawl_sweeps_only_while_it_is_down_and_a_given_spread_is_said_to_be():
    gear = config(gear={"door_spread_m": 50})
    tow = only(
        stretch(0, 100, speed_ground_mps=2, bottom_contact_pct=95)
        + stretch(100, 100, speed_ground_mps=2, bottom_contact_pct=5),
        gear,
    )
    assert tow["swept_area_m2"] == 100 * 2 * 50
    assert "config" in tow["why"]["swept_area_m2"]


def test_an_old_recording_gets_litres_and_a_standard_drag_that_says_what_it_is():
    old = {"drag_n": 80_000, "speed_water_mps": 4 * KNOT, "fuel_rate_kg_s": 0.085}
    settings = config(gear={"drag_speed_kn": 3}, fuel={"price_per_litre": 2, "currency": "kr"})
    tow = only(stretch(0, 100, **old), settings)
    assert tow["drag_standard_n"] == pytest.approx(80_000 * 0.75**1.8, 1e-4)
    assert "warps included" in tow["why"]["drag_standard_n"]
    assert (tow["fuel_m3"], tow["cost"], tow["currency"]) == (0.01, 20, "kr")
    assert tow["why"]["cost"] == "at the present price"


def test_what_rests_on_estimated_fuel_says_so():
    tow = only(stretch(0, 9, why={"fuel_rate_kg_s": "estimated"}, fuel_rate_kg_s=1))
    entry = {"catch": [{"species": "Cod", "mass_kg": 1}]}
    why = as_it_stands(tow, entry, Terms(price_per_litre=1))["why"]
    assert all("estimated" in why[name] for name in ("fuel_m3", "cost", "fuel_per_catch_m3_kg"))


def test_where_the_monitor_gave_no_standard_drag_none_is_made_up():
    values = {"drag_n": 80_000, "speed_water_mps": 2, "drag_standard_n": None}
    tow = only(stretch(0, 100, why={"drag_standard_n": "the ship is turning"}, **values))
    assert (tow["drag_standard_n"], tow["why"]["drag_standard_n"]) == (None, "the ship is turning")
    assert only(made_up_tow(1, 0, seconds=59))["drag_standard_n"] is None


def test_the_gear_is_the_one_named_for_most_of_the_tow_and_so_is_the_standard_drag():
    snapshots = made_up_tow(1, 0, seconds=100, gear="old", standard_n=90e3)[:100]
    tow = only(snapshots + made_up_tow(1, 100, gear="new"))
    assert (tow["gear"], tow["drag_standard_n"]) == ("new", 60e3)


_PHASES = st.sampled_from(["towing", "hauling", "unknown", "steaming"])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(_PHASES, st.integers(1, 25), st.integers(0, 5), st.booleans()), max_size=9)
)
def test_the_logbook_counts_the_same_seconds_as_the_report(spells):
    snapshots, start_s, number = [], 0, 1
    for phase, seconds, gap_s, is_next in spells:
        number += is_next and phase == "towing"
        values = {"speed_ground_mps": 1.0 + start_s, "drag_n": 1e4 + seconds}
        snapshots += stretch(start_s, seconds, phase, number, [alarm()] * (gap_s == 1), **values)
        start_s += seconds + gap_s
    reported = [as_it_stands(record_of(s), None, Terms()) for s in Tows(snapshots).summaries]
    logged = [tow | {"id": 0, "trip": 0, "ended": True} for tow in records_of(snapshots)]
    assert logged == reported


def test_a_step_of_the_clock_does_not_make_a_tow_years_long():
    tows = list(records_of(stretch(0, 50) + stretch(10**8, 70)))
    assert [(tow["tow"], tow["duration_s"]) for tow in tows] == [(1, 50), (1, 70)]
    for tow in tows:
        assert "only a part" in tow["why"]["towing_s"]


def test_a_part_of_a_tow_has_no_litres_for_each_kilogram():
    _, part = records_of(stretch(0, 5) + stretch(10**8, 70, fuel_rate_kg_s=1))
    entry = {"catch": [{"species": "Cod", "mass_kg": 1}]}
    assert as_it_stands(part, entry, Terms())["fuel_per_catch_m3_kg"] is None


def test_a_tow_spans_all_its_seconds_though_the_clock_stepped_back():
    tow = only(stretch(600, 60) + stretch(0, 60))
    assert (tow["start_utc_s"], tow["end_utc_s"], tow["duration_s"]) == (T0, T0 + 659, 120)


def test_a_price_changed_within_a_tow_holds_for_all_of_it_and_the_trend_keeps_its_caveat():
    litre_a_second = {"fuel_rate_kg_s": 0.85, "fuel_rate_m3_s": 0.001}
    later = {"why": {"drag_trend_pct": "since she turned"}, "drag_trend_pct": -5}
    tow = only(
        stretch(0, 90, fuel_cost_per_s=0.8, drag_trend_pct=0, **litre_a_second)
        + stretch(90, 10, fuel_cost_per_s=9, **later, **litre_a_second)
    )
    assert (tow["cost"], tow["why"]["drag_trend_pct"]) == (900, "since she turned")


def _between(phase, hours, speed_mps):
    seconds = range(400, 400 + hours * HOUR, 60)
    return [
        each
        for s in seconds
        for each in stretch(s, 1, phase, latitude_deg=61 + speed_mps * s / 111e3, longitude_deg=0)
    ]


@pytest.mark.parametrize(
    ("between", "trips"),
    [
        (_between("steaming", 4, 5), [1, 1]),
        (_between("stopped", 4, 0.3), [1, 1]),  # adrift for the night
        (_between("stopped", 4, 0), [1, 2]),
        ([], [1, 2]),  # switched off
    ],
)
def test_a_trip_ends_when_she_lies_in_one_place_or_is_switched_off(between, trips):
    snapshots = made_up_tow(1, 0, seconds=5) + between + made_up_tow(2, 400 + 4 * HOUR, seconds=5)
    assert [tow["trip"] for tow in records_of(snapshots)] == trips


def _fast(start_s, latitude_deg):
    snag = alarm()._replace(since=iso_time(T0 + start_s))
    place = {"snag_latitude_deg": latitude_deg, "snag_longitude_deg": -3.0}
    return stretch(start_s, 5, alarms=[snag], **place) + stretch(start_s + 5, 5)


def test_a_snag_is_marked_once_at_the_net_though_she_comes_fast_again_working_clear():
    snags = [m.snag for m in made(_fast(0, 60) + _fast(10, 60.0002) + _fast(20, 60.01)) if m.snag]
    assert [(s["latitude_deg"], s["utc_s"], s["tow_id"]) for s in snags] == [
        (60, T0, 1),
        (60.01, T0 + 20, 1),
    ]


def test_a_snag_with_only_the_ships_position_says_so():
    snapshots = stretch(0, 5, alarms=[alarm()], latitude_deg=60, longitude_deg=-3)
    assert "ship's place" in made(snapshots)[0].snag["note"]


def test_a_long_tows_trace_is_short_and_keeps_its_peak_its_gap_and_the_date_line():
    snapshots = made_up_tow(1, 0, seconds=3000, warp_tension_port_n=3e4)
    for second, each in enumerate(snapshots[:3000]):
        each.values["longitude_deg"] = each.values["net_longitude_deg"] = (
            179.99 if second < 1501 else -179.99
        )
    snapshots[700] = dataclasses.replace(snapshots[700], values={"warp_tension_stbd_n": 9e4})
    (tow,) = made(snapshots[:2000] + snapshots[2100:])
    trace = tow.details["trace"]
    assert 200 <= len(trace["utc_s"]) <= 401
    assert max(filter(None, trace["series"]["warp_tension_peak_n"])) == 9e4
    assert trace["series"]["drag_n"].count(None) == 1
    assert set(trace["series"]["longitude_deg"]) == {179.99, -179.99, None}
    assert tow.details["box"][1::2] == pytest.approx((179.99, 180.01))

"""The monitor against answers that were worked out or measured elsewhere."""

import json
from statistics import fmean, median

import pytest

from benchmarks.references import (
    DOOR_DEPTHS_M,
    blind_settings,
    gunnerus,
    true_wind_misses,
    warp_transient,
)
from tests.support import REFERENCE, needs_recordings, trawlmon

EXAMPLE = REFERENCE / "example"


def test_the_example_tow_gives_its_expected_values():
    done = trawlmon("replay", EXAMPLE / "tow.log", "--config", EXAMPLE / "vessel.toml")
    last = json.loads(done.stdout.splitlines()[-1])
    expected = json.loads((EXAMPLE / "expected.json").read_text())
    assert {name: last["values"][name] for name in expected} == pytest.approx(expected, rel=0.01)
    assert (last["phase"], last["tow"], last["alarms"]) == ("towing", 1, [])


def test_depth_follows_moordyn_through_speed_changes_and_paying_out():
    errors = [abs(row.estimate_m / row.depth_m - 1) for row in warp_transient()]
    assert len(errors) == 360
    assert fmean(errors) <= 0.01
    assert max(errors) <= 0.03


@needs_recordings
def test_true_wind_agrees_with_a_research_ships_own():
    speeds_mps, angles_deg = true_wind_misses()
    assert len(speeds_mps) > 600
    assert median(speeds_mps) <= 0.25
    assert median(angles_deg) <= 5


@needs_recordings
def test_a_real_trawl_flying_free_is_where_its_door_sensors_put_it():
    settings = blind_settings(531, most=3)
    assert [each.length_m for each in settings] == list(DOOR_DEPTHS_M)
    for each, door_m in zip(settings, DOOR_DEPTHS_M.values(), strict=True):
        assert (each.unpinged_m, each.blind_m) == pytest.approx((door_m, door_m), abs=5)


@needs_recordings
def test_a_real_ship_that_tows_nothing_has_no_tow_and_a_band_that_holds_zero():
    tows, seconds = gunnerus()
    assert tows == 0
    assert all(each.holds_zero >= 0.85 and each.with_drag > 0.75 for each in seconds.values())

import math
import random

import pytest

from tests.support.logbooks import KNOT, made_up_tow
from trawlmon.outputs.logbook import Terms, records_of
from trawlmon.outputs.logbook.compare import Side, compare

LITRES_AN_HOUR = 0.001 / 3600
PRICED = Terms(price_per_litre=2, currency="kr")


def tow(**changes):
    return next(records_of(made_up_tow(1, 0, **changes)))


USUAL = tow()


def compared(a, b, terms=PRICED):
    return compare(Side("tow 1", a), Side("tow 2", b), terms)


def test_a_lighter_net_that_went_faster_is_said_to_save_litres_and_money():
    result = compared([USUAL], [tow(standard_n=51_000, knots=3.8)])
    difference = result["difference"]
    assert (result["verdict"], difference["drag_pct"][1]) == ("b", pytest.approx(-15))
    # The made-up ship burns 180 L/h, in step with the drag.
    low, litres, high = (each / LITRES_AN_HOUR for each in difference["fuel_m3_s"])
    assert low < litres == pytest.approx(-27) and high < 0  # noqa: PT018
    assert result["b"]["fuel_m3_s"] / LITRES_AN_HOUR == pytest.approx(153)
    assert "15 % less than tow 1, and burns about 27 litres an hour less" in result["text"]
    assert "54 kr an hour" in result["text"]
    assert compared([tow(standard_n=51_000)], [USUAL])["verdict"] == "a"


def test_two_tows_of_one_gear_are_too_close_to_call():
    result = compared([USUAL], [tow(standard_n=62_000)])
    low, _, high = result["difference"]["fuel_m3_s"]
    assert (result["verdict"], low < 0 < high) == ("close", True)
    assert result["text"].startswith("Too close to call.")


def test_gears_with_different_standard_speeds_are_brought_to_one():
    same_gear = tow(standard_n=60_000 * (3 / 3.5) ** 1.8, standard_speed_mps=3 * KNOT)
    assert compared([USUAL], [same_gear])["difference"]["drag_pct"][1] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("doubtful", "note"),
    [({"speed_water_mps": None}, "No log"), ({"drag_warp_n": None}, "measured differently")],
)
def test_no_log_or_another_instrument_could_explain_fifteen_percent(doubtful, note):
    result = compared([USUAL], [tow(standard_n=51_000, **doubtful)])
    assert result["verdict"] == "close"
    assert note in " ".join(result["notes"])


def test_tows_from_before_the_standard_drag_are_not_averaged_with_later_ones():
    old = made_up_tow(1, 0, drag_n=75_000)
    for snapshot in old:
        snapshot.values.pop("drag_standard_n", None)
    result = compared([*records_of(old)] * 2 + [USUAL] * 3, [USUAL] * 5)
    assert (result["difference"]["drag_pct"][1], result["a"]["tows"]) == (pytest.approx(0), 3)
    assert "2 are left out" in result["notes"][0]


def test_more_warp_on_the_same_ground_is_not_a_heavier_gear():
    short = tow(warp_length_m=350, ground_friction_n=1000)
    long = tow(warp_length_m=700, ground_friction_n=10_000, standard_n=68_000)
    result = compared([short], [long])
    assert (result["verdict"], "2.9 and 5.8 times the depth" in result["notes"][0]) == (
        "close",
        True,
    )
    heavier_doors = tow(warp_length_m=350, ground_friction_n=10_000, standard_n=68_000)
    assert compared([short], [heavier_doors])["verdict"] == "a"


def test_what_is_not_known_is_said():
    unknown = compared([USUAL], [tow(seconds=10)])
    assert (unknown["verdict"], unknown["b"]["drag_n"]) == ("unknown", None)
    assert "Tow 2 has no standard drag: under 60 s" in unknown["text"]
    assert "no tows" in compared([], [USUAL])["text"]
    no_fuel = tow(fuel_standard_m3_s=None)
    assert compared([no_fuel], [no_fuel])["difference"]["fuel_m3_s"] is None
    assert compared([USUAL], [USUAL], Terms())["a"]["cost_per_s"] is None


def share_called(count, scatter, true_ratio):
    """Of many trials, in which each tow's figure is off by chance."""
    noise = random.Random(count)

    def side(drag_n):
        drags_n = (drag_n * math.exp(noise.gauss(0, scatter)) for _ in range(count))
        return [USUAL | {"drag_standard_n": each} for each in drags_n]

    verdicts = [compared(side(6e4), side(6e4 * true_ratio))["verdict"] for _ in range(300)]
    return 1 - verdicts.count("close") / len(verdicts)


@pytest.mark.parametrize(("count", "scatter"), [(1, 0.04), (5, 0.04), (30, 0.15)])
def test_like_gears_are_called_apart_about_one_time_in_ten_at_most(count, scatter):
    # Three standard errors of 300 trials above the tenth that a 90 % band allows.
    assert share_called(count, scatter, 1.0) <= 0.10 + 3 * math.sqrt(0.09 / 300)


def test_many_tows_tell_a_difference_that_one_cannot():
    assert share_called(1, 0.04, 0.94) < 0.4
    assert share_called(20, 0.04, 0.94) > 0.9

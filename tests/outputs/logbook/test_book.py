import shutil

import pytest

from tests.support import config
from tests.support.logbooks import made_up_tow, repeat_tows, write_logbook
from tests.support.trips import T0
from trawlmon.errors import NotFoundError, UserError
from trawlmon.journal.book import open_book
from trawlmon.outputs.logbook import open_logbook

WRECK = {"name": "Wreck", "latitude_deg": 60.5, "longitude_deg": -3.5}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """Tows of 45, 5 and 2.5 litres; the last has its fuel for only half the time."""
    third = made_up_tow(3, 1200, seconds=100)
    for snapshot in third[:50]:
        snapshot.values.update(fuel_rate_kg_s=None, fuel_rate_m3_s=None)
    first = made_up_tow(1, 0, seconds=900, fuel_cost_per_s=0.05)
    snapshots = first + made_up_tow(2, 1000, seconds=100, longitude_deg=179.99) + third
    path = tmp_path_factory.mktemp("logbook") / "j.db"
    return write_logbook(path, snapshots, config(fuel={"price_per_litre": 1, "currency": "EUR"}))


@pytest.fixture
def path(written, tmp_path):
    return shutil.copy(written, tmp_path / "j.db")


@pytest.fixture
def logbook(path):
    with open_logbook(path, wait=True) as logbook:
        yield logbook


def landed(*masses_kg):
    return {"catch": [{"species": f"Fish {n}", "mass_kg": kg} for n, kg in enumerate(masses_kg)]}


def test_litres_for_each_kilogram_of_a_tow_and_of_its_trip(logbook):
    assert logbook.enter(1, landed(60, 30))["fuel_per_catch_m3_kg"] == pytest.approx(0.0005)
    blank, partly = logbook.enter(2, landed(0)), logbook.enter(3, landed(500))
    assert (blank["fuel_per_catch_m3_kg"], partly["fuel_per_catch_m3_kg"]) == (None, None)
    assert "not known for the whole tow" in partly["why"]["fuel_per_catch_m3_kg"]
    (trip,) = logbook.trips([1, 1, 9])
    assert (trip["catch_kg"], trip["fuel_m3"]) == pytest.approx((590, 0.0525))
    assert trip["fuel_per_catch_m3_kg"] == pytest.approx(0.050 / 90)
    assert trip["why"]["fuel_per_catch_m3_kg"] == "of 2 of the 3 tows"
    assert "low" in trip["why"]["fuel_m3"]


def test_a_tow_keeps_the_price_of_its_day_and_currencies_are_not_added_up(path):
    with open_logbook(path, config(fuel={"price_per_litre": 10, "currency": "kr"})) as logbook:
        costs = [(tow["cost"], tow["currency"]) for tow in logbook.all_tows()]
        assert costs == [(45, "EUR"), (50, "kr"), (25, "kr")]
        assert logbook.trips([1])[0]["cost"] is None


def test_an_entry_changes_only_what_it_gives_and_every_change_is_journalled(path):
    with open_logbook(path) as logbook:
        logbook.enter(1, landed(5))
        tow = logbook.enter(1, {"note": "<b>Torn</b>\r\n=1+1 \x00🐟"})
        assert (tow["catch_kg"], tow["note"]) == (5, "<b>Torn</b>\n=1+1  🐟")
        (mark,) = logbook.add_marks([WRECK])
        assert logbook.change_mark(mark["id"], {"kind": "hazard"}) == mark | {"kind": "hazard"}
        logbook.remove_mark(mark["id"])
        assert logbook.add_marks([WRECK])[0]["id"] != mark["id"]
    with open_book(path, read_only=True) as (book, _):
        changes = [(kind, said) for _, _, kind, _, said in book.changes(3, 99)]
    kinds = ["entry", "entry", "mark", "mark changed", "mark removed", "mark"]
    assert [kind for kind, _ in changes] == kinds
    assert (changes[0][1], changes[4][1]["name"]) == (landed(5), "Wreck")


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ([], "must be an object"),
        ({"notes": ""}, "did you mean note"),
        ({"note": "x" * 2001}, "up to 2000"),
        ({"note": 5}, "must be text"),
        ({"gear": " "}, "needs a name"),
        ({"catch": [{"species": "Cod"}]}, "its mass_kg"),
        *((landed(kg), "from 0 to") for kg in (-1, float("nan"), "5", True, 10**400)),
        (landed(*range(61)), "up to 60"),
    ],
)
def test_a_bad_entry_is_refused_whole(logbook, entry, words):
    before = logbook.tow(1)
    with pytest.raises(UserError, match=words):
        logbook.enter(1, entry)
    assert logbook.tow(1) == before


def test_marks_are_added_all_or_none_and_not_twice(logbook):
    for bad in ({"latitude_deg": 91}, {"kind": "reef"}, {"tow_id": 99}, {"longitude_deg": None}):
        with pytest.raises(UserError):
            logbook.add_marks([WRECK, WRECK | bad])
    assert len(logbook.add_marks([WRECK, WRECK])) == 1
    again = [WRECK | {"latitude_deg": 60.500004}, WRECK | {"name": "Other"}]
    assert [mark["name"] for mark in logbook.add_marks(again)] == ["Other"]


def test_a_plain_mark_that_comes_again_as_a_hazard_is_warned_of_and_not_the_other_way(logbook):
    (plain,) = logbook.add_marks([WRECK | {"note": "Mine"}])
    assert logbook.add_marks([WRECK | {"kind": "hazard"}]) == [plain | {"kind": "hazard"}]
    assert logbook.add_marks([WRECK]) == []
    assert logbook.marks() == [plain | {"kind": "hazard"}]


def test_what_is_not_there_is_not_found(logbook):
    for id in (0, -5, 10**30):
        for call in (logbook.tow, logbook.trace, logbook.remove_mark):
            with pytest.raises(NotFoundError):
                call(id)
    assert logbook.tows(gear="'; DROP TABLE tows; \ud800") == []


def test_the_nearest_hazards_are_found_across_the_date_line(logbook):
    def at(longitude_deg, kind="hazard"):
        return {"kind": kind, "latitude_deg": 0, "longitude_deg": longitude_deg}

    crowd = [at(179.95 - n / 1e4) for n in range(300)]
    logbook.add_marks([at(-179.99, "snag"), at(179.991, "mark"), at(-179.0), *crowd])
    longitudes = [hazard.longitude_deg for hazard in logbook.hazards((0, 179.99), 11_000)]
    assert longitudes == [-179.99, *(round(m["longitude_deg"], 6) for m in crowd[:199])]


def test_a_crowd_of_plain_marks_does_not_hide_an_older_hazard(logbook):
    logbook.add_marks([WRECK | {"kind": "hazard"}])
    logbook.add_marks([WRECK | {"latitude_deg": 60.45 + n / 1e5} for n in range(5000)])
    assert [hazard.name for hazard in logbook.hazards((60.45, -3.5), 11_000)] == ["Wreck"]


def test_a_tows_dots_are_means_of_two_steady_minutes(logbook):
    assert logbook.compare_tows(1, 2)["a"]["points"] == [[1.8, 60_000]] * 7


def test_tows_are_found_by_where_they_went(logbook):
    def within(*box):
        return [tow["tow"] for tow in logbook.tows(box=box)]

    assert within(60.01, -3.1, 61, -2.9) == [1]
    assert within(59, 179, 61, -179) == [2]
    assert within(10, -180, 20, 180) == []


def test_a_short_range_is_read_to_the_second(logbook):
    assert logbook.trace(1)["step_s"] == 4
    assert logbook.trace(1, T0 + 800, T0 + 1100)["utc_s"] == list(range(T0 + 800, T0 + 900))


def test_each_output_hears_each_piece_of_news_until_it_has_sent_it(path):
    with open_logbook(path) as logbook:
        logbook.sent("shore", logbook.news("shore")[-1].id)
        logbook.add_marks([WRECK | {"name": str(n)} for n in range(60)])
        logbook.enter(2, landed(7))
    with open_logbook(path) as logbook:
        assert [news.tow["catch_kg"] for news in logbook.news("shore")] == [7]
        assert [news.tow["tow"] for news in logbook.news("influxdb")] == [1, 2, 3]


def test_a_long_logbook_is_paged(path):
    with open_logbook(repeat_tows(path, 120)) as logbook:
        assert [tow["id"] for tow in logbook.all_tows()] == list(range(1, 121))
        assert [tow["id"] for tow in logbook.tows(before=50, limit=2)] == [49, 48]

"""The warning of a hazard in the net's way."""

import dataclasses
import io
import json
import math

import pytest

import trawlsim
from tests.support.daemon import snag_then_second_pass
from tests.support.monitoring import Bridge, example, length, sail
from trawlmon.errors import UserError
from trawlmon.outputs.review.raw_log import write_raw
from trawlmon.quantities import Command

DEGREE_M, SPEED_MPS = 111_195, 2.0578
LAST_YEAR_S = 1_741_000_000  # 2025-03-03
BOTTOM = {"gear": {"type": "bottom"}}


class Pass(Bridge):
    """The reference tow in 80 m of water, going north. The net is about 390 m astern."""

    longitude_deg = 3.36

    def hazards(self, *places, name="Wreck"):
        """Each in metres north and east of where the ship starts."""
        east_m = DEGREE_M * math.cos(math.radians(60.2))
        rows = [
            [60.2 + n / DEGREE_M, (self.longitude_deg + e / east_m + 180) % 360 - 180]
            for n, e in places
        ]
        self.set("hazards", json.dumps([[*row, name, LAST_YEAR_S] for row in rows]))
        return self

    def tow(self, seconds, **changes):
        going = {
            "latitude_deg": lambda t: 60.2 + SPEED_MPS * t / DEGREE_M,
            "longitude_deg": self.longitude_deg,
            "water_depth_m": 80.0,
        }
        return warning(self.run(seconds, **going | changes))


def warning(snapshot):
    return next((alarm for alarm in snapshot.alarms if alarm.id == "old_snag"), None)


def bottom(**sections):
    return Pass(example(**BOTTOM | sections))


def test_it_warns_once_before_the_ship_gets_there_and_until_the_net_has_passed():
    boat = bottom().hazards((800, 50))
    assert not boat.tow(80)
    alarm = boat.tow(20, course_deg=0.0)  # the ship is now 5 min short of it
    assert (alarm.level, alarm.text) == (
        "warning",
        'The net is heading for "Wreck" of 2025-03-03: 1000 m away, in 8 min, '
        "a little to starboard of its path.",
    )
    assert boat.seen[-1].values["old_snag_latitude_deg"] == pytest.approx(60.2 + 800 / DEGREE_M)
    boat.set("acknowledge", "old_snag")
    assert "passing" in boat.tow(490, course_deg=lambda t: 12 * math.sin(t / 6) % 360).text
    assert all(warning(each).acknowledged for each in boat.seen[100:])
    assert not boat.tow(80)
    assert "old_snag_latitude_deg" not in boat.seen[-1].values


@pytest.mark.parametrize(
    ("sections", "place", "changes", "warns"),
    [
        (BOTTOM, (300, 150), {}, False),
        (BOTTOM | {"alarms": {"old_snag_radius_m": 200}}, (300, 150), {}, True),
        (BOTTOM | {"alarms": {"old_snag_warning_s": 900}}, (1700, 0), {}, True),
        (BOTTOM, (-200, 0), {}, True),  # the ship has passed it, and the net has not
        (BOTTOM, (-450, 0), {}, False),
        (BOTTOM, (300, 0), {"water_depth_m": ...}, True),
        (BOTTOM, (300, 0), {"water_depth_m": 300.0}, False),
        (BOTTOM, (300, 0), length(lambda t: 400.0 - 2.5 * t), False),
        # A cross tide carries ship and net to the east of her heading.
        (BOTTOM, (300, 0), {"course_deg": 20.0}, False),
        (BOTTOM, (300, 220), {"course_deg": 20.0}, True),
        ({}, (300, 0), {"water_depth_m": 400.0}, False),
        ({}, (300, 0), {"water_depth_m": 125.0}, True),
    ],
)
def test_only_what_lies_in_the_way_of_a_low_net_counts(sections, place, changes, warns):
    assert bool(Pass(example(**sections)).hazards(place).tow(45, **changes)) == warns


def test_a_turn_away_clears_it():
    boat = bottom().hazards((500, 0))
    assert boat.tow(15)
    assert not boat.tow(70, heading_deg=40.0, course_deg=40.0)


def test_after_a_turn_the_net_is_taken_to_swing_in_astern():
    boat = bottom().hazards((480, 320))  # on her new track, and 250 m from the net's parallel
    assert not boat.tow(3)
    assert boat.tow(45, heading_deg=40.0, course_deg=40.0)


def test_across_the_date_line():
    boat = bottom()
    boat.longitude_deg = 179.9999
    assert boat.hazards((300, 40)).tow(15)
    assert boat.seen[-1].values["old_snag_longitude_deg"] < -179.99


def test_a_second_hazard_sounds_again_and_a_restart_does_not():
    boat = bottom().hazards((100, 0), (720, 0))
    assert "beyond" not in boat.tow(15).text
    boat.set("acknowledge", "all")
    later = Pass(boat.config, state=json.loads(json.dumps(boat.monitor.state())))
    later.time_s = 20
    assert later.tow(15).acknowledged
    alarm = later.tow(30)
    assert (alarm.acknowledged, alarm.text.endswith("1 more lies beyond.")) == (False, True)


def test_with_no_position_it_stands_unchecked_and_struck_out_it_clears():
    boat = bottom().hazards((300, 0), name="Old\nbarge")
    assert '"Old barge"' in boat.tow(15).text
    assert "Cannot be checked now" in boat.tow(40, latitude_deg=None, longitude_deg=None).text
    assert not boat.hazards().tow(10)


@pytest.mark.parametrize(
    "text",
    [
        *("", "{}", "[1]", "[" * 100_000, '[[60, 3, "a"]]', '[[91, 3, "a", null]]'),
        *('[[NaN, 3, "a", null]]', '[[true, 3, "a", null]]', "[[60, 3, 5, null]]"),
        *('[[60, 3, "a", 1e3]]', f'[[60, 3, "a", {10**30}]]', json.dumps([[60, 3, "", 1]] * 201)),
    ],
    ids=range(12),
)
def test_a_malformed_list_is_refused_and_the_old_one_stays(text):
    boat = bottom().hazards((300, 0))
    with pytest.raises(UserError, match="hazard"):
        boat.set("hazards", text)
    assert boat.tow(15)


def test_a_raw_log_does_not_count_the_hazards_as_set_by_hand():
    events = [Command(1, "hazards", "[]"), Command(2, "gear", "new")]
    assert write_raw(events, io.BytesIO()) == {"gear"}


def test_its_own_snag_warns_on_the_next_pass_and_not_on_this_one():
    seen = list(sail(trawlsim.load("second-pass")))
    fast_at = seen[120][1]["net_latitude_deg"]
    warned = [(snapshot, truth) for snapshot, truth in seen if warning(snapshot)]
    (first, truth), (_, last) = warned[0], warned[-1]
    assert (first.tow, '"Snag in tow 1" of 2026-03-01' in warning(first).text) == (2, True)
    assert DEGREE_M * (truth["latitude_deg"] - fast_at) > 4 * 60 * truth["speed_ground_mps"]
    assert last["net_latitude_deg"] < fast_at
    assert len({warning(snapshot).since for snapshot, _ in warned}) == 1
    assert not warning(seen[-1][0])


def test_a_net_that_breaks_free_is_not_warned_of_the_snag_it_leaves():
    scenario = snag_then_second_pass().changed({"duration_s": 85})
    # As when she has hauled back to it, the snag is a little ahead of the net once more.
    back = trawlsim.Event(37, {"sea.latitude_deg": scenario.sea.latitude_deg - 30 / DEGREE_M})
    scenario = dataclasses.replace(scenario, events=(*scenario.events, back))
    seen = [snapshot for snapshot, _ in sail(scenario)]
    assert not any(map(warning, seen[:70]))
    assert warning(seen[-1])

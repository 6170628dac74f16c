"""One bad or slow instrument must not give a wrong number that looks right."""

import pytest

from tests.support import config
from tests.support.monitoring import (
    DEPTH_M,
    DRAG_N,
    NO_COUNTERS,
    NO_GAUGES,
    SLOWER,
    Bridge,
    example,
    length,
    tension,
)


def test_one_wild_tension_hardly_moves_the_drag():
    bridge = Bridge(example(propeller=None))
    bridge.run(90, **tension(lambda t: 400_000.0 if t == 60 else 36_195.0))
    assert max(s.values["drag_n"] for s in bridge.seen) < 1.01 * DRAG_N


def test_the_net_goes_on_sinking_through_a_gap_in_the_readings():
    def depth_m(gap_s):
        bridge = Bridge(example(propeller=None))
        bridge.run(60)
        bridge.run(20, **SLOWER)
        bridge.run(gap_s, base={})
        return bridge.run(130 - gap_s, **SLOWER).values["net_depth_m"]

    assert depth_m(100) == pytest.approx(depth_m(0), rel=0.01)


@pytest.mark.parametrize("every_s", [1, 5, 10, 15])
def test_instruments_that_speak_seldom(every_s):
    bridge = Bridge()
    for _ in range(150 // every_s):
        bridge.run(1, **length(lambda t: 100.0 + 1.2 * t))
        bridge.run(every_s - 1, base={})
    assert {(s.phase, s.values["warp_speed_mps"]) for s in bridge.seen[90:]} == {("shooting", 1.2)}
    assert bridge.run(11, base={}).values["net_depth_m"] is None


def test_counters_that_differ_are_doubted_and_then_refused():
    assert "net_depth_m" not in Bridge().run(3, warp_length_stbd_m=380.0).why
    assert "differ" in Bridge().run(3, warp_length_stbd_m=330.0).why["net_depth_m"]
    last = Bridge().run(3, warp_length_stbd_m=200.0)
    assert last.values["net_depth_m"] is None
    assert "differ" in last.why["net_depth_m"]


def test_one_counter_at_zero_is_passed_over():
    last = Bridge().run(3, warp_length_stbd_m=0.0)
    assert last.values["net_depth_m"] == pytest.approx(DEPTH_M, rel=0.01)
    assert list(last.suspects) == ["warp_length_stbd_m"]


def test_a_gauge_that_reads_nothing_is_not_averaged_in_silently():
    last = Bridge().run(3, warp_tension_stbd_n=0.0)
    assert all("without the starboard gauge" in last.why[n] for n in ("drag_n", "net_depth_m"))
    found = last.values["drag_n"], last.values["net_depth_m"]
    assert found == pytest.approx((DRAG_N, DEPTH_M), rel=0.01)


def test_a_log_that_reads_nothing_gives_way_to_ground_speed():
    last = Bridge().run(150, speed_water_mps=0.0, **NO_GAUGES)
    assert last.values["drag_n"] == pytest.approx(DRAG_N, rel=0.002)
    assert "fouled" in last.why["speed_water_mps"]


def test_gauges_give_a_rough_drag_with_no_length_or_gear():
    last = Bridge(config()).run(3, **NO_COUNTERS)
    assert abs(last.values["drag_n"] - DRAG_N) < last.values["drag_sd_n"]
    assert "taken to lead down" in last.why["drag_n"]


def test_one_false_echo_does_not_lift_a_bottom_trawl():
    bridge = Bridge(example(gear={"type": "bottom"}))
    bridge.run(500, water_depth_m=lambda t: ... if t % 5 != 1 else 5.0 if t == 101 else 100.0)
    assert {s.values["net_depth_m"] for s in bridge.seen} == {100}


def test_a_counter_that_drops_out_does_not_end_the_tow():
    assert Bridge().run(90, **length(lambda t: 0.0 if 30 < t < 38 else 400.0)).tow == 1

import random

import pytest

from trawlmon.outputs.review.timeline import MAX_SLOTS, Timeline


def test_thinning_keeps_the_mean_a_one_second_peak_and_a_gap():
    noise, timeline = random.Random(1), Timeline()
    values = {s: noise.random() for s in range(50_000) if not 20_000 <= s < 20_300}
    values[31_415] = 99.0
    for s in range(50_000):
        timeline.add(s, "towing", {"x": values[s]} if s in values else {})
    bins = timeline.bins("x")
    assert MAX_SLOTS / 2 < len(timeline.slots()) <= MAX_SLOTS
    assert sum(each.count for each in bins) == len(values)
    assert sum(each.total for each in bins) == pytest.approx(sum(values.values()))
    assert max(each.high for each in bins) == 99
    before, after = timeline.runs("x")
    assert (before[-1].bins["x"].last_utc_s, after[0].bins["x"].first_utc_s) == (19_999, 20_300)


def test_phases_end_where_the_record_does():
    timeline = Timeline()
    for s in (*range(20), *range(50, 60)):
        timeline.add(s, "shooting" if s < 10 else "towing", {})
    assert list(timeline.phases()) == [("shooting", 0, 9), ("towing", 10, 19), ("towing", 50, 59)]

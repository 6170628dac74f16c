import math
import tracemalloc

from tests.support.bridge import NOON, snapshot
from trawlmon.outputs.bridge.history import COLUMNS, ROW, History


def filled(seconds, **options):
    history = History(**options)
    for second in seconds:
        history.add(snapshot(second))
    return history


def seconds(rows):
    return [row[0] - NOON for row in ROW.iter_unpack(rows.data)]


def test_a_row_holds_the_time_the_tow_and_nan_for_what_is_lost():
    history = History()
    history.add(snapshot(lost={"drag_n": "no gauges"}))
    history.add(snapshot(1, phase="steaming"))
    towing, steaming = ROW.iter_unpack(history.after(-1, 0).data)
    values = dict(zip(COLUMNS, towing[2:], strict=True))
    assert (towing[:2], steaming[:2]) == ((NOON, 3), (NOON + 1, 0))
    assert values["net_depth_m"] == 183
    assert math.isnan(values["drag_n"])


def test_a_reader_gets_only_what_it_lacks():
    history = filled(range(5))
    assert seconds(history.after(history.after(-1, 0).edition, NOON + 2)) == [3, 4]


def test_the_oldest_rows_go():
    assert seconds(filled(range(100), max_rows=3).after(-1, 0)) == [97, 98, 99]


def test_a_clock_that_goes_back_makes_readers_start_again():
    history = filled(range(10))
    edition = history.after(-1, 0).edition
    history.add(snapshot(2))
    assert seconds(history.after(edition, NOON + 9)) == [0, 1, 2]


def test_rows_from_before_the_clock_was_set_go():
    history = filled([-NOON, 1 - NOON, 0])
    assert seconds(history.after(-1, 0)) == [0]
    history.preload([snapshot(-86_400)])
    assert seconds(history.after(-1, 0)) == [0]


def test_preloaded_rows_go_in_front_of_live_ones():
    history = filled([10, 11], max_rows=4)
    edition = history.after(-1, 0).edition
    history.preload(snapshot(second) for second in (1, 2, 3, 10))
    assert seconds(history.after(edition, NOON + 11)) == [2, 3, 10, 11]


def test_a_long_history_is_cut_at_the_very_row():
    history = filled(range(1800), max_rows=1200)
    edition = history.after(-1, 0).edition
    for last in (0, 998, 999, 1000, 1799):
        assert seconds(history.after(edition, NOON + last)) == [*range(max(600, last + 1), 1800)]
    history.add(snapshot(1000))
    assert seconds(history.after(edition, 0)) == [*range(600, 1001)]


def test_readers_share_the_history_and_later_rows_do_not_change_theirs():
    history = filled(range(3000), max_rows=3000)
    tracemalloc.start()
    readers = [history.after(-1, 0) for _ in range(10)]
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    history.add(snapshot(3000))
    assert peak_bytes < 300 * ROW.size
    assert seconds(readers[0]) == [*range(3000)]

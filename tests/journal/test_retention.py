import pytest

from tests.support.journals import T0, fill, second
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.quantities import Start, Tick


@pytest.fixture
def path(tmp_path):
    return tmp_path / "journal.db"


def folder_bytes(path):
    return sum(each.stat().st_size for each in path.parent.iterdir())


def held(path):
    """The seconds whose snapshots, and whose lines, are still there."""
    with JournalReader(path) as reader:
        ticks = [each.utc_s - T0 for each in reader.events() if isinstance(each, Tick)]
        return [each.seq for each in reader.snapshots()], ticks


def test_hours_under_a_cap_of_one_megabyte_keeps_the_newest(path):
    with JournalWriter(path, 1) as writer:
        for start in range(0, 14_400, 144):
            fill(writer, range(start, start + 144))
            assert folder_bytes(path) <= 1e6
        assert writer.dropped == 0
    snapshots, lines = held(path)
    assert snapshots == lines == list(range(snapshots[0], 14_400))
    assert folder_bytes(path) > 0.7e6


def test_lines_go_before_unsent_snapshots_and_what_goes_is_counted(path):
    with JournalWriter(path, 1) as writer:
        writer.cursor("influxdb")
        fill(writer, range(3000), lines=20)
        snapshots, lines = held(path)
        assert snapshots == list(range(3000))
        assert lines == list(range(lines[0], 3000))
        assert lines[0] > 1000
        assert writer.dropped == 0

        fill(writer, range(3000, 16_000))
        snapshots, _ = held(path)
        assert writer.dropped == snapshots[0] > 0
        assert writer.cursor("influxdb").read(1)[0].snapshot.seq == snapshots[0]
    with JournalWriter(path, 1) as writer:
        assert writer.dropped == snapshots[0]


def test_a_lowered_cap_shrinks_the_file(path):
    with JournalWriter(path, 100) as writer:
        fill(writer, range(1000), lines=120)
    assert folder_bytes(path) > 3e6
    with JournalWriter(path, 1) as writer:
        fill(writer, range(1000, 1100))
        assert folder_bytes(path) <= 1e6


def test_events_resume_from_the_state_saved_where_the_lines_now_begin(path):
    with JournalWriter(path, 1) as writer:
        for n in range(3000):
            state = {"seq": n, "tow": n // 100} if n % 100 == 0 else None
            writer.record(*second(n, lines=20), state)
    first = held(path)[1][0]
    with JournalReader(path) as reader:
        _, events = next(reader.resumed_events())
        assert reader.stamped() == [(T0, T0 + 2999)]
    assert first > 0
    assert events[0] == Start(first, {"seq": first - 1, "tow": (first - 1) // 100})

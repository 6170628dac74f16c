import os
import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.journals import T0, fill, second
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader, JournalWriter, TowSpan, codec, is_journal, journal_time
from trawlmon.quantities import Command, Heard, Start, Tick


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a journal?#%.db"


times = st.floats(0, 4e9).map(journal_time)
events = st.one_of(
    st.builds(Heard, times, st.text(), st.binary()),
    st.builds(Command, times, st.text(), st.text()),
    st.builds(Tick, times, st.integers(0, 2**33)),
    st.builds(Start, times, st.none() | st.dictionaries(st.text(), st.floats(allow_nan=False))),
)


@settings(derandomize=True, deadline=None)
@given(st.lists(events))
def test_any_events_come_back_exactly(written):
    read = list(codec.decode_events(codec.encode_events(written)))
    assert read == written
    assert list(map(type, read)) == list(map(type, written))


def test_what_is_written_is_read_while_the_writer_goes_on(path):
    with JournalWriter(path, 10) as writer:
        written = fill(writer, range(130))
        with JournalReader(path) as reader:
            assert list(reader.snapshots()) == written
            written += fill(writer, range(130, 300))
            assert list(reader.snapshots()) == written
            assert list(reader.events()) == [e for n in range(300) for e in second(n)[0]]


def test_ranges_include_their_ends_and_span_gaps_and_steps_back(path):
    with JournalWriter(path, 10) as writer:
        fill(writer, [*range(1000, 1100), *range(2000, 2100), *range(100, 200)])
    with JournalReader(path) as reader:
        found = [each.seq for each in reader.snapshots(T0 + 1097.5, T0 + 2001)]
        assert found == [1098, 1099, 2000, 2001]
        assert [each.seq for each in reader.snapshots(end_utc_s=T0 + 101)] == [100, 101]
        assert list(reader.events(T0 + 1075, T0 + 1075)) == second(1075)[0]
        assert list(reader.snapshots(T0 + 5000)) == []


def test_tows_span_their_fishing_phases_and_a_restart(path):
    with JournalWriter(path, 10) as writer:
        fill(writer, range(10), phase="steaming", tow=0)
        fill(writer, range(10, 20), phase="shooting")
    with JournalWriter(path, 10) as writer:
        fill(writer, range(50, 60), phase="hauling")
        fill(writer, range(60, 70), phase="steaming")
        fill(writer, range(70, 80), tow=2)
    with JournalReader(path) as reader:
        assert reader.tow_spans() == [TowSpan(1, T0 + 10, T0 + 59), TowSpan(2, T0 + 70, T0 + 79)]
        assert [each.seq for each in reader.snapshots(tow=1)] == [*range(10, 20), *range(50, 60)]


def test_the_saved_state_counts_on_from_the_last_snapshot(path):
    with JournalWriter(path, 10) as writer:
        writer.record(*second(0), state={"seq": 0, "tow": 7})
        fill(writer, range(1, 30))
    with JournalReader(path) as reader:
        assert reader.state() == {"seq": 29, "tow": 7}


def test_a_flipped_bit_costs_the_rest_of_its_block_and_gives_no_wrong_number(path, caplog):
    with JournalWriter(path, 10) as writer:
        written = fill(writer, range(180))
    with closing(sqlite3.connect(path)) as db, db:
        (data,) = db.execute("SELECT data FROM snapshots WHERE id = 71").fetchone()
        flipped = data[:20] + bytes([data[20] ^ 4]) + data[21:]
        db.execute("UPDATE snapshots SET data = ? WHERE id = 71", [flipped])
    with JournalReader(path) as reader:
        read = list(reader.snapshots())
    assert all(each == written[each.seq] for each in read)
    assert {*range(70), *range(120, 180)} <= {each.seq for each in read} <= set(range(180)) - {70}
    assert caplog.text.count("damaged") == 1


def test_reading_leaves_no_file_behind(path):
    with JournalWriter(path, 10) as writer:
        fill(writer, range(3))
    before = os.listdir(path.parent), path.read_bytes()
    with JournalReader(path) as reader:
        assert len(list(reader.snapshots())) == 3
    assert (os.listdir(path.parent), path.read_bytes()) == before
    assert is_journal(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "no such file"), (b"", "empty"), (b"$HEHDT,42.5,T*1C\r\n" * 20, "not a journal")],
)
def test_what_is_no_journal_is_refused_by_name(path, content, message):
    if content is not None:
        path.write_bytes(content)
    assert not is_journal(path)
    with pytest.raises(UserError, match=message) as refusal:
        JournalReader(path)
    assert str(path) in str(refusal.value)

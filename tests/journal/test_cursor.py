import sqlite3
from contextlib import closing

import pytest

from tests.support.journals import T0, fill, second
from trawlmon.journal import JournalReader, JournalWriter


@pytest.fixture
def path(tmp_path):
    return tmp_path / "journal.db"


def seqs(entries):
    return [entry.snapshot.seq for entry in entries]


def test_each_output_keeps_its_own_place_across_a_restart(path):
    with JournalWriter(path, 10) as writer:
        fill(writer, range(100))
        ship = writer.cursor("influxdb")
        assert ship.previous() is None
        assert ship.read(70) == ship.read(70)
        ship.advance(ship.read(70)[-1].id)
    with JournalWriter(path, 10) as writer:
        ship, shore = writer.cursor("influxdb"), writer.cursor("shore")
        assert seqs(ship.read(500)) == list(range(70, 100))
        assert ship.previous().seq == 69
        assert seqs(shore.read(2)) == [0, 1]
        assert (ship.backlog(), shore.backlog()) == (30, 100)


@pytest.mark.parametrize("in_memory", [False, True])
def test_health_travels_with_its_snapshot(path, in_memory):
    with JournalWriter(None if in_memory else path, 10) as writer:
        writer.record(*second(0), health={"backlog": 3})
        writer.record(*second(1))
        assert [each.health for each in writer.cursor("x").read(9)] == [{"backlog": 3}, None]


def test_a_refused_batch_is_noted_passed_and_kept(path):
    with JournalWriter(path, 10) as writer:
        written = fill(writer, range(10))
        cursor = writer.cursor("influxdb")
        cursor.set_aside(cursor.read(4), "field type conflict")
        assert seqs(cursor.read(2)) == [4, 5]
    with closing(sqlite3.connect(path)) as db:
        refused = db.execute("SELECT * FROM refused").fetchall()
    assert refused == [("influxdb", T0, T0 + 3, "field type conflict")]
    with JournalReader(path) as reader:
        assert list(reader.snapshots()) == written


def test_damaged_rows_are_counted_and_do_not_block_the_rest(path):
    with JournalWriter(path, 10) as writer:
        fill(writer, range(120))
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("UPDATE snapshots SET data = x'ff' WHERE id = 51")
    with JournalWriter(path, 10) as writer:
        cursor, sent = writer.cursor("influxdb"), []
        while cursor.backlog():
            for entry in cursor.read(7):
                sent.append(entry.snapshot.seq)
                cursor.advance(entry.id)
        assert sent == [*range(50), *range(60, 120)]
        assert writer.dropped == 10

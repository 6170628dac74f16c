import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.journals import T0, fill
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader, JournalWriter, TowSpan, format
from trawlmon.outputs.logbook import open_logbook
from trawlmon.quantities import Command, Heard, Start, Tick

CURRENT = len(format.MIGRATIONS)


def fixture(version, folder):
    """A journal as the release with that format wrote it."""
    path = folder / "journal.db"
    packed = Path(__file__).with_name("formats") / f"version-{version}.db.gz"
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    return path


def ask(path, sql):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(sql).fetchall()


def assert_holds_the_fixture(path):
    with JournalReader(path) as reader:
        first, second = reader.snapshots(end_utc_s=T0 + 1)
        assert (first.values, second.alarms[0].id) == ({"heading_deg": 42.5}, "snag")
        assert list(reader.events(end_utc_s=T0 + 1)) == [
            Start(10.0, None),
            Heard(10.25, "gyro", b"$HEHDT,42.5,T*1C"),
            Tick(11.0, T0),
            Command(11.5, "warp_length_m", "400"),
            Tick(12.0, T0 + 1),
        ]
        assert reader.tow_spans() == [TowSpan(3, T0, T0 + 1)]
        assert reader.state()["tow"] == 3


@pytest.mark.parametrize("version", range(1, CURRENT + 1))
def test_every_format_is_read_and_written_on(version, tmp_path):
    path = fixture(version, tmp_path)
    assert ask(path, "PRAGMA user_version") == [(version,)]
    assert_holds_the_fixture(path)
    with JournalWriter(path, 10) as writer:
        fill(writer, range(2, 5), phase="steaming")
        assert [each.snapshot.seq for each in writer.cursor("influxdb").read(9)] == [1, 2, 3, 4]
    assert_holds_the_fixture(path)
    assert ask(path, "PRAGMA user_version") == [(CURRENT,)]


@pytest.mark.parametrize("version", range(format.BOOK_VERSION, CURRENT + 1))
def test_every_formats_logbook_is_read(version, tmp_path):
    with open_logbook(fixture(version, tmp_path), wait=True) as logbook:
        (tow,), (mark,) = logbook.tows(), logbook.marks()
    assert (tow["tow"], tow["catch_kg"], tow["note"]) == (3, 250, "Good bag")
    assert (mark["kind"], mark["name"], mark["latitude_deg"]) == ("hazard", "Wreck", 60.5)


def test_the_writer_migrates_the_file_and_a_reader_only_a_copy(tmp_path, monkeypatch):
    path = fixture(CURRENT, tmp_path)
    before = path.read_bytes()
    steps = ["CREATE TABLE notes (text)", "INSERT INTO notes SELECT count(*) FROM snapshots"]
    monkeypatch.setattr(format, "MIGRATIONS", format.MIGRATIONS + steps)
    assert_holds_the_fixture(path)
    assert path.read_bytes() == before
    with JournalWriter(path, 10):
        pass
    assert ask(path, "SELECT * FROM notes") == [(2,)]
    assert ask(path, "PRAGMA user_version") == [(CURRENT + 2,)]
    assert_holds_the_fixture(path)


def test_a_migration_that_fails_half_way_changes_nothing(tmp_path, monkeypatch):
    path = fixture(CURRENT, tmp_path)
    steps = ["DELETE FROM snapshots", "INSERT INTO facts VALUES ('state', 1)"]
    with monkeypatch.context() as patch:
        patch.setattr(format, "MIGRATIONS", format.MIGRATIONS + steps)
        with closing(JournalWriter(path, 10)) as writer, pytest.raises(sqlite3.IntegrityError):
            writer.open()
    assert ask(path, "PRAGMA user_version") == [(CURRENT,)]
    assert_holds_the_fixture(path)


@pytest.mark.parametrize("message", ["newer", "another program"])
def test_a_newer_or_foreign_file_is_refused_untouched(tmp_path, message):
    path = fixture(CURRENT, tmp_path) if message == "newer" else tmp_path / "other.db"
    ask(path, "CREATE TABLE catches (species)")
    ask(path, f"PRAGMA user_version = {CURRENT + 1}")
    before = path.read_bytes()
    with pytest.raises(UserError, match=message):
        JournalReader(path)
    with closing(JournalWriter(path, 10)) as writer, pytest.raises(UserError, match=message):
        writer.open()
    assert path.read_bytes() == before

"""The logbook in the journal: restarts, the size cap, old formats, backups and damage."""

import contextlib
import gzip
import sqlite3
from pathlib import Path

import pytest

from tests.support import wait_for
from tests.support.journals import fill
from tests.support.logbooks import made_up_tow, write_logbook
from tests.support.trips import T0, alarm, write_journal
from trawlmon.errors import UserError
from trawlmon.journal import JournalWriter
from trawlmon.journal.book import Book
from trawlmon.outputs.logbook import Logbook, Terms, open_logbook, records_of
from trawlmon.outputs.logbook.scribe import Scribe
from trawlmon.quantities import Tick

TRIP = made_up_tow(1, 0, seconds=70, alarms=[alarm()]) + made_up_tow(2, 100, seconds=70)
COD = [{"species": "Cod", "mass_kg": 250.0}]
WRECK = {"name": "Wreck", "latitude_deg": 60.5, "longitude_deg": -3.5}


@contextlib.contextmanager
def running(path, cap_mb=100):
    """As the daemon has them: gives the writer, a way to record and summarise, and the logbook."""
    with JournalWriter(path, cap_mb) as writer:
        book = Book(writer.file)
        logbook = Logbook(book, Terms())
        scribe = Scribe(book, Terms(), logbook.marks_changed)

        def record(snapshots=(), **options):
            for snapshot in snapshots:
                writer.record([Tick(snapshot.seq, snapshot.utc_s)], snapshot)
            scribe.catch_up(**options)

        yield writer, record, logbook


def ask(path, sql, *values):
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        return db.execute(sql, values).fetchall()


def with_entries(path):
    with open_logbook(write_logbook(path, TRIP)) as logbook:
        logbook.enter(1, {"catch": COD})
        logbook.add_marks([WRECK])
    return path


def assert_has_the_entries(logbook):
    assert [(tow["tow"], tow["catch"]) for tow in logbook.tows()[-2:]] == [(2, []), (1, COD)]
    assert [mark["name"] for mark in logbook.marks()] == ["Wreck", "Snag, tow 1"]
    assert logbook.trace(1)["series"]["net_depth_m"][0] == 120


@pytest.mark.parametrize("saved", [True, False], ids=["stopped", "killed"])
@pytest.mark.parametrize("cut", [1, 65, 75, 95, 101, 199])
def test_a_restart_at_any_moment_gives_the_same_logbook(tmp_path, cut, saved):
    with running(tmp_path / "j.db") as (_, record, _):
        record(TRIP[:cut], save=saved)
    with running(tmp_path / "j.db") as (_, record, logbook):
        record(TRIP[cut:])
        assert list(logbook.all_tows()) == list(records_of(TRIP))
        news = [each.tow["tow"] if each.tow else "snag" for each in logbook.news("influxdb")]
        assert news == ["snag", 1, 2]


def test_a_catch_entered_under_way_stays_and_a_removed_snag_does_not_come_back(tmp_path):
    with running(tmp_path / "j.db") as (_, record, logbook):
        record(TRIP[:10])
        assert not logbook.enter(1, {"catch": COD, "gear": "new doors"})["ended"]
        logbook.remove_mark(logbook.marks()[0]["id"])
    with running(tmp_path / "j.db") as (_, record, logbook):
        record(TRIP[10:])
        (tow,) = logbook.tows(gear="new doors")
        assert (tow["catch"], tow["towing_s"], logbook.marks()) == (COD, 70, [])


def test_it_all_outlives_the_size_cap_which_still_holds(tmp_path):
    with running(with_entries(tmp_path / "j.db"), cap_mb=0.3) as (writer, record, logbook):
        for start in range(1000, 3000, 200):
            fill(writer, range(start, start + 200), phase="steaming", tow=2)
            record()
        assert not logbook.has_seconds(2)
        assert_has_the_entries(logbook)
        assert logbook.trace(1, T0, T0 + 9) == logbook.trace(1)
        assert writer.file.size_bytes() < 300_000


def test_a_logbook_larger_than_the_cap_leaves_the_seconds_their_room(tmp_path):
    with running(tmp_path / "j.db", cap_mb=0.3) as (writer, record, logbook):
        logbook.add_marks([WRECK | {"name": str(n), "latitude_deg": n / 100} for n in range(1500)])
        record(TRIP[100:])
        fill(writer, range(1000, 1300), phase="steaming", tow=2)
        assert writer.file.last_id - writer.file.first_id > 100
    with running(tmp_path / "j.db", cap_mb=0.3) as (writer, _, _):
        fill(writer, range(1300, 1301), phase="steaming", tow=2)
        assert writer.file.last_id - writer.file.first_id > 100


def test_a_tow_whose_start_the_cap_took_before_a_restart_keeps_what_was_saved(tmp_path):
    with running(tmp_path / "j.db", cap_mb=0.2) as (writer, record, _):
        for start in range(0, 1500, 100):
            fill(writer, range(start, start + 100))
            record(save=True)
        assert writer.file.first_id > 1
    with running(tmp_path / "j.db", cap_mb=0.2) as (writer, record, logbook):
        fill(writer, range(1500, 1510))
        record(save=True)
        assert [(t["towing_s"], t["ended"]) for t in logbook.all_tows()] == [
            (1500, True),
            (10, False),
        ]
        assert all("only a part" in tow["why"]["towing_s"] for tow in logbook.tows())


def test_a_disk_that_is_full_for_a_while_costs_no_tow(tmp_path):
    with running(write_journal(tmp_path / "j.db", TRIP)) as (writer, record, logbook):
        writer.file.query("PRAGMA query_only = 1")
        with pytest.raises(sqlite3.OperationalError):
            record()
        writer.file.query("PRAGMA query_only = 0")
        record()
        assert list(logbook.all_tows()) == list(records_of(TRIP))
        assert len(logbook.marks()) == 1


def test_with_no_journal_only_the_last_tows_are_held():
    with running(None) as (_, record, logbook):
        record(each for n in range(30) for each in made_up_tow(n + 1, 40 * n, seconds=2))
        assert [tow["tow"] for tow in logbook.all_tows()] == list(range(11, 31))


@pytest.mark.parametrize("read_only", [True, False])
def test_a_journal_of_the_first_format_gains_its_summaries(tmp_path, read_only):
    path = tmp_path / "j.db"
    packed = Path(__file__).parents[2] / "journal/formats/version-1-trip.db.gz"
    path.write_bytes(before := gzip.decompress(packed.read_bytes()))
    with open_logbook(path, read_only=read_only) as logbook:
        wait_for(lambda: logbook.about()["read_share"] == 1, "the summaries")
    with open_logbook(path, read_only=read_only, wait=True) as logbook:
        # As that release's own `tows` printed them.
        shown = [
            (t["tow"], round(t["net_depth_m"], 1), round(t["drag_n"] / 9806.65, 2), t["alarms"])
            for t in logbook.all_tows()
        ]
        assert shown == [(1, 114.8, 7.42, {"snag": 1})]
        assert [mark["tow"] for mark in logbook.marks()] == [1]
    assert (path.read_bytes() == before) == read_only
    assert ask(path, "PRAGMA user_version") == [(1 if read_only else 2,)]


def test_the_manuals_backup_holds_it_all(tmp_path):
    with running(with_entries(tmp_path / "j.db")):
        ask(tmp_path / "j.db", "VACUUM INTO ?", str(tmp_path / "backup.db"))
    with open_logbook(tmp_path / "backup.db", wait=True) as logbook:
        assert_has_the_entries(logbook)
        assert len(logbook.tows()) == 2


def spoil(path, table):
    ((page,),) = ask(path, "SELECT rootpage FROM sqlite_master WHERE name = ?", table)
    with path.open("r+b") as file:
        file.seek((page - 1) * 2048)
        file.write(b"\xff" * 2048)
    return path


def test_the_logbook_of_a_damaged_journal_goes_into_the_new_one(tmp_path):
    with running(spoil(with_entries(tmp_path / "j.db"), "events")) as (writer, record, logbook):
        assert writer.file.set_aside_as
        record(made_up_tow(3, 200, seconds=5))
        assert_has_the_entries(logbook)
        assert [(t["id"], t["trip"], logbook.has_seconds(t["id"])) for t in logbook.tows()] == [
            (3, 1, True),
            (2, 1, False),
            (1, 1, False),
        ]


def test_ashore_a_damaged_journal_is_read_as_far_as_it_goes_and_left_as_it_is(tmp_path):
    before = spoil(path := with_entries(tmp_path / "j.db"), "events").read_bytes()
    with open_logbook(path, wait=True) as logbook:
        assert_has_the_entries(logbook)
        with pytest.raises(UserError, match="cannot be written"):
            logbook.enter(1, {"note": "x"})
    assert path.read_bytes() == before


def test_a_damaged_summary_is_left_out_and_never_reads_as_other_figures(tmp_path):
    path = with_entries(tmp_path / "j.db")
    ((packed,),) = ask(path, "SELECT summary FROM tows WHERE id = 1")
    ask(path, "UPDATE tows SET summary = ? WHERE id = 1", packed[:99] + b"\0\0" + packed[101:])
    with open_logbook(path, wait=True) as logbook:
        assert [tow["tow"] for tow in logbook.tows()] == [2]


def test_beside_a_daemon_it_follows_the_journal_and_changes_nothing(tmp_path):
    with running(tmp_path / "j.db") as (_, record, _), open_logbook(tmp_path / "j.db") as beside:
        record(TRIP)
        assert len(beside.tows()) == 2
        with pytest.raises(UserError, match="another trawlmon"):
            beside.add_marks([WRECK])


def test_reading_does_not_take_the_writers_lock(tmp_path):
    with running(with_entries(tmp_path / "j.db")) as (writer, _, logbook):
        mutex, writer.file.mutex = writer.file.mutex, None
        assert_has_the_entries(logbook)
        writer.file.mutex = mutex

"""`tows`, `report` and `export`, run as a user runs them."""

import csv
import dataclasses
import io
import json
import re
import sqlite3
import threading
from contextlib import closing

import pytest

import trawlsim
from tests.support import REFERENCE, trawlmon
from tests.support.trips import alarm, record_simulation, stretch, write_journal
from trawlmon.cli import main
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.outputs.logbook import open_logbook
from trawlmon.quantities import Command, Heard, Tick

EXAMPLE = (REFERENCE / "example" / "tow.log", "--config", REFERENCE / "example" / "vessel.toml")
FISHING = {"speed_ground_mps": 1852 / 600, "net_depth_m": 120.0, "drag_n": 49_033.25}
TRIP = [
    *stretch(0, 60, "steaming", 0, net_depth_m=None),
    *stretch(60, 300, alarms=[alarm()], fuel_rate_kg_s=0.1, **FISHING),
    *stretch(360, 60, "steaming", net_depth_m=None),
    *stretch(420, 60, tow=2, **FISHING),
    *stretch(480, 60, tow=2, net_depth_m=None, wind_force_n=-5.0),
]


@pytest.fixture
def journal(tmp_path):
    return write_journal(tmp_path / "journal.db", TRIP)


@pytest.fixture
def refusal(capsys):
    """The message of a call that must fail. It runs in this process, which is much quicker."""

    def refused(*args):
        try:
            status = main(list(map(str, args)))
        except SystemExit as exit:
            status = exit.code
        assert status == 2
        return capsys.readouterr().err

    return refused


def exported(*args):
    return list(csv.DictReader(io.StringIO(trawlmon("export", *args).stdout)))


def test_tows_lists_each_tow_from_the_configs_journal(journal):
    config = journal.with_name("vessel.toml")
    config.write_text('[vessel]\nid = "test"\n[journal]\npath = "journal.db"\n')
    lines = trawlmon("tows", "--config", config).stdout.splitlines()
    assert [re.sub(" {2,}", "|", line.strip()) for line in lines[:3]] == [
        "Tow|Start, UTC|Duration|Distance|Depth|Drag|Fuel|Litres|Alarms",
        "1|2026-03-01 04:01:00|5 min|0.50 NM|120.0 m|5.00 t|30 kg|35 L|snag",
        "2|2026-03-01 04:07:00|2 min|0.10 NM (50%)|120.0 m (50%)|5.00 t (50%)|–|–|none",
    ]


def test_tows_as_csv_and_json_with_what_was_entered_and_text_as_text(journal):
    with open_logbook(journal, wait=True) as logbook:
        logbook.enter(1, {"catch": [{"species": "=cmd|'x'", "mass_kg": 70}], "note": "@A1\nø, <b>"})
    first, second = csv.DictReader(io.StringIO(trawlmon("tows", journal, "--format", "csv").stdout))
    assert (first["catch"], first["note"]) == ("'=cmd|'x': 70 kg", "'@A1\nø, <b>")
    assert (first["start"], first["fuel_kg"], second["fuel_kg"]) == (
        "2026-03-01T04:01:00Z",
        "30.0",
        "",
    )
    assert "net_depth_m:0.5" in second["coverage"]
    first, _ = json.loads(trawlmon("tows", journal, "--format", "json").stdout)
    assert first["fuel_per_catch_m3_kg"] == pytest.approx(30 / 850 / 70, 1e-5)
    report = trawlmon("report", journal, "--tow", "1", "--output", "-").stdout
    assert "<p>ø, &lt;b&gt;</p>" in report
    assert "0.50 litres for each kilogram" in report


def test_tows_cuts_a_tow_at_the_range_and_lists_those_whose_seconds_are_gone(journal, refusal):
    def durations(*args):
        tows = json.loads(trawlmon("tows", journal, "--format", "json", *args).stdout)
        return [tow["duration_s"] for tow in tows]

    assert durations("--from", "2026-03-01T04:05") == [60, 120]
    with open_logbook(journal, wait=True), closing(sqlite3.connect(journal)) as db, db:
        db.execute("DELETE FROM snapshots WHERE id <= 420")
    assert durations() == [300, 120]
    assert "size cap has dropped" in refusal("report", journal, "--tow", "1")


def test_tows_marks_a_standard_drag_that_rests_on_little_or_has_a_caveat(tmp_path, capsys):
    steady = {"drag_standard_n": 49_033.25, "standard_speed_mps": 1.8, "speed_ground_mps": 2}
    snapshots = stretch(0, 60, why={"drag_standard_n": "with no log"}, **steady)
    journal = write_journal(tmp_path / "j.db", snapshots + stretch(60, 180, drag_standard_n=None))
    assert main(["tows", str(journal)]) == 0
    printed = capsys.readouterr().out
    assert "5.00 t at 3.5 kn (25%)*" in printed
    assert "* has a caveat: with no log." in printed


def test_a_tow_number_that_was_used_again_gives_the_newest_alone(tmp_path, capsys):
    snapshots = stretch(0, 5) + stretch(100, 6, tow=2) + stretch(200, 7)
    export = [
        "export",
        str(write_journal(tmp_path / "j.db", snapshots)),
        "-o",
        str(tmp_path / "out"),
    ]

    def rows(*args):
        assert main([*export, *args]) == 0
        return len((tmp_path / "out").read_text().splitlines()) - 1

    assert (rows("--tow", "last"), capsys.readouterr().err) == (7, "")
    assert (rows("--tow", "1"), rows("--tow", "1", "--to", "2026-03-01T04:01")) == (7, 5)
    assert "2 tows have the number 1" in capsys.readouterr().err


def test_tows_says_when_there_are_none(journal):
    done = trawlmon("tows", journal, "--to", "2026-03-01T04:00:30")
    assert not done.stdout
    assert "with tows 1, 2" in done.stderr


def test_a_tow_is_exported_without_the_steaming_that_keeps_its_number(journal):
    rows = exported(journal, "--tow", 1)
    assert (rows[0]["time"], rows[-1]["time"]) == ("2026-03-01T04:01:00Z", "2026-03-01T04:05:59Z")
    assert {(row["net_depth_m"], row["alarms"]) for row in rows} == {("120.0", "snag")}


def test_a_tow_is_exported_with_the_spell_in_which_its_phase_was_unknown(tmp_path):
    phases = ("unknown", "towing", "unknown", "hauling", "unknown")
    snapshots = [stretch(second, 1, phase)[0] for second, phase in enumerate(phases)]
    rows = exported(write_journal(tmp_path / "j.db", snapshots), "--tow", 1)
    assert [row["phase"] for row in rows] == ["towing", "unknown", "hauling"]


def test_csv_has_empty_cells_for_nulls_and_a_column_for_a_late_sensor(journal):
    rows = exported(journal, "--tow", "last")
    assert [row["net_depth_m"] for row in rows] == ["120.0"] * 60 + [""] * 60
    assert rows[-1]["wind_force_n"] == "-5.0"


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    hostile = dataclasses.replace(TRIP[100], gear='=HYPERLINK("x"),Ø')
    (row,) = exported(write_journal(tmp_path / "j.db", [hostile]))
    assert row["gear"] == '\'=HYPERLINK("x"),Ø'


def test_a_range_includes_both_ends_and_honours_an_offset(journal, tmp_path):
    out = tmp_path / "part.jsonl"
    between = ("--from", "2026-03-01T05:00:58+01:00", "--to", "2026-03-01 04:01:01")
    trawlmon("export", journal, *between, "--output", out)
    lines = out.read_text().splitlines()
    assert list(map(json.loads, lines)) == [each.to_dict() for each in TRIP[58:62]]
    assert len(exported(journal, "--from", "2026-03-01", "--to", "2026-03-01")) == len(TRIP)


def test_the_raw_log_replays_to_the_snapshots_that_were_recorded(tmp_path):
    scenario = trawlsim.load("steady").changed({"duration_s": 90, "winch.speaks": "rapp"})
    journal, log, config = tmp_path / "j.db", tmp_path / "raw.log", tmp_path / "vessel.toml"
    config.write_text(trawlsim.vessel_toml(scenario))
    with JournalWriter(journal, 100) as writer:
        record_simulation(scenario, writer)
    trawlmon("export", journal, "--output", log)
    replayed = trawlmon("replay", log, "--config", config).stdout.splitlines()
    with JournalReader(journal) as reader:
        recorded = [snapshot.to_dict() for snapshot in reader.snapshots()]
    assert recorded[-1]["values"]["net_depth_m"] > 0
    assert list(map(json.loads, replayed)) == recorded


def test_the_raw_log_is_in_utc_byte_for_byte_and_says_what_it_leaves_out(tmp_path):
    (snapshot,) = stretch(1, 1)
    events = [
        Heard(500.25, "winch", b"\xff 12.5 t"),
        Command(500.5, "warp_length_m", "300"),
        Tick(501.0, snapshot.utc_s),
    ]
    with JournalWriter(tmp_path / "j.db", 100) as writer:
        writer.record(events, snapshot)
    done = trawlmon("export", tmp_path / "j.db", "--tow", 1, "--output", tmp_path / "a.log")
    assert (tmp_path / "a.log").read_bytes() == b"winch 2026-03-01T04:00:00.250Z \xff 12.5 t\n"
    assert "warp_length_m" in done.stderr


def test_a_log_is_read_through_the_monitor(tmp_path, refusal):
    replayed = trawlmon("replay", *EXAMPLE).stdout
    assert trawlmon("export", *EXAMPLE, "--format", "jsonl").stdout == replayed
    name = trawlmon("report", *EXAMPLE, "--tow", 1, cwd=tmp_path).stdout.strip()
    assert name.endswith("-tow-1.html")
    assert "worked out from tow.log" in (tmp_path / name).read_text(encoding="utf-8")
    assert "with tow 1." in refusal("report", *EXAMPLE, "--tow", 2)


def test_all_three_read_a_journal_that_is_being_written(tmp_path):
    path, stop = tmp_path / "j.db", threading.Event()
    with JournalWriter(path, 100) as writer:

        def write(second):
            (snapshot,) = stretch(second, 1, **FISHING)
            writer.record([Tick(second, snapshot.utc_s)], snapshot)

        def keep_writing():
            second = 0
            while not stop.wait(0.005):
                write(second := second + 1)

        write(0)
        thread = threading.Thread(target=keep_writing)
        thread.start()
        try:
            assert "120.0 m" in trawlmon("tows", path).stdout
            assert "120.0 m" in trawlmon("report", path, "--tow", 1, "--output", "-").stdout
            numbers = [int(row["seq"]) for row in exported(path)]
        finally:
            stop.set()
            thread.join()
    assert len(numbers) > 1
    assert numbers == list(range(len(numbers)))


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("--tow", 9), "has no tow 9. It runs from 2026-03-01 04:00:00 to 2026-03-01 04:08:59 UTC"),
        (("--tow", 0, "--format", "raw"), "with tows 1, 2."),
        (("--tow", 1, "--from", "2026-03-01T04:07"), "nothing of tow 1 in that time"),
        (("--from", "2027-01-01", "--format", "raw"), "nothing in that time"),
        (("--from", "2026-03-02", "--to", "2026-03-01"), "--from is after --to"),
        (("--from", "01/03/2026"), "expected a time such as 2026-03-01T04:15"),
        (("--tow", "first"), "expected a tow's number or last"),
        (("--calibration", "cal.toml"), "read as it was recorded"),
    ],
)
def test_a_wrong_choice_says_what_exists_and_leaves_an_older_file_alone(
    journal, args, message, refusal
):
    older = journal.with_name("older.csv")
    older.write_text("kept")
    assert message in refusal("export", journal, *args, "--output", older)
    assert older.read_text() == "kept"
    assert not list(journal.parent.glob(".*"))


@pytest.mark.parametrize("command", ["tows", "report", "export"])
def test_an_empty_journal(tmp_path, command, refusal):
    empty = write_journal(tmp_path / "j.db", [])
    assert "nothing has been recorded" in refusal(command, empty)


def test_a_wrong_source_or_output_says_what_to_do(journal, tmp_path, refusal):
    assert "name a journal" in refusal("tows")
    assert "no such file" in refusal("tows", tmp_path / "absent.db")
    assert "add --config" in refusal("tows", EXAMPLE[0])
    nowhere = tmp_path / "absent" / "a.html"
    assert "cannot write" in refusal("report", journal, "--output", nowhere)
    before = journal.read_bytes()
    assert "another --output" in refusal("export", journal, "--output", journal)
    assert journal.read_bytes() == before

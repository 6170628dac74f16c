import os
import random
import shutil
from contextlib import suppress

import pytest

from tests.support.journals import fill, second
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader, JournalWriter


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new folder" / "journal.db"


def seqs(path):
    with JournalReader(path) as reader:
        return [each.seq for each in reader.snapshots()]


def test_a_second_writer_is_refused_by_any_name(path, tmp_path):
    (tmp_path / "link.db").symlink_to(path)
    with JournalWriter(path, 10) as writer:
        for name in (path, tmp_path / "link.db"):
            with pytest.raises(UserError, match="another trawlmon"):
                JournalWriter(name, 10).open()
        fill(writer, range(3))
    with JournalWriter(path, 10):
        assert seqs(path) == [0, 1, 2]


def test_a_folder_is_no_journal(tmp_path):
    with pytest.raises(UserError, match="must name a file"):
        JournalWriter(tmp_path, 10).open()


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"\xff" * 100 + data[100:],
        lambda data: data[: len(data) // 2],
        lambda data: data[:20_480] + bytes(8192) + data[28_672:],
    ],
    ids=["header", "cut short", "pages wiped"],
)
def test_a_damaged_file_is_set_aside_whole_and_never_over_an_earlier_one(path, damage):
    for number in (1, 2):
        with JournalWriter(path, 10) as writer:
            fill(writer, range(300))
        damaged = damage(path.read_bytes())
        path.write_bytes(damaged)
        with JournalWriter(path, 10) as writer:
            fill(writer, [500])
        assert seqs(path) == [500]
        assert path.with_name(f"journal.db.damaged-{number}").read_bytes() == damaged


def test_damage_that_an_output_runs_into_starts_a_new_file(path, monkeypatch):
    monkeypatch.setattr("trawlmon.journal.file._CHECKED_UP_TO_BYTES", 0)
    with JournalWriter(path, 10) as writer:
        fill(writer, range(1000))
    with path.open("r+b") as file:
        file.seek(81_920)
        file.write(bytes(40_960))
    with JournalWriter(path, 10) as writer:
        cursor = writer.cursor("influxdb")
        fill(writer, [1000])
        sent = cursor.read(2000)
        fill(writer, [1001, 1002])
        cursor.advance(sent[-1].id)
        assert [each.snapshot.seq for each in cursor.read(9)] == [1001, 1002]
    assert path.with_name("journal.db.damaged-1").exists()


@pytest.mark.parametrize("remove", [os.unlink, lambda path: shutil.rmtree(path.parent)])
def test_a_journal_removed_under_the_writer_is_started_again(path, remove):
    with JournalWriter(path, 10) as writer:
        fill(writer, range(3))
        remove(path)
        with pytest.raises(FileNotFoundError):
            writer.sync()
        fill(writer, [3])
        assert seqs(path) == [3]


@pytest.mark.parametrize("seed", range(12))
def test_a_power_cut_keeps_the_file_and_all_that_was_synced(path, tmp_path, seed):
    """The files as a cut may leave them: any part of the unsynced tail missing, or junk."""
    chance, wal = random.Random(seed), path.with_name("journal.db-wal")
    with JournalWriter(path, 100) as writer:
        fill(writer, range(70))
        writer.sync()
        synced_bytes = wal.stat().st_size
        fill(writer, range(70, 74))
        left = bytearray(wal.read_bytes())
        shutil.copy(path, tmp_path / "cut.db")
    torn = chance.randrange(synced_bytes, len(left))
    left[torn : len(left) if seed % 2 else torn + 512] = chance.randbytes(512)
    (tmp_path / "cut.db-wal").write_bytes(left)
    with JournalWriter(tmp_path / "cut.db", 100) as writer:
        fill(writer, [100])
    *kept, new = seqs(tmp_path / "cut.db")
    assert 70 <= len(kept) < 74
    assert (kept, new) == (list(range(len(kept))), 100)


def test_no_stray_bytes_give_a_crash_a_wrong_snapshot_or_a_journal_that_cannot_go_on(path):
    with JournalWriter(path, 10) as writer:
        for n in range(70):
            writer.record(*second(n), {"seq": n, "tow": 1} if n == 0 else None)
    whole, chance = path.read_bytes(), random.Random(1)
    for trial in range(80):
        data, copy = bytearray(whole), path.with_name(f"{trial}.db")
        for _ in range(chance.choice([1, 3, 20])):
            # Anywhere, in a page's header, or in the schema; but a higher version is no damage.
            page = chance.randrange(0, len(data), 2048)
            place = chance.choice([page, page, 0]) + chance.randrange(chance.choice([2048, 30]))
            if not 60 <= place < 64:
                data[place] = chance.randrange(256)
        copy.write_bytes(data)
        with suppress(UserError), JournalReader(copy) as reader:
            assert all(each == second(each.seq)[1] for each in reader.snapshots())
            reader.tow_spans(), reader.state(), list(reader.resumed_events())
        with JournalWriter(copy, 10) as writer:
            fill(writer, [100])
        with JournalReader(copy) as reader:
            assert reader.last_snapshot().seq == 100

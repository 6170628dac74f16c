import asyncio
import errno
import threading

import pytest

from tests.support import until
from tests.support.journals import second
from trawlmon.config.journal import JournalConfig
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.quantities import Start
from trawlmon.service import recorder as module
from trawlmon.service.live import Second
from trawlmon.service.recorder import Recorder


@pytest.fixture
def path(tmp_path):
    return tmp_path / "journal.db"


@pytest.fixture
async def recorder(path):
    recorder = Recorder(JournalConfig(path=path))
    await recorder.open()
    yield recorder
    await recorder.close()


async def record(recorder, seconds, state=None):
    for n in seconds:
        await recorder.record(Second(*second(n), state), None)


def seqs(path):
    with JournalReader(path) as reader:
        return [each.seq for each in reader.snapshots()]


async def test_a_second_is_in_the_journal_when_record_returns(recorder, path, monkeypatch):
    monkeypatch.setattr(module, "WRITE_WAIT_S", 30)
    for n in range(20):
        await record(recorder, [n])
        assert seqs(path)[-1] == n


async def test_a_stalled_disk_is_reported_and_waited_for_once(recorder, path, monkeypatch):
    monkeypatch.setattr(module, "STALLED_AFTER_S", 3600)
    monkeypatch.setattr(module, "MAX_SECONDS", 10)
    stalled, answers, write = threading.Event(), threading.Event(), recorder.writer.record
    recorder.writer.record = lambda *args: (stalled.set(), answers.wait(), write(*args))
    await record(recorder, [0])
    await until(stalled.is_set)
    monkeypatch.setattr(module, "WRITE_WAIT_S", 3600)
    async with asyncio.timeout(30):
        await record(recorder, [1], state={"seq": 1, "tow": 4})
        await record(recorder, range(2, 50))
    monkeypatch.setattr(module, "STALLED_AFTER_S", 0.05)
    await until(lambda: recorder.fault == "the disk is not answering")

    answers.set()
    await until(lambda: seqs(path) == [0, *range(40, 50)] and not recorder.fault)
    assert recorder.dropped == 39
    with JournalReader(path) as reader:
        starts = [each for each in reader.events() if isinstance(each, Start)]
        assert starts[1:] == [Start(40, {"seq": 39, "tow": 4})]
        assert reader.state() == {"seq": 49, "tow": 4}


async def test_what_a_failing_disk_refused_is_written_later(recorder, path, monkeypatch):
    monkeypatch.setattr(module, "MENDED_AFTER_S", 0)

    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(JournalWriter, "record", fail)
        await record(recorder, range(5))
        await until(lambda: "No space left" in recorder.fault)
    await record(recorder, [5])
    await until(lambda: seqs(path) == list(range(6)) and not recorder.fault)


async def test_the_disk_is_synced_every_fourth_second(recorder, monkeypatch):
    """Which, with the second under way, bounds a power cut's cost at five."""
    monkeypatch.setattr(module, "WRITE_WAIT_S", 30)
    now, synced, write = [0], [], recorder.writer.record
    recorder.writer.record = lambda *args: (write(*args), now.__setitem__(0, 100 + args[1].seq))
    recorder.writer.sync = lambda: synced.append(now[0] - 100)
    monkeypatch.setattr(module, "monotonic", lambda: now[0])
    await record(recorder, range(13))
    await until(lambda: len(synced) == 4)
    assert synced == [0, 4, 8, 12]


async def test_a_damaged_journal_still_gives_its_tow_and_its_stamps(path):
    with JournalWriter(path, 10) as writer:
        for n in range(600):
            writer.record(*second(n), {"seq": n, "tow": 9} if n == 0 else None)
    with path.open("r+b") as file:
        file.seek(40_960)
        file.write(bytes(4096))
    recorder = Recorder(JournalConfig(path=path))
    past = await recorder.open()
    await recorder.close()
    assert path.with_name("journal.db.damaged-1").exists()
    assert past.state == {"seq": 599, "tow": 9}
    assert past.stamped == [(second(0)[1].utc_s, second(599)[1].utc_s)]

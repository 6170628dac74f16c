"""Whatever the disk does, live output goes on and an alarm says that nothing is recorded."""

import contextlib
import json
import resource
import sqlite3
import subprocess
import sys

import pytest

from tests.support import sentence
from tests.support.daemon import Daemon, Instrument, alarms, next_snapshot

UNSHARE = ["unshare", "--map-root-user", "--mount"]


@pytest.fixture
def card(tmp_path):
    """A real 2 MB disk in a mount namespace: its path, and the prefix for a command that sees it.

    Where the kernel allows no namespace it is a plain folder, with no prefix.
    """
    path = tmp_path / "card"
    path.mkdir()
    script = f"mount -t tmpfs -o size=2m card '{path}' && echo mounted && exec cat"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*UNSHARE, "sh", "-c", script], **pipes) as holder:
        enter = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        yield path, enter if holder.stdout.readline() else []


@contextlib.contextmanager
def running(tmp_path, mosquitto, **options):
    with (
        Instrument(tmp_path, [sentence("HEHDT,42.5,T")]) as cable,
        Daemon(tmp_path, input=[cable.input], mqtt={"url": mosquitto.url}, **options) as daemon,
    ):
        yield daemon, mosquitto.subscribe()


def alarm_while_live(display):
    def is_alarmed(snapshot):
        return "recording_lost" in alarms(snapshot) and snapshot["values"].get("heading_deg")

    next_snapshot(display, "the alarm", is_alarmed)
    return alarms(next_snapshot(display, "more live values", is_alarmed))["recording_lost"]["text"]


def wait_until_mended(display):
    next_snapshot(display, "the alarm to clear", lambda each: "recording_lost" not in alarms(each))


def test_a_full_disk_is_alarmed_once_and_nothing_is_lost_when_room_is_made(
    tmp_path, mosquitto, card
):
    folder, prefix = card
    journal = {"path": str(folder / "journal.db")}
    with running(tmp_path, mosquitto, journal=journal, prefix=prefix) as (daemon, display):
        if prefix:
            subprocess.run([*prefix, "dd", "if=/dev/zero", f"of={folder}/filler"], check=False)
            assert "full" in alarm_while_live(display)
            subprocess.run([*prefix, "rm", folder / "filler"], check=True)
        else:
            limits = resource.getrlimit(resource.RLIMIT_FSIZE)
            resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (4096, limits[1]))
            assert "cannot write" in alarm_while_live(display)
            resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, limits)
        wait_until_mended(display)
        daemon.stop()
    replay = [
        sys.executable,
        "-m",
        "trawlmon",
        "replay",
        journal["path"],
        "--config",
        daemon.config,
    ]
    replayed = list(map(json.loads, subprocess.check_output([*prefix, *replay]).splitlines()))
    assert all(each in replayed for each in display.snapshots())
    assert daemon.log().count("journal:") == 2, daemon.log()


def test_a_disk_that_is_read_only_at_start_is_used_once_it_is_mended(tmp_path, mosquitto, card):
    folder, prefix = card
    if prefix:
        subprocess.run([*prefix, "mount", "-o", "remount,ro", folder], check=True)
    else:
        (folder / "data").touch()  # a file where the folder should be, which stops root too
    journal = {"path": str(folder / "data" / "journal.db")}
    with running(tmp_path, mosquitto, journal=journal, prefix=prefix) as (daemon, display):
        assert ("read-only" if prefix else "cannot write") in alarm_while_live(display)
        mend = ["mount", "-o", "remount,rw", folder] if prefix else ["rm", folder / "data"]
        subprocess.run([*prefix, *mend], check=True)
        wait_until_mended(display)
        daemon.stop()


def test_writes_that_hang_hold_up_no_snapshot(tmp_path, mosquitto):
    with running(tmp_path, mosquitto) as (daemon, display):
        with contextlib.closing(sqlite3.connect(daemon.journal)) as other:
            other.execute("BEGIN IMMEDIATE")
            alarm_while_live(display)
            assert display.snapshots()[-1]["seq"] > daemon.recorded()[-1]["seq"] + 3
        wait_until_mended(display)
        daemon.stop()
    recorded = daemon.recorded()
    assert all(each in recorded for each in display.snapshots())

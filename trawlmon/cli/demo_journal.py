"""The demo's journal: a temporary one, which may start with a simulated morning's tows."""

import contextlib
import select
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from trawlmon.config import load_config
from trawlmon.inputs.logs import read_logs
from trawlmon.journal import JournalWriter
from trawlmon.outputs.logbook import open_logbook
from trawlmon.quantities import Event, iso_time
from trawlmon.service.pipeline import Pipeline
from trawlmon.service.replay import with_ticks

MAX_SIZE_MB = 200.0
MORNING = Path(__file__).with_name("demo_morning.toml")
BEGAN_S_AGO = 3600

# What a skipper would have entered.
ENTRIES = (
    ("old doors", {"cod": 21, "haddock": 9}, "The last tow with the old doors."),
    ("new doors", {"cod": 27, "saithe": 12}, "The same lever, and she goes faster."),
    ("new doors", {"cod": 8}, "Came fast, and hauled early."),
)


@contextlib.contextmanager
def temporary_journal() -> Iterator[Path]:
    """A shell removes its folder when our pipe to it closes, so even if we are killed."""
    folder = tempfile.mkdtemp(prefix="trawlmon-demo-")
    sweeper = ["/bin/sh", "-c", 'read _; rm -rf -- "$0"', folder]
    with subprocess.Popen(sweeper, stdin=subprocess.PIPE, start_new_session=True):
        yield Path(folder, "journal.db")


def record_morning(path: Path) -> None:
    """The lines go through the decoders and the monitor, as the live ones do."""
    vessel = path.with_name("morning.toml")
    command = [sys.executable, "-P", "-m", "trawlsim", "play", str(MORNING), "--log=-"]
    command += [f"--config={vessel}", f"--set=start={iso_time(int(time.time()) - BEGAN_S_AGO)}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as simulator:
        assert simulator.stdout
        select.select([simulator.stdout], [], [])  # the config is written before the first line
        config = load_config(vessel)
        lines = read_logs([f"/dev/fd/{simulator.stdout.fileno()}"], config)
        pipeline, events = Pipeline(config), list[Event]()
        with JournalWriter(path, MAX_SIZE_MB) as journal:
            for event in with_ticks(lines):
                events.append(event)
                if snapshot := pipeline.feed(event):
                    # Only the counts go on to the live tow, which is with another gear.
                    journal.record(events, snapshot, {"tow": snapshot.tow, "seq": snapshot.seq})
                    events = []
    with open_logbook(path, config, wait=True) as logbook:
        for tow, (gear, masses_kg, note) in zip(logbook.all_tows(), ENTRIES, strict=False):
            catch = [{"species": name, "mass_kg": kg} for name, kg in masses_kg.items()]
            logbook.enter(tow["id"], {"gear": gear, "catch": catch, "note": f"Simulated. {note}"})

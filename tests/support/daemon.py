"""The daemon as a process, and a simulated ship that talks to it over ptys."""

import contextlib
import dataclasses
import json
import signal
import subprocess
import sys
import threading
from datetime import UTC, datetime
from pathlib import Path

import trawlsim
from tests.support import trawlmon, wait_for
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader
from trawlsim.playing import play
from trawlsim.ports import Wiring
from trawlsim.ports.cables import Pty
from trawlsim.toml_text import toml_text


class Daemon(contextlib.AbstractContextManager):
    """`trawlmon run` with these sections, and a journal in `folder` unless told otherwise.

    `with` starts it. `prefix` is a command to run it under.
    """

    def __init__(self, folder, *, arguments=(), prefix=(), env=None, **sections):
        self.folder = Path(folder)
        self.config, self.journal = self.folder / "vessel.toml", self.folder / "journal.db"
        sections = {"vessel": {"id": "test"}, "journal": {"path": str(self.journal)}, **sections}
        self.config.write_text(toml_text({k: v for k, v in sections.items() if v is not None}))
        run = [sys.executable, "-m", "trawlmon", "run", "--config", self.config]
        self._command, self._env = [*prefix, *run, *arguments], env
        self.process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        """Returns once the first snapshot is out."""
        with (self.folder / "daemon.log").open("ab") as log:
            starts = self.log().count("running:")
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log, env=self._env)

        def running():
            assert self.process.poll() is None, self.log()
            return self.log().count("running:") > starts

        wait_for(running, "the daemon to start", 60)

    def stop(self):
        self.process.terminate()
        assert self.process.wait(30) == 0, self.log()
        assert "Traceback" not in self.log(), self.log()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def pause(self):
        self.process.send_signal(signal.SIGSTOP)

    def resume(self):
        self.process.send_signal(signal.SIGCONT)

    def log(self):
        return (self.folder / "daemon.log").read_text(errors="replace")

    def recorded(self):
        """The journal's snapshots so far, as dicts."""
        with contextlib.suppress(UserError), JournalReader(self.journal) as journal:
            return [snapshot.to_dict() for snapshot in journal.snapshots()]
        return []

    def replayed(self):
        """What `trawlmon replay` makes of the journal."""
        done = trawlmon("replay", self.journal, "--config", self.config)
        return [json.loads(line) for line in done.stdout.splitlines()]


class Ship(contextlib.ExitStack):
    """Plays a scenario in real time, on a thread. Name ports in `unplugged` to pull them."""

    def __init__(self, folder, scenario):
        super().__init__()
        self.scenario = scenario
        self.unplugged = set()
        self.truth = []
        self._wiring = Wiring(scenario, [], Path(folder) / "ports")
        self.sections = trawlsim.vessel_config(scenario, self._wiring.urls)

    def __enter__(self):
        self.enter_context(self._wiring)
        _keep_running(self, self._play)
        return self

    def _play(self, stopping):
        seconds = trawlsim.simulate(self.scenario)
        seconds = (each._replace(unplugged=each.unplugged | self.unplugged) for each in seconds)
        for second in play(seconds, self._wiring, 1.0):
            self.truth.append(second.truth)
            if stopping.is_set():
                return


def steady_tow(**changes):
    """The simulator's steady tow, with its GNSS at the present time."""
    now = datetime.now(UTC).replace(microsecond=0)
    return trawlsim.load("steady").changed({"start": now, **changes})


def snag_then_second_pass(fast_at_s=30):
    """A bottom tow that is fast for 6 s, and 34 s later is put 300 m back on its track."""
    start = {"gear.type": "bottom", "gear.opening_m": 5, "sea.depth_m": 40, "sea.current_kn": 0}
    scenario = steady_tow(**start, **{"helm.warp_m": 250})
    events = (
        trawlsim.Event(fast_at_s, {"gear.fast": True}),
        trawlsim.Event(fast_at_s + 6, {"gear.fast": False}),
        trawlsim.Event(
            fast_at_s + 40, {"sea.latitude_deg": scenario.sea.latitude_deg - 300 / 111_120}
        ),
    )
    return dataclasses.replace(scenario, events=events)


class Instrument(contextlib.ExitStack):
    """A pty that repeats `lines` several times a second. `input` is its [[input]] table."""

    def __init__(self, folder, lines=(), name="cable"):
        super().__init__()
        self.lines = list(lines)
        self.pty = Pty(Path(folder) / name)
        self.input = {"name": name, "url": self.pty.url}

    def __enter__(self):
        self.pty.plug()
        self.callback(self.pty.unplug)
        _keep_running(self, self._talk)
        return self

    def _talk(self, stopping):
        while not stopping.wait(0.2):
            self.pty.send("".join(f"{line}\r\n" for line in self.lines).encode())


def _keep_running(stack, work):
    stopping = threading.Event()
    thread = threading.Thread(target=work, args=[stopping], daemon=True)
    thread.start()
    stack.callback(thread.join)
    stack.callback(stopping.set)


def utc_s(snapshot):
    return int(datetime.fromisoformat(snapshot["time"]).timestamp())


def next_snapshot(display, what, condition=bool, timeout_s=60):
    """The first snapshot to reach an MQTT subscriber from now on that meets the condition."""
    seen = len(display.snapshots())
    return wait_for(
        lambda: next(filter(condition, display.snapshots()[seen:]), None), what, timeout_s
    )


def alarms(snapshot):
    return {alarm["id"]: alarm for alarm in snapshot["alarms"]}

"""The ship that every part measures, and how results are taken and shown."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import trawlsim

# Twenty lines a second: the GPS and the winch send two each time, and the net sensor four.
RATES_HZ = {
    "gps": 2,
    "gyro": 2,
    "speed_log": 1,
    "anemometer": 2,
    "sounder": 1,
    "inclinometer": 2,
    "tachometer": 2,
    "winch": 1,
    "net_sensor": 1,
}


class Row(NamedTuple):
    what: str
    figure: str
    aim: str
    met: bool | None  # None if it could not be run

    def __str__(self):
        verdict = {True: "met", False: "MISSED", None: "NOT RUN"}[self.met]
        return f"{verdict:7} {self.what}: {self.figure}  [aim: {self.aim}]"


def at_rate(scenario, lines_per_s=20):
    return scenario.changed(
        {f"{name}.rate_hz": hz * lines_per_s / 20 for name, hz in RATES_HZ.items()}
    )


def every_estimate(scenario, urls=None):
    """The scenario's config, with what it leaves off turned on."""
    return trawlsim.vessel_config(scenario, urls) | {"waves": {"method": "stawave"}}


def keep_bytecode(folder):
    """An installed program has its bytecode at hand, and compiling takes MB. A checkout may not."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(folder)
    # The daemon loads these after its first snapshot, so a short first run would miss them.
    late = "trawlmon.outputs.logbook.routes, trawlmon.outputs.web.server, trawlmon.cli.run"
    subprocess.run([sys.executable, "-c", f"import {late}"], check=True)


def peak_mib(pid):
    """The most resident memory that a process has had; 0 once it has ended."""
    found = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0.0

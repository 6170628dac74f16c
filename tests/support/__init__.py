"""Helpers that tests share."""

import asyncio
import csv
import os
import socket
import subprocess
import sys
import time
from functools import reduce
from operator import xor
from pathlib import Path

import pytest

from trawlmon.config import Config
from trawlmon.config.keys import parse

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "tests" / "reference"
RECORDINGS = Path(os.environ.get("TRAWLMON_RECORDINGS", ROOT.parent / "shared" / "data"))

needs_recordings = pytest.mark.skipif(
    not RECORDINGS.is_dir(), reason="other people's recordings are not part of the project"
)


def config(**sections):
    """A config from its sections as dicts; the vessel has an id unless one is given."""
    return parse(Config, {"vessel": {"id": "test"}, **sections})


def sentence(body, start="$"):
    """An NMEA line with its checksum."""
    return f"{start}{body}*{reduce(xor, body.encode(), 0):02X}"


def trawlmon(*args, status=0, **options):
    """Run the command as a user does, and check its exit status."""
    command = [sys.executable, "-m", "trawlmon", *map(str, args)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def reference_rows(name):
    """The rows of a reference table of numbers."""
    with (REFERENCE / name).open(encoding="utf-8") as file:
        return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, timeout_s=30):
    """Poll until `condition()` is true, and return what it gave."""
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.05)
    return result


async def until(condition, timeout_s=30):
    """Poll on the event loop until `condition()`, which must not block, is true."""
    async with asyncio.timeout(timeout_s):
        while not condition():
            await asyncio.sleep(0.01)

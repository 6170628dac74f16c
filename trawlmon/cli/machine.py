"""`doctor`'s tests of the computer itself. Each says what it found, or raises with what to do."""

import contextlib
import os
import shutil
import time
from pathlib import Path

from trawlmon.config.journal import JournalConfig
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader
from trawlmon.quantities import iso_time
from trawlmon.service.clock import EARLIEST_S, ROLLOVER_S

_LEAST_FREE_MB = 100
_FRESH_S = 30
_CLOCKS_AGREE_S = 5.0  # a sentence's delay, and the journal's, are in the difference


class DoubtError(UserError):
    """It works, but not as well as it should."""


def running_daemon(config_path: Path) -> int | None:
    """The process id of a `trawlmon run` with this config."""
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError, ValueError, IndexError):
            words = os.fsdecode((process / "cmdline").read_bytes()).split("\0")
            if Path(words[words.index("run") - 1]).name != "trawlmon":
                continue
            words = [
                part
                for word in words
                for part in word.replace("--config=", "--config\0").split("\0")
            ]
            if (process / "cwd" / words[words.index("--config") + 1]).samefile(config_path):
                return int(process.name)
    return None


def is_being_written(journal: Path) -> bool:
    files = (journal, journal.with_name(f"{journal.name}-wal"))
    ages_s = [time.time() - file.stat().st_mtime for file in files if os.access(file, os.R_OK)]
    return any(age_s < _FRESH_S for age_s in ages_s)


def probe_disk(config: JournalConfig) -> str:
    path = config.path.absolute()
    folder = next(each for each in path.parents if os.path.exists(each))
    if not folder.is_dir() or path.is_dir():
        raise UserError(f"{path} cannot be a file; change journal.path")
    for each in (folder, path):
        if os.path.exists(each) and not os.access(each, os.W_OK):
            raise UserError(
                f"this user cannot write to {each}; run doctor as the daemon's user, give that "
                "user the folder, or see whether the disk has gone read-only"
            )
    used_mb = path.stat().st_size / 1e6 if path.exists() else 0.0
    if used_mb:
        with JournalReader(path):
            pass
    free_mb = shutil.disk_usage(folder).free / 1e6
    found = f"{free_mb:.0f} MB free; the journal has {used_mb:.0f} of {config.max_size_mb:.0f} MB"
    if free_mb < _LEAST_FREE_MB:
        raise UserError(f"{found}; make room, or move the journal to another disk")
    if free_mb + used_mb < config.max_size_mb:
        raise DoubtError(f"{found}; the disk would fill first, so lower journal.max_size_mb")
    return found


def probe_clock(ahead_of_gnss_s: float | None) -> str:
    now = iso_time(time.time())
    if ahead_of_gnss_s is None and time.time() < EARLIEST_S:
        raise UserError(f"it says {now}, and no GNSS date was heard; set it, or connect RMC or ZDA")
    if ahead_of_gnss_s is None:
        raise DoubtError(f"it says {now}; connect RMC or ZDA, so that GNSS can check it")
    if abs(ahead_of_gnss_s) <= _CLOCKS_AGREE_S:
        return f"{now} agrees with GNSS"
    if abs((ahead_of_gnss_s + _CLOCKS_AGREE_S) % ROLLOVER_S) <= 2 * _CLOCKS_AGREE_S:
        return f"{now} agrees with GNSS, once the receiver's week rollover is corrected"
    raise DoubtError(
        f"it says {now} and GNSS says {iso_time(max(0, time.time() - ahead_of_gnss_s))}; the "
        "daemon follows GNSS, but certificates and Grafana need the clock set, or a battery for it"
    )

"""Recorded lines, each with its time, from files as loggers and people save them."""

import heapq
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter
from pathlib import PurePath

from trawlmon.config import Config
from trawlmon.inputs.families.fields import DAY_S
from trawlmon.inputs.logs.clock import UNDATED_BEFORE_S, timed
from trawlmon.inputs.logs.files import Progress, read_lines
from trawlmon.inputs.logs.stamps import unstamped
from trawlmon.quantities import Heard

__all__ = ["input_names", "read_logs", "read_untimed"]


def read_logs(
    paths: Sequence[str], config: Config | None, progress: Callable[[float], None] | None = None
) -> Iterator[Heard]:
    """The lines of all the logs, merged by time. `progress` is told the share read, 0 to 1.

    Time is Unix time. It steps back only where the log's own does so by over a minute, for good.
    """
    meter = Progress(paths, progress)
    logs = [
        timed(unstamped(read_lines(path, meter), name), path)
        for path, name in zip(paths, input_names(paths, config), strict=True)
    ]
    if len(logs) == 1:
        return logs[0]
    return heapq.merge(*_on_one_date(logs), key=itemgetter(0))


def read_untimed(path: str, name: str, progress: Progress | None = None) -> Iterator[Heard]:
    """Every line of one log, blank ones too, all at time 0. It works on a log that has no time."""
    return (Heard(0.0, each[1], each[2]) for each in unstamped(read_lines(path, progress), name))


def input_names(paths: Sequence[str], config: Config | None) -> list[str]:
    """Each log is an input: the config's whose name the file's starts with, else one of its own."""
    known = sorted((each.name for each in config.input), key=len, reverse=True) if config else []
    names: list[str] = []
    for path in paths:
        file_name = "log" if path == "-" else PurePath(path).name
        matching = (n for n in known if re.match(rf"{re.escape(n)}($|[-_. ])", file_name, re.I))
        name = next(matching, None)
        if name is None:
            stem = re.sub(r"[^\w-]", "_", file_name.partition(".")[0])[:40] or "log"
            numbered = (f"{stem}-{number}" for number in itertools.count(2))
            name = next(n for n in itertools.chain([stem], numbered) if n not in names + known)
        names.append(name)
    return names


def _on_one_date(logs: list[Iterator[Heard]]) -> Iterator[Iterator[Heard]]:
    """A log that has times of day but no date takes the date of the others."""
    started = [(first, log) for log in logs if (first := next(log, None))]
    starts_s = [first.time_s for first, _ in started]
    dated_s = min((each for each in starts_s if each > UNDATED_BEFORE_S), default=None)
    for first, log in started:
        whole = itertools.chain([first], log)
        if dated_s is None or first.time_s > UNDATED_BEFORE_S:
            yield whole
        else:
            yield _shifted(whole, round((dated_s - first.time_s) / DAY_S) * DAY_S)


def _shifted(log: Iterator[Heard], by_s: float) -> Iterator[Heard]:
    for heard in log:
        is_undated = heard.time_s <= UNDATED_BEFORE_S
        yield heard._replace(time_s=heard.time_s + by_s) if is_undated else heard

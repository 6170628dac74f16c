"""Recordings as the events that a live monitor would have seen."""

import logging
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path

from trawlmon.config import Config
from trawlmon.config.calibration import Calibration
from trawlmon.errors import UserError
from trawlmon.inputs.logs import read_logs
from trawlmon.journal import JournalReader, JournalWriter, is_journal
from trawlmon.quantities import FISHING, Command, Event, Heard, Snapshot, Start, Tick
from trawlmon.service.pipeline import Pipeline

log = logging.getLogger(__name__)

Progress = Callable[[float], None]  # is told the share done, from 0 to 1

LONGEST_GAP_S = 60
_UNCAPPED_MB = 1e6


def replay(
    sources: Sequence[str], config: Config, calibration: Calibration | None = None
) -> Iterator[Snapshot]:
    """The snapshots of logs or journals, as fast as they can be worked out."""
    return feed_recorded(Pipeline(config, calibration), recorded_events(sources, config))


def replay_into(
    path: Path, sources: Sequence[str], config: Config, progress: Progress | None = None
) -> None:
    """Make the journal that a daemon would have written on hearing these logs."""
    pipeline = Pipeline(config)
    second: list[Event] = []
    with JournalWriter(path, _UNCAPPED_MB) as journal:
        for event in recorded_events(sources, config, progress):
            second.append(event)
            if snapshot := pipeline.feed(event):
                journal.record(second, snapshot)
                second = []


def feed_recorded(pipeline: Pipeline, events: Iterable[Event]) -> Iterator[Snapshot]:
    """With another config or calibration, a command that was obeyed at sea may now be refused."""
    refused: set[str] = set()
    for event in events:
        try:
            snapshot = pipeline.feed(event)
        except UserError as error:
            if not isinstance(event, Command):
                raise
            if event.name not in refused:
                refused.add(event.name)
                log.warning("a recorded command is skipped: %s", error)
        else:
            if snapshot:
                yield snapshot


def recorded_events(
    sources: Sequence[str], config: Config, progress: Progress | None = None, tow: int | None = None
) -> Iterator[Event]:
    """Logs merged by time, or journals one after another.

    With `tow`, a journal is read only from shortly before that tow to its end.
    """
    names = [str(source) for source in sources]
    journals = [name for name in names if name != "-" and is_journal(name)]
    if not journals:
        return with_ticks(read_logs(names, config, progress))
    if len(journals) < len(names):
        raise UserError(f"{journals[0]} is a journal, which cannot be merged with logs")
    return _journal_events(journals, progress, tow)


def with_ticks(lines: Iterable[Heard]) -> Iterator[Event]:
    """Put a Tick on each whole second of log time, after the lines heard up to it."""
    due: int | None = None
    shift_s = 0  # from log time to steady time, which may not step back as a logger's clock can
    latest_s = 0.0
    for heard in lines:
        time_s = heard.time_s
        if due is None:
            due = math.ceil(time_s)
            yield Start(time_s, None)
        elif abs(time_s - latest_s) > LONGEST_GAP_S:
            yield Tick(due + shift_s, due)
            # After a step back, as after a gap, what was heard before has aged by that much.
            shift_s += 2 * max(0, due - math.floor(time_s))
            due = math.ceil(time_s)
        elif time_s < latest_s:
            time_s = latest_s
        while time_s > due:
            yield Tick(due + shift_s, due)
            due += 1
        latest_s = time_s
        yield heard if time_s + shift_s == heard.time_s else heard._replace(time_s=time_s + shift_s)
    if due is not None:
        yield Tick(due + shift_s, due)


def only_tow(snapshots: Iterable[Snapshot], tow: int) -> Iterator[Snapshot]:
    """That tow's shooting, towing and hauling."""
    tows: set[int] = set()
    for snapshot in snapshots:
        if snapshot.phase in FISHING:
            tows.add(snapshot.tow)
            if snapshot.tow == tow:
                yield snapshot
    if tow not in tows:
        raise _no_such_tow(tow, tows)


def _no_such_tow(tow: int, tows: Collection[int]) -> UserError:
    held = (
        f"tows {min(tows)} to {max(tows)}" if len(tows) > 1 else f"only tow {min(tows, default=0)}"
    )
    return UserError(f"there is no tow {tow}: the recording holds {held if tows else 'no tow'}")


def _journal_events(
    paths: Sequence[str], progress: Progress | None, tow: int | None
) -> Iterator[Event]:
    for done, path in enumerate(paths):
        with JournalReader(path) as journal:
            if not journal.stamped():
                raise UserError(
                    f"{path}: the journal is empty: the daemon has recorded nothing yet"
                )
            tows = [span.tow for span in journal.tow_spans()]
            if tow is not None and tow not in tows and len(paths) == 1:
                raise _no_such_tow(tow, tows)
            for share, events in journal.resumed_events(tow):
                yield from events
                if progress:
                    progress((done + share) / len(paths))

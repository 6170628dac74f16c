"""What `tows`, `report` and `export` share: choosing a part of a recording."""

import argparse
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TypeVar

from trawlmon.cli.progress import progress_bar
from trawlmon.config import Config, load_config
from trawlmon.config.calibration import load_calibration
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader, TowSpan, is_journal
from trawlmon.outputs.logbook import Logbook, Terms, open_logbook, records_of
from trawlmon.outputs.logbook.opening import stored_logbook
from trawlmon.outputs.review.gate import TowGate
from trawlmon.outputs.review.record import as_it_stands, record_of
from trawlmon.outputs.review.summary import Tows
from trawlmon.outputs.review.wording import moment
from trawlmon.quantities import FISHING, Event, Snapshot
from trawlmon.quantities.logbook import TowRecord
from trawlmon.service.pipeline import Pipeline
from trawlmon.service.replay import recorded_events

T = TypeVar("T")
_Second = tuple[list[Event], Snapshot]

LAST = "last"


def add_arguments(parser: argparse.ArgumentParser, *, one_tow: bool) -> None:
    add = parser.add_argument
    add("sources", nargs="*", metavar="RECORDING", help="a journal, or logs with --config")
    add("--config", type=Path, metavar="FILE", help="with no RECORDING, its journal is read")
    add("--calibration", type=Path, metavar="FILE", help="for logs")
    add("--from", dest="start", type=_time, metavar="TIME", help="as 2026-03-01T04:15, UTC")
    add("--to", dest="end", type=_end_time, metavar="TIME", help="a date alone takes in that day")
    if one_tow:
        add("--tow", type=_tow, metavar="N", help=f"a tow's number, or `{LAST}` in a journal")
    parser.set_defaults(tow=None, output=None)


def _time(text: str) -> float:
    try:
        time = datetime.fromisoformat(text.strip().upper())
        return time.replace(tzinfo=time.tzinfo or UTC).timestamp()
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a time such as 2026-03-01T04:15 or a date, not {text!r}"
        ) from None


def _end_time(text: str) -> float:
    whole_day = re.fullmatch(r"\d{4}-?\d\d-?\d\d", text.strip())
    return _time(text) + (86_399 if whole_day else 0)


def _tow(text: str) -> int | str:
    if not re.fullmatch(f"{LAST}|[0-9]{{1,9}}", text.lower()):
        raise argparse.ArgumentTypeError(f"expected a tow's number or {LAST}, not {text!r}")
    return int(text) if text.isdigit() else LAST


class Recording:
    """The chosen part of a journal, as it was recorded, or of logs, put through the monitor."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.config: Config | None = load_config(args.config) if args.config else None
        self.sources: list[str] = args.sources or [self._own_journal()]
        self.name = ", ".join("standard input" if s == "-" else s for s in self.sources)
        self.files = [*self.sources, *filter(None, (args.config, args.calibration))]
        self._to_stdout = args.output == "-"
        self._calibration_path: Path | None = args.calibration
        self._start = -math.inf if args.start is None else args.start
        self._end = math.inf if args.end is None else args.end
        if self._start > self._end:
            raise UserError("--from is after --to")
        # What the recording holds, for saying so when nothing matches.
        self._first_s, self._last_s = math.inf, -math.inf
        self._tows: set[int] = set()
        self._closing = ExitStack()
        self._journal = self._open_journal()
        self.is_journal = self._journal is not None
        self.tow: int | None = self._last_tow() if args.tow == LAST else args.tow
        if self._journal and self.tow is not None:
            self._narrow_to_newest(self._journal.tow_runs(), is_plain=args.tow == LAST)

    def close(self) -> None:
        self._closing.close()
        if self._journal:
            self._journal.close()

    def snapshots(self) -> Iterator[Snapshot]:
        """At least one, or else a UserError that says what there is."""
        seconds = self._recorded(self._journal) if self._journal else self._replayed()
        return self._some(snapshot for _, snapshot in self._of_tow(seconds))

    @cached_property
    def logbook(self) -> Logbook | None:
        """A journal's, with every tow in it summarised. The file is not changed."""
        if not self._journal:
            return None
        opened = open_logbook(self._journal.path, self.config, read_only=True, wait=True)
        return self._closing.enter_context(opened)

    def logged(self) -> tuple[Terms, list[TowRecord]]:
        """What the journal's logbook already holds, which costs no reading of seconds."""
        if not (self._journal and self._journal.has_book):
            return Terms.of(self.config), []
        logbook = stored_logbook(self._journal, self.config)
        return logbook.terms, list(logbook.all_tows())

    def records(self) -> Iterator[TowRecord]:
        """The chosen tows, oldest first. One that the range cuts is summed again, if it can be."""
        if not (self.logbook and self._journal):
            yield from records_of(self.snapshots(), self.config)
            return
        for tow in self.logbook.all_tows():
            start, end = tow["start_utc_s"], tow["end_utc_s"]
            if self.tow not in (None, tow["tow"]) or end < self._start or start > self._end:
                continue
            if (start < self._start or end > self._end) and self.logbook.has_seconds(tow["id"]):
                part = self._journal.snapshots(max(start, self._start), min(end, self._end))
                for summary in Tows(part, self.logbook.terms).summaries:
                    cut = record_of(summary, tow["id"], tow["trip"], tow["ended"])
                    yield as_it_stands(cut, {"gear": tow["gear"]}, self.logbook.terms)
            else:
                yield tow

    def events(self) -> Iterator[Event]:
        """Each second's lines and commands, and then its Tick."""
        if not self._journal:
            seconds = self._of_tow(self._replayed())
            return self._some(chain.from_iterable(events for events, _ in seconds))
        start, end = self._range(self._journal)
        if not next(self._journal.snapshots(start, end), None):
            raise self._nothing_chosen()
        gone = "the raw lines of that time are gone; a full journal drops them first"
        return self._some(self._journal.events(start, end), UserError(f"{self.name}: {gone}"))

    def _own_journal(self) -> str:
        if not self.config or not self.config.journal:
            raise UserError("name a journal, or logs with --config, or a config with a [journal]")
        return str(self.config.journal.path)

    def _open_journal(self) -> JournalReader | None:
        for source in self.sources:
            if source != "-" and not os.path.exists(source):
                raise UserError(f"{source}: no such file")
        journals = [source for source in self.sources if source != "-" and is_journal(source)]
        if not journals:
            if not self.config:
                raise UserError(f"{self.name}: not a journal; to read a log, add --config FILE")
            return None
        if len(self.sources) > 1:
            raise UserError(f"{journals[0]} is a journal, which is read by itself")
        if self._calibration_path:
            raise UserError(
                "a journal is read as it was recorded; to apply --calibration, "
                "use `trawlmon replay`, or `export --format raw` and read that log"
            )
        return JournalReader(journals[0])

    def _last_tow(self) -> int:
        if not self._journal:
            raise UserError(f"--tow {LAST} needs a journal; `trawlmon tows` lists a log's tows")
        spans = self._journal.tow_runs()
        if not (numbers := [span.tow for span in spans] or [t["tow"] for t in self.logged()[1]]):
            raise UserError(f"{self.name} has no last tow. {self.contents()}")
        return numbers[-1]

    def _narrow_to_newest(self, runs: list[TowSpan], *, is_plain: bool) -> None:
        """Tow numbers start again if the state is lost, and two such tows must not be one."""
        chosen = [
            run
            for run in runs
            if run.tow == self.tow and run.start_utc_s <= self._end and run.end_utc_s >= self._start
        ]
        if len(chosen) > 1:
            self._start = max(self._start, chosen[-1].start_utc_s)
            self._end = min(self._end, chosen[-1].end_utc_s)
            if not is_plain:
                said = f"{len(chosen)} tows have the number {self.tow}, and this is the newest"
                print(f"{said}. Choose another with --to.", file=sys.stderr)

    def _range(self, journal: JournalReader) -> tuple[float, float]:
        if self.tow is None:
            return self._start, self._end
        for span in journal.tow_spans():
            if span.tow == self.tow:
                return max(self._start, span.start_utc_s), min(self._end, span.end_utc_s)
        raise self._nothing_chosen()

    def _recorded(self, journal: JournalReader) -> Iterator[_Second]:
        start, end = self._range(journal)
        seconds = sum(max(0, min(end, b) - max(start, a) + 1) for a, b in journal.stamped())
        with progress_bar(shares_stdout=self._to_stdout) as progress:
            for done, snapshot in enumerate(journal.snapshots(start, end)):
                if progress:
                    progress(done / max(1, seconds))
                yield [], snapshot

    def _replayed(self) -> Iterator[_Second]:
        """The monitor hears the whole log, so that the chosen part has its past."""
        assert self.config
        path = self._calibration_path
        pipeline = Pipeline(self.config, load_calibration(path, self.config) if path else None)
        events: list[Event] = []
        with progress_bar(shares_stdout=self._to_stdout) as progress:
            for event in recorded_events(self.sources, self.config, progress):
                events.append(event)
                if snapshot := pipeline.feed(event):
                    self._first_s = min(self._first_s, snapshot.utc_s)
                    self._last_s = max(self._last_s, snapshot.utc_s)
                    if snapshot.phase in FISHING:
                        self._tows.add(snapshot.tow)
                    if self._start <= snapshot.utc_s <= self._end:
                        yield events, snapshot
                    events = []

    def _of_tow(self, seconds: Iterator[_Second]) -> Iterator[_Second]:
        if self.tow is None:
            return seconds
        gate = TowGate[_Second]()
        passed = (gate.through(s[1], s) for s in seconds if s[1].tow == self.tow)
        return chain.from_iterable(passed)

    def _some(self, items: Iterator[T], otherwise: UserError | None = None) -> Iterator[T]:
        for first in items:
            return chain([first], items)
        raise otherwise or self._nothing_chosen()

    def _nothing_chosen(self) -> UserError:
        contents = self.contents()
        if self._first_s > self._last_s:
            return UserError(f"{self.name}: nothing has been recorded in it")
        if self.tow is not None and self.tow not in self._tows:
            if any(tow["tow"] == self.tow for tow in self.logged()[1]):
                return UserError(
                    f"{self.name}: the size cap has dropped the seconds of tow {self.tow}; "
                    "`trawlmon tows` and `trawlmon logbook` still have its summary"
                )
            return UserError(f"{self.name} has no tow {self.tow}. {contents}")
        what = "nothing" if self.tow is None else f"nothing of tow {self.tow}"
        return UserError(f"{self.name} has {what} in that time. {contents}")

    def contents(self) -> str:
        """A sentence on what the whole recording holds. Logs must have been read first."""
        if self._journal:
            self._tows = {span.tow for span in self._journal.tow_spans()}
            first, last = next(self._journal.snapshots(), None), self._journal.last_snapshot()
            if first and last:
                self._first_s, self._last_s = sorted((first.utc_s, last.utc_s))
        if self._first_s > self._last_s:
            return "Nothing has been recorded in it."
        period = f"{moment(self._first_s)} to {moment(self._last_s)} UTC"
        return f"It runs from {period}, with {_listed(self._tows)}."


def _listed(tows: Iterable[int]) -> str:
    numbers = sorted(tows)
    if len(numbers) < 2:
        return f"tow {numbers[0]}" if numbers else "no tows"
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"tows {numbers[0]} to {numbers[-1]}"
    return f"tows {', '.join(map(str, numbers))}"

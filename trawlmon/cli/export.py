"""Write a tow or a time range as CSV, JSON lines, GPX for a plotter, or the raw lines heard.

examples:
  trawlmon export journal.db --tow 12 --output tow-12.csv
  trawlmon export --config vessel.toml --from 2026-03-01T04:00 --to 2026-03-01T06:00 --format jsonl
  trawlmon export journal.db --tow last --format raw > tow.log
  trawlmon export journal.db --output marks-and-tracks.gpx
"""

import argparse
import codecs
import math
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import TextIO, cast

from trawlmon.cli import recording
from trawlmon.cli.saving import saving
from trawlmon.errors import UserError
from trawlmon.outputs.logbook import Terms
from trawlmon.outputs.logbook.gpx.exporting import (
    every_mark,
    finest_tracks,
    marks_of,
    snags_and_tracks,
)
from trawlmon.outputs.logbook.gpx.writing import gpx_text
from trawlmon.outputs.logbook.tracks import Tracks
from trawlmon.outputs.review.raw_log import write_raw
from trawlmon.outputs.review.tables import write_csv, write_jsonl
from trawlmon.quantities.logbook import Mark, TowRecord

_FORMATS = ("csv", "jsonl", "gpx", "raw")
_BY_SUFFIX = {".jsonl": "jsonl", ".json": "jsonl", ".gpx": "gpx", ".log": "raw", ".nmea": "raw"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    recording.add_arguments(parser, one_tow=True)
    add = parser.add_argument
    add("--format", choices=_FORMATS, help="by the output's suffix, or else csv")
    add("--output", "-o", default="-", metavar="FILE", help="standard output if not given")


def run(args: argparse.Namespace) -> int:
    form = args.format or _BY_SUFFIX.get(Path(args.output).suffix.lower(), "csv")
    with closing(recording.Recording(args)) as source, saving(args.output, source.files) as file:
        if form == "gpx":
            file.writelines(piece.encode() for piece in _gpx(source, args.start, args.end))
        elif form != "raw":
            text = cast(TextIO, codecs.getwriter("utf-8")(file, "replace"))
            (write_csv if form == "csv" else write_jsonl)(source.snapshots(), text)
        elif left_out := write_raw(source.events(), file):
            names = ", ".join(sorted(left_out))
            print(f"A raw log leaves out what was set by hand: {names}", file=sys.stderr)
    return 0


def _gpx(source: recording.Recording, start: float | None, end: float | None) -> Iterator[str]:
    marks: list[Mark]
    tracks: Iterable[tuple[TowRecord, Tracks]]
    if logbook := source.logbook:
        tows = list(source.records())
        start_s, end_s = -math.inf if start is None else start, math.inf if end is None else end
        if source.tow is not None:
            marks = list(marks_of(logbook, tows))
        elif start is None and end is None:
            marks = list(every_mark(logbook))
        else:
            timed = (m for m in every_mark(logbook) if start_s <= (m["utc_s"] or math.nan) <= end_s)
            marks = list(marks_of(logbook, tows, more=timed))
        if not tows and not marks:
            source.snapshots()  # says what is wrong with the choice, if anything is
        tracks = finest_tracks(logbook, tows, start_s, end_s)
    else:
        marks, tracks = snags_and_tracks(source.snapshots(), Terms.of(source.config))
    placed = (each for each in tracks if each[1].ship or each[1].net)
    first = list(islice(placed, 1))
    if not first and not marks:
        raise UserError(f"{source.name}: no marks, and no tow with a position, to write as GPX")
    return gpx_text(marks, chain(first, placed))

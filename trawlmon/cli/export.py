"""Write a tow or a time range as CSV, as JSON lines, or as the raw lines that were heard.

examples:
  trawlmon export journal.db --tow 12 --output tow-12.csv
  trawlmon export --config vessel.toml --from 2026-03-01T04:00 --to 2026-03-01T06:00 --format jsonl
  trawlmon export journal.db --tow last --format raw > tow.log
"""

import argparse
import codecs
import sys
from contextlib import closing
from pathlib import Path
from typing import TextIO, cast

from trawlmon.cli import recording
from trawlmon.cli.saving import saving
from trawlmon.outputs.review.raw_log import write_raw
from trawlmon.outputs.review.tables import write_csv, write_jsonl

_BY_SUFFIX = {".jsonl": "jsonl", ".json": "jsonl", ".log": "raw", ".nmea": "raw"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    recording.add_arguments(parser, one_tow=True)
    add = parser.add_argument
    add("--format", choices=("csv", "jsonl", "raw"), help="by the output's suffix, or else csv")
    add("--output", "-o", default="-", metavar="FILE", help="standard output if not given")


def run(args: argparse.Namespace) -> int:
    form = args.format or _BY_SUFFIX.get(Path(args.output).suffix.lower(), "csv")
    with closing(recording.Recording(args)) as source, saving(args.output, source.files) as file:
        if form != "raw":
            text = cast(TextIO, codecs.getwriter("utf-8")(file, "replace"))
            (write_csv if form == "csv" else write_jsonl)(source.snapshots(), text)
        elif left_out := write_raw(source.events(), file):
            names = ", ".join(sorted(left_out))
            print(f"A raw log leaves out what was set by hand: {names}", file=sys.stderr)
    return 0

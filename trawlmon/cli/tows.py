"""List the tows in a journal, or in logs: start, duration, distance, depth, drag, fuel and alarms.

examples:
  trawlmon tows journal.db
  trawlmon tows --config vessel.toml --from 2026-03-01
  trawlmon tows haul.log --config vessel.toml
  trawlmon tows journal.db --format csv > tows.csv
"""

import argparse
import sys
from contextlib import closing

from trawlmon.cli import recording
from trawlmon.outputs.logbook.table import csv_lines, json_lines
from trawlmon.outputs.review.wording import tow_key, tow_table

_TO_THE_LEFT = ("Start, UTC", "Gear", "Alarms")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    recording.add_arguments(parser, one_tow=False)
    parser.add_argument(
        "--format", choices=("table", "csv", "json"), default="table", help="the last two in SI"
    )


def run(args: argparse.Namespace) -> int:
    with closing(recording.Recording(args)) as source:
        tows = list(source.records())
        if not tows:
            if source.is_journal:
                source.snapshots()  # a time with nothing recorded in it is an error
            print(f"No tows found. {source.contents()}", file=sys.stderr)
    if args.format != "table":
        lines = csv_lines(tows) if args.format == "csv" else json_lines(tows)
        sys.stdout.buffer.writelines(line.encode() for line in lines)
    elif tows:
        table = tow_table(tows)
        sides = ["<" if heading in _TO_THE_LEFT else ">" for heading in table[0]]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for row in table:
            cells = zip(row, sides, widths, strict=True)
            print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())
        print(f"\n{tow_key(tows)}")
    return 0

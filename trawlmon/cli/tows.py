"""List the tows in a journal, or in logs: start, duration, distance, depth, drag, fuel and alarms.

examples:
  trawlmon tows journal.db
  trawlmon tows --config vessel.toml --from 2026-03-01
  trawlmon tows haul.log --config vessel.toml
"""

import argparse
import sys
from contextlib import closing

from trawlmon.cli import recording
from trawlmon.outputs.review.summary import Tows
from trawlmon.outputs.review.wording import TOW_COLUMNS, TOW_KEY, tow_row


def add_arguments(parser: argparse.ArgumentParser) -> None:
    recording.add_arguments(parser, one_tow=False)


def run(args: argparse.Namespace) -> int:
    with closing(recording.Recording(args)) as source:
        rows = [tow_row(tow) for tow in Tows(source.snapshots()).summaries]
        if not rows:
            print(f"No tows found. {source.contents()}", file=sys.stderr)
            return 0
    table = [TOW_COLUMNS, *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = zip(row, "><>>>>><", widths, strict=True)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())
    print(f"\n{TOW_KEY}")
    return 0

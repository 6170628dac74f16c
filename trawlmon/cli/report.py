"""Write one self-contained HTML page about a tow or, without --tow, a trip.

examples:
  trawlmon report journal.db --tow 12
  trawlmon report --config vessel.toml --from 2026-03-01 --to 2026-03-09 --output trip.html
  trawlmon report haul.log --config vessel.toml
"""

import argparse
import importlib.metadata
import re
from contextlib import closing
from pathlib import Path

from trawlmon.cli import recording
from trawlmon.cli.saving import saving
from trawlmon.outputs.review.findings import Findings
from trawlmon.outputs.review.report import page
from trawlmon.quantities import iso_time


def add_arguments(parser: argparse.ArgumentParser) -> None:
    recording.add_arguments(parser, one_tow=True)
    parser.add_argument(
        "--output", "-o", metavar="FILE", help="named after the vessel and start if not given"
    )


def run(args: argparse.Namespace) -> int:
    with closing(recording.Recording(args)) as source:
        terms, logged = source.logged()
        findings = Findings(source.snapshots(), terms)
    summary = findings.summary
    name = terms.name if terms.vessel == summary.vessel else ""
    files = ", ".join(Path(each).name for each in source.sources)
    how = f"as recorded in {files}" if source.is_journal else f"worked out from {files}"
    origin = f"Report by trawlmon {importlib.metadata.version('trawlmon')}; values {how}."
    what = "trip" if source.tow is None else f"tow-{source.tow}"
    stem = re.sub(r"[^\w.-]", "", f"{summary.vessel}-{iso_time(summary.start_utc_s)[:16]}-{what}")
    path = args.output or f"{stem}.html"
    with saving(path, source.files) as file:
        file.write(page(findings, name, origin, logged).encode(errors="replace"))
    if path != "-":
        print(path)
    return 0

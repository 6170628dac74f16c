"""Print each reading in a log as a line of JSON, in SI units. It needs no config.

The count of lines used, ignored and rejected goes to standard error, with the reasons.

examples:
  trawlmon decode tow.log
  trawlmon decode winch.log.gz --config vessel.toml   (with its units, scales and offsets)
  trawlmon decode tow.log --all                       (sources, caveats and lost values too)
  nc 192.168.1.20 10110 | trawlmon decode -
"""

import argparse
import json
import sys
from collections.abc import Iterator

from trawlmon.cli.arguments import add_logs
from trawlmon.cli.progress import progress_bar
from trawlmon.config import load_config
from trawlmon.inputs import Decoders
from trawlmon.inputs.decoder import Counts
from trawlmon.inputs.logs import input_names, read_untimed
from trawlmon.inputs.logs.files import Progress
from trawlmon.journal import JournalReader, is_journal
from trawlmon.quantities import Heard


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_logs(parser)
    add = parser.add_argument
    add("--config", metavar="FILE", help="apply the settings of the vessel's inputs")
    add("--all", action="store_true", help="add `source` and `why`, and values that are null")


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config) if args.config else None
    decoders = Decoders(config)
    with progress_bar() as show:
        progress = Progress(args.logs, show)
        for path, name in zip(args.logs, input_names(args.logs, config), strict=True):
            which = {"log": path} if len(args.logs) > 1 else {}
            for number, heard in enumerate(_lines(path, name, progress), start=1):
                for quantity, value, source, why in decoders.decode(heard):
                    rounded = None if value is None else round(value, 10)
                    record = {**which, "line": number, "quantity": quantity, "value": rounded}
                    if args.all:
                        print(json.dumps({**record, "source": source, "why": why}))
                    elif value is not None:
                        print(json.dumps(record))
                if path == "-":
                    sys.stdout.flush()
    print(_summary(decoders), file=sys.stderr)
    return 0


def _lines(path: str, name: str, progress: Progress) -> Iterator[Heard]:
    if path != "-" and is_journal(path):
        with JournalReader(path) as journal:
            yield from (event for event in journal.events() if isinstance(event, Heard))
    else:
        yield from read_untimed(path, name, progress)


def _summary(decoders: Decoders) -> str:
    counts = Counts()
    for decoder in decoders.by_input.values():
        counts.add(decoder.counts)
    lines = [counts.summary(), *(f"  {n} {reason}" for reason, n in counts.reasons.most_common())]
    if counts.bad_fields:
        lines.append(f"bad fields in lines that were used: {counts.bad_fields}")
    return "\n".join(lines)

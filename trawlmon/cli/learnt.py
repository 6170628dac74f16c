"""Show what the daemon has learnt of the ship and of each gear.

It reads the journal, which is up to a minute behind a running daemon. To freeze or reset learning,
use the bridge page, or publish `frozen`, `on` or `reset` to
the topic trawlmon/<vessel id>/set/learning.

examples:
  trawlmon learnt --config vessel.toml
  trawlmon learnt --config vessel.toml --output calibration.toml
  trawlmon learnt --config vessel.toml --calibration calibration.toml
"""

import argparse
from pathlib import Path

from trawlmon.cli.arguments import add_config
from trawlmon.cli.saving import saving
from trawlmon.config import load_config
from trawlmon.config.calibration import load_calibration
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader
from trawlmon.monitor import Monitor
from trawlmon.monitor.learning.wording import describe


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_config(parser)
    add = parser.add_argument
    add("--calibration", type=Path, metavar="FILE", help="show this file instead of the journal")
    add("--output", type=Path, metavar="CAL.toml", help="also save it as a calibration")


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config)
    if args.calibration:
        monitor = Monitor(config, load_calibration(args.calibration, config))
    elif config.journal:
        with JournalReader(config.journal.path) as journal:
            monitor = Monitor(config, state=journal.state())
    else:
        raise UserError(f"{args.config}: what is learnt is kept in the journal; add [journal]")

    print(f"Learning is {monitor.learning}. Gear in use: {monitor.knowledge.gear_name!r}.")
    print(*describe(monitor.knowledge) or ["Nothing has been learnt yet."], sep="\n")
    if args.output:
        with saving(str(args.output), [args.config]) as file:
            file.write(monitor.knowledge.saved().to_toml().encode())
    return 0

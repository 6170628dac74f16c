"""Work through the five papers for your own ship.

examples:
  trawlmon calc drag --config vessel.toml --engine-rpm 900 --pitch-pct 80 --speed-kn 4
  trawlmon calc depth --config vessel.toml --target-depth-m 150 --speed-kn 3.5
  trawlmon calc wind --config vessel.toml --wind-kn 30 --plot wind.png
  trawlmon calc pitch --config vessel.toml --table trials.csv
  trawlmon calc stability --config vessel.toml --kg-m 2.6
"""

import argparse
from pathlib import Path

from trawlmon.cli.calc import depth, drag, pitch, stability, wind
from trawlmon.cli.calc.cases import Context, explained
from trawlmon.cli.plots import check_plot_path
from trawlmon.config import Config, load_config
from trawlmon.config.ship import VesselConfig

_CALCULATORS = {"drag": drag, "depth": depth, "wind": wind, "pitch": pitch, "stability": stability}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    calculators = parser.add_subparsers(title="calculators", metavar="CALCULATOR", required=True)
    for name, module in _CALCULATORS.items():
        about = module.__doc__ or ""
        command = calculators.add_parser(
            name,
            help=about.partition("\n")[0],
            description=about,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        add = command.add_argument
        add("--config", type=Path, metavar="FILE", help="the vessel's config")
        add("--calibration", type=Path, metavar="FILE", help="what `trawlmon calibrate` learnt")
        add("--table", type=Path, metavar="CSV", help=module.TABLE_HELP)
        add("--plot", type=Path, metavar="FILE", help="draw the chart, as .png, .svg or .pdf")
        form = command.add_mutually_exclusive_group()
        form.add_argument("--json", action="store_true", help="print JSON, with results in SI")
        form.add_argument("--csv", action="store_true", help="print CSV, with results in SI")
        module.add_arguments(command)
        command.set_defaults(calculate=module.run)


def run(args: argparse.Namespace) -> int:
    if args.plot:
        check_plot_path(args.plot)
    config = load_config(args.config) if args.config else Config(vessel=VesselConfig(id="ship"))
    with explained():
        args.calculate(args, Context.load(config, args.config, args.calibration))
    return 0

"""The `trawlmon` command.

Each subcommand is a module with `add_arguments(parser)` and `run(args) -> int`; its docstring is
its help. Only the one that is called is imported, which keeps the daemon small.
"""

import argparse
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence

from trawlmon.errors import UserError

COMMANDS = {
    "demo": "watch a simulated tow, with nothing to set up",
    "scan": "find what speaks on each port",
    "init": "write a config from a scan",
    "check": "validate a config and say which estimates it allows",
    "doctor": "test ports, broker, database, disk and clock",
    "run": "run the daemon",
    "watch": "show live values in the terminal",
    "decode": "print the readings in a log",
    "replay": "put a log or a journal through the monitor",
    "logbook": "browse a journal's tows, catches and chart, with no daemon",
    "tows": "list the tows in a journal",
    "report": "write a page about a tow or a trip",
    "export": "write a tow or a time range as CSV, JSON lines or raw lines",
    "calibrate": "learn the ship and gear from a journal, a log or a logbook",
    "learnt": "show what the daemon has learnt",
    "calc": "work out drag, depth, wind, pitch or stability",
}

_EXAMPLES = """examples:
  trawlmon demo
  trawlmon run --config vessel.toml
  trawlmon replay --help"""


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are small, so more threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Little here makes cycles, and looking for them at the usual pace costs 2 % of a replay.
    gc.set_threshold(10_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Files and pipes get UTF-8 in any locale; a terminal gets what it can show.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")
    words = list(sys.argv[1:] if argv is None else argv)
    args = _parser(words[0] if words else "").parse_args(words)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except UserError as error:
        print(f"trawlmon: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"trawlmon: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 1
    return status


def _parser(called: str) -> argparse.ArgumentParser:
    as_written = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="trawlmon",
        description="Trawl drag, net depth and wind cost from a trawler's instruments.",
        epilog=_EXAMPLES,
        formatter_class=as_written,
    )
    if called not in COMMANDS:
        from importlib.metadata import version  # slow to load, so not for a command

        parser.add_argument("--version", action="version", version=version("trawlmon"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, formatter_class=as_written)
        if name == called:
            module = importlib.import_module(f"trawlmon.cli.{name}")
            command.description = module.__doc__
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser

"""Arguments that several commands take."""

import argparse
import contextlib
from collections.abc import Callable


def add_config(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", required=True, metavar="FILE", help="the vessel's config")


def add_calibration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--calibration", metavar="FILE", help="from `trawlmon calibrate`")


def add_logs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "logs", nargs="+", metavar="LOG", help="a log, a .gz, - for standard input, or a journal"
    )


def add_listening_time(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds",
        type=number_between(0.2, 600),
        default=5.0,
        metavar="S",
        help="how long to listen (default 5)",
    )


def number_between(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        with contextlib.suppress(ValueError):
            if low <= (value := float(text)) <= high:
                return value
        raise argparse.ArgumentTypeError(f"expected a number from {low:g} to {high:g}")

    return number

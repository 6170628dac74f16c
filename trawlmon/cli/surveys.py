"""What `scan`, `init`, `check` and `doctor` share: words for what was heard and what it allows."""

import argparse
import contextlib
from collections import defaultdict

from trawlmon.config import Config
from trawlmon.inputs.scan.survey import Survey, Tally
from trawlmon.monitor.unlocks import missing
from trawlmon.quantities import QUANTITIES, iso_time


def add_listening_time(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds", type=_seconds, default=5.0, metavar="S", help="how long to listen (default 5)"
    )


def describe(survey: Survey) -> str:
    """One line on how a port is doing, and what to do if badly."""
    counts = survey.counts
    if survey.problem:
        return survey.problem
    if not survey.lines and not survey.url:
        return "no lines"
    if not survey.lines:
        return (
            "silent; check the cable and the instrument's output. Net sensors speak only in the "
            "water, and Modbus devices only when asked"
        )
    text = f"lines: {counts.used} used, {counts.ignored} ignored, {counts.rejected} rejected"
    if counts.rejected:
        text += f" ({', '.join(reason for reason, _ in counts.reasons.most_common(3))})"
    if not counts.used and survey.unused:
        text += '; none gives a reading. protocol = "pattern" can describe a gauge\'s own lines'
    return text


def shown(name: str, tally: Tally) -> str:
    """The last value in a skipper's units, with its caveat."""
    if tally.value is None:
        return f"none: {tally.why}"
    if name.startswith("gnss_time"):
        text = iso_time(tally.value)[0 if name == "gnss_time_s" else 11 :]
    else:
        text = QUANTITIES[name].shown_in.show(tally.value)
    return f"{text} ({tally.why})" if tally.why else text


def estimates(config: Config, heard: set[str] | None) -> list[str]:
    """Lines that say which estimates are possible, and what would unlock each of the others."""
    by_need = defaultdict(list)
    for estimate, need in missing(config, heard).items():
        by_need[need].append(estimate)
    lines = [f"  yes  {name:22} {QUANTITIES[name].label}" for name in by_need.pop("", [])]
    return lines + [f"  no   {name:22} {need}" for need, names in by_need.items() for name in names]


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0.2 <= (seconds := float(text)) <= 600:
            return seconds
    raise argparse.ArgumentTypeError("expected a number from 0.2 to 600")

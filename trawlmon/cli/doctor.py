"""Test the configured ports, servers, disk and clock, and say what to do about each fault.

While the daemon runs, its ports are left alone and judged from its journal. The exit status is 1
if anything failed.

examples:
  trawlmon doctor --config vessel.toml
  trawlmon doctor --config vessel.toml --seconds 30   (for slow net sensors)
"""

import argparse
import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from trawlmon.cli import machine
from trawlmon.cli.arguments import add_config, add_listening_time
from trawlmon.cli.surveys import describe
from trawlmon.cli.unlocks import alarms, estimates
from trawlmon.config import Config, load_config
from trawlmon.errors import UserError
from trawlmon.inputs.routing import vessel_of
from trawlmon.inputs.scan import Survey, survey_input
from trawlmon.inputs.scan.topics import unheard_topics
from trawlmon.inputs.settings import warnings
from trawlmon.journal import JournalReader
from trawlmon.quantities import Heard

OK, WARNING, FAILED = "ok", "warning", "FAILED"

_JOURNAL_WINDOW_S = 30
_TOLERATED_REJECTS = 0.05


class Result(NamedTuple):
    verdict: str
    subject: str
    text: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_config(parser)
    add_listening_time(parser)


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config)
    logging.getLogger("trawlmon").setLevel(logging.CRITICAL)  # each fault is printed once, below
    daemon = machine.running_daemon(Path(args.config))
    surveys, clock_offset_s = _from_journal(config) if daemon else _listen(config, args.seconds)
    failures = 0
    for verdict, subject, text in _results(config, daemon, surveys, clock_offset_s):
        print(f"{verdict:8}{subject}: {text}", flush=True)
        failures += verdict == FAILED
    heard = {name for survey in surveys for name in survey.quantities} if surveys else None
    grounds = "from what was heard" if surveys else "given the sensors"
    print(f"\nEstimates, {grounds}", *estimates(config, heard), sep="\n")
    print(f"\nAlarms that this boat cannot have, {grounds}", *alarms(config, heard), sep="\n")
    return 1 if failures else 0


def _results(
    config: Config, daemon: int | None, surveys: list[Survey], clock_offset_s: float | None
) -> Iterator[Result]:
    if daemon and surveys:
        yield Result(OK, "daemon", f"running as process {daemon}; inputs judged from its journal")
    elif daemon:
        advice = "holds the inputs and is recording nothing to judge them by; stop it to test them"
        yield Result(WARNING, "daemon", f"process {daemon} {advice}")
    if not config.input:
        yield Result(FAILED, "inputs", "there is no [[input]]; `trawlmon scan` finds them")
    yield from (Result(WARNING, "config", warning) for warning in warnings(config))
    for each, survey in zip(config.input, surveys, strict=False):
        yield _judge(survey)
        if survey.equipment and (topics := unheard_topics(each, survey)):
            advice = f"`trawlmon scan {each.url}` lists the topics"
            yield Result(WARNING, f"input {each.name}", f"nothing on {', '.join(topics)}; {advice}")
    if mqtt := config.mqtt:
        from trawlmon.outputs.mqtt.probe import probe as probe_broker

        yield _try(f"broker {mqtt.url}", lambda: probe_broker(mqtt, config.vessel.id))
    for subject, database in (("database", config.influxdb), ("shore database", config.shore)):
        if database:
            from trawlmon.outputs.influx.probe import probe as probe_database

            yield _try(f"{subject} {database.url}", partial(probe_database, database))
    if config.signalk:
        from trawlmon.outputs.signalk.probe import probe as probe_signalk

        yield _try(f"Signal K {config.signalk.url}", partial(probe_signalk, config.signalk))
    if config.web and not daemon:
        from trawlmon.outputs.bridge.page import probe as probe_page

        yield _try("bridge page", partial(probe_page, config.web))
    if config.web and config.web.chart_file:
        from trawlmon.outputs.logbook.tiles import probe as probe_chart

        yield _try("chart", partial(probe_chart, config.web.chart_file))
    if config.journal:
        yield _try("disk", partial(machine.probe_disk, config.journal))
    else:
        yield Result(WARNING, "disk", "nothing is recorded; add a [journal] with a path")
    yield _try("clock", partial(machine.probe_clock, clock_offset_s))


def _try(subject: str, probe: Callable[[], str]) -> Result:
    try:
        return Result(OK, subject, probe())
    except machine.DoubtError as doubt:
        return Result(WARNING, subject, str(doubt))
    except UserError as error:
        return Result(FAILED, subject, str(error))


def _judge(survey: Survey) -> Result:
    subject, counts = f"input {survey.place}", survey.counts
    if survey.problem or not counts.used:
        is_serial = survey.url.lower().startswith("serial:")
        advice = "; `trawlmon scan` finds the baud rate" if counts.rejected and is_serial else ""
        return Result(FAILED, subject, describe(survey) + advice * (not survey.equipment))
    text = f"{', '.join(family.name for family in survey.equipment)}; {describe(survey)}"
    lost = {
        name: tally.why
        for tallies in survey.equipment.values()
        for name, tally in tallies.items()
        if name not in survey.quantities
    }
    text += "".join(f"; no {name}: {why}" for name, why in lost.items())
    # Listening starts in mid-line, so one reject is no sign of anything.
    if counts.rejected > 1 + _TOLERATED_REJECTS * survey.lines:
        return Result(WARNING, subject, f"{text}; check the cable's screen and connections")
    return Result(WARNING if lost else OK, subject, text)


def _listen(config: Config, seconds: float) -> tuple[list[Survey], float | None]:
    """What each input says, and how far the system clock is ahead of GNSS."""

    async def hear_all() -> list[Survey]:
        hearing = (survey_input(each, seconds, **vessel_of(config)) for each in config.input)
        return await asyncio.gather(*hearing)

    surveys = asyncio.run(hear_all())
    return surveys, _clock_offset_s(surveys, time.time() - time.monotonic())


def _from_journal(config: Config) -> tuple[list[Survey], float | None]:
    if not config.journal or not machine.is_being_written(config.journal.path):
        return [], None
    surveys = {each.name: Survey(each.name, each, **vessel_of(config)) for each in config.input}
    last_s = 0.0
    with JournalReader(config.journal.path) as journal:
        last = journal.last_snapshot()
        for event in journal.events(last.utc_s - _JOURNAL_WINDOW_S) if last else ():
            last_s = event.time_s
            if isinstance(event, Heard) and event.input in surveys:
                surveys[event.input].hear(event.time_s, event.line)
    for each in config.input:
        surveys[each.name].url = each.url
    # The journal's end is about now.
    return list(surveys.values()), _clock_offset_s(list(surveys.values()), time.time() - last_s)


def _clock_offset_s(surveys: list[Survey], steady_to_system_s: float) -> float | None:
    offsets = [
        tally.time_s + steady_to_system_s - tally.value
        for survey in surveys
        for tallies in survey.equipment.values()
        if (tally := tallies.get("gnss_time_s")) and tally.value is not None
    ]
    return min(offsets, key=abs, default=None)

"""Finds out what speaks on a port, a network feed or a log. It only listens."""

import asyncio
import contextlib
import os
from collections.abc import Sequence
from pathlib import Path

from trawlmon.config.endpoints import SerialPort, parse_url
from trawlmon.config.inputs import InputConfig
from trawlmon.config.keys import BadKeyError
from trawlmon.errors import UserError
from trawlmon.inputs.logs import input_names, read_logs, read_untimed
from trawlmon.inputs.logs.clock import NoTimeError
from trawlmon.inputs.scan.baud import find_line_settings
from trawlmon.inputs.scan.devices import stable_path
from trawlmon.inputs.scan.survey import Survey
from trawlmon.inputs.transports import Link, listen
from trawlmon.quantities import Heard

__all__ = ["Survey", "scan", "survey_input"]


def scan(targets: Sequence[str], seconds: float) -> list[Survey]:
    """Survey device paths, folders of them, input URLs and logs. Ports are heard all at once."""
    places = list(dict.fromkeys(place for target in targets for place in _expand(target)))
    live = [place for place in places if "://" in place or Path(place).is_char_device()]
    from_logs = [each for place in places if place not in live for each in _survey_log(place)]

    async def hear_all() -> list[Survey]:
        return await asyncio.gather(*(_survey_live(place, seconds) for place in live))

    return [*asyncio.run(hear_all()), *from_logs]


async def survey_input(config: InputConfig, seconds: float, shafts: int = 1) -> Survey:
    """Listen to an input just as the daemon would."""
    survey, link, clock = Survey(config.name, config, shafts), Link(), asyncio.get_running_loop()
    survey.url = config.url
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await listen(config, lambda line: survey.hear(clock.time(), line), link)
    survey.seconds, survey.problem = seconds, link.problem
    return survey


def _expand(target: str) -> list[str]:
    if not os.path.isdir(target):
        return [target]
    ports = [str(path) for path in sorted(Path(target).iterdir()) if path.is_char_device()]
    if os.path.realpath(target) == "/dev" or not ports:
        raise UserError(f"{target}: expected a folder of links to serial ports; name the ports")
    return ports


async def _survey_live(place: str, seconds: float) -> Survey:
    if "://" not in place:
        return await find_line_settings(place, stable_path(place), seconds)
    try:
        endpoint = parse_url(place)
    except BadKeyError as error:
        raise UserError(error.problem) from None
    if isinstance(endpoint, SerialPort) and "?" not in place:
        return await _survey_live(endpoint.path, seconds)
    survey = await survey_input(InputConfig(name="scan", url=place), seconds)
    survey.place = place
    return survey


def _survey_log(path: str) -> list[Survey]:
    surveys: dict[str, Survey] = {}
    (name,) = input_names([path], None)

    def hear(heard: Heard) -> None:
        if heard.input not in surveys:
            surveys[heard.input] = Survey(path if heard.input == name else f"{path}: {heard.input}")
        surveys[heard.input].hear(heard.time_s, heard.line)

    try:
        for heard in read_logs([path], None):
            hear(heard)
    except NoTimeError:
        if not os.path.isfile(path):  # a pipe cannot be read again
            raise
        for heard in read_untimed(path, name):
            hear(heard)
    return list(surveys.values()) or [Survey(path)]

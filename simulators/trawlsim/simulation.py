"""Runs a scenario a second at a time, with no clock and no I/O."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any, NamedTuple

from trawlsim.instruments.sender import Line, Sender
from trawlsim.model import Voyage
from trawlsim.scenario import Scenario


class Second(NamedTuple):
    utc_s: float  # at its end
    lines: list[Line]  # sent during it, in order
    truth: dict[str, Any]  # at its end
    unplugged: set[str]  # ports


def port_names(scenario: Scenario) -> list[str]:
    """The cables that carry something at any time in a scenario."""
    ports = (port for name in scenario.fitted for port in Sender(name, scenario).ports)
    return list(dict.fromkeys(ports))


def simulate(scenario: Scenario) -> Iterator[Second]:
    """Each second of a scenario. The same scenario always gives the same seconds."""
    scenario.check()
    voyage = Voyage(scenario)
    senders = [Sender(name, scenario) for name in scenario.instruments]
    start_s = scenario.start.timestamp()
    for second in range(scenario.duration_s):
        before = voyage.state
        voyage.advance()
        lines = [line for sender in senders for line in sender.lines(before, voyage)]
        unplugged = {port for each in senders if each.is_unplugged(second) for port in each.ports}
        lines = sorted((line for line in lines if line.port not in unplugged), key=itemgetter(0))
        yield Second(start_s + second + 1, lines, voyage.state.truth, unplugged)

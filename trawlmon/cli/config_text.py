"""The commented config that `init` makes of its answers."""

import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from trawlmon.cli.questions import QUESTIONS
from trawlmon.inputs.family import Family

_SECTIONS = {
    "vessel": "Hull resistance and wind areas are estimated from the length.",
    "gear": "Gives net depth. What is left out is guessed, and a net sensor refines it.",
    "propeller": "Gives drag without gauges. The bollard pull or the engine gives the pitch.",
    "engine": "From its plate. Gives thrust from the engine's load, and rules out false readings.",
    "fuel": "Shows fuel in money as well as litres. Each tow keeps the price of its day.",
    "journal": "The recording. A relative path starts at this file's folder.",
    "web": "The bridge page. To reach it from other computers it needs a token_file.",
    "mqtt": "Live values for other displays.",
    "influxdb": "History for Grafana. For 2.x, org, bucket and token_file replace database.",
}
_DEFAULTS = {"gear.type": "midwater", "journal.path": "journal.db", "web.listen": "127.0.0.1:8080"}
# Settings worth knowing of, by how the name of a quantity that was heard starts.
_HINTS = {
    "warp_tension_port": "swap_sides = true  # if port shows the starboard warp",
    "warp_tension": "tension_zero_t = 0.0  # what the gauge reads with no load",
    "wind_apparent": "vane_offset_deg = 0.0  # added to the wind angle",
    "water_depth": "sounder_offset_m = 2.5  # the transducer below the waterline",
    "speed_water": "log_factor = 1.0  # speed through water is multiplied by this",
}


@dataclass
class DraftInput:
    name: str
    url: str
    protocol: str = "nmea0183"
    equipment: tuple[Family, ...] = ()
    quantities: set[str] = field(default_factory=set)
    off_because: str = ""  # it is then written commented out
    side: str = ""
    side_is_guessed: bool = False
    engines: str = ""  # the line that says which is which, where several were heard


def config_text(answers: Mapping[str, Any], inputs: Sequence[DraftInput]) -> str:
    answers = {**_DEFAULTS, **answers}
    blocks = [["# After a change, run: trawlmon check --config THIS_FILE"]]
    blocks += [list(_section(name, answers)) for name in _SECTIONS]
    nothing = DraftInput("nav", "", off_because="none was found; `trawlmon scan` looks for them")
    blocks += [list(_input(each)) for each in inputs or [nothing]]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _section(name: str, answers: Mapping[str, Any]) -> Iterator[str]:
    questions = [question for question in QUESTIONS if question.key.startswith(f"{name}.")]
    off = "" if any(question.key in answers for question in questions) else "# "
    yield f"# {_SECTIONS[name]}"
    yield f"{off}[{name}]"
    for question in questions:
        value = _toml(answers.get(question.key, question.example))
        line = f"{question.key.partition('.')[2]} = {value}"
        remark = (
            f"  # {question.remark or question.text.partition(';')[0]}"
            if len(questions) > 1
            else ""
        )
        yield f"{'' if question.key in answers else '# '}{line}{remark}"
    if name == "influxdb":
        yield f'{off}database = "trawlmon"'


def _input(draft: DraftInput) -> Iterator[str]:
    off = "# " if draft.off_because else ""
    if draft.equipment:
        yield from _comment(f"Heard: {', '.join(family.name for family in draft.equipment)}.")
    if off:
        yield from _comment(f"Not in use: {draft.off_because}.")
    yield f"{off}[[input]]"
    yield f"{off}name = {_toml(draft.name)}"
    yield f"{off}url = {_toml(draft.url or 'serial:///dev/serial/by-id/ADAPTER?baud=4800')}"
    if draft.protocol != "nmea0183":
        yield f"{off}protocol = {_toml(draft.protocol)}"
    if draft.side:
        remark = "  # A GUESS: load one warp, and see which side rises" * draft.side_is_guessed
        yield f"{off}side = {_toml(draft.side)}{remark}"
    if draft.engines:
        yield f"{off}{draft.engines}"
    for family in draft.equipment:
        for key, guess in family.assumes.items():
            yield from _comment(f"Assumed: {guess}. If not, set {key}.")
    for start, hint in _HINTS.items():
        if any(name.startswith(start) for name in draft.quantities):
            yield f"# {hint}"


def _comment(text: str) -> list[str]:
    printable = "".join(c if c.isprintable() else " " for c in text)
    return textwrap.wrap(printable, 100, initial_indent="# ", subsequent_indent="# ")


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=not str(value).isprintable())

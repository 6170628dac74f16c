"""The questions that `init` asks, and the commented config that it makes of the answers."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from trawlmon.errors import UserError
from trawlmon.inputs.family import Family


class Question(NamedTuple):
    flag: str
    key: str  # section.key
    text: str
    example: str | float  # shown, commented out, when there is no answer
    after: str = ""  # asked only once this key has an answer
    unless: str = ""

    @property
    def metavar(self) -> str:
        return "TEXT" if isinstance(self.example, str) else "N"

    def is_due(self, answers: Mapping[str, Any]) -> bool:
        return (not self.after or self.after in answers) and self.unless not in answers

    def convert(self, text: str) -> str | float:
        text = text.strip()
        if isinstance(self.example, str):
            if not text.isprintable():
                raise UserError("expected plain text")
            return text
        # 1,200 could be a decimal comma or a thousands mark.
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]+|,[0-9]{1,2})?", text):
            raise UserError(f"expected a plain number such as {self.example:g}, found {text!r}")
        number = float(text.replace(",", "."))
        return int(number) if number.is_integer() else number


_DIAMETER, _FULL_PITCH = "propeller.diameter_m", "propeller.full_pitch_ratio"

# fmt: off
QUESTIONS = (
    Question("--id", "vessel.id", "Short name for topics, such as the registration", "f123"),
    Question("--name", "vessel.name", "The vessel's name", "Example"),
    Question("--length-m", "vessel.length_m", "Length at the waterline, m", 29),
    Question("--gear", "gear.type", "Trawl: midwater or bottom", "midwater"),
    Question("--warps", "gear.warps", "Number of warps, if not 2", 2),
    Question("--warp-diameter-mm", "gear.warp_diameter_mm", "Warp diameter, mm", 20),
    Question("--end-weight-kg", "gear.end_weight_in_water_kg",
             "Weight in water of one door, its clump and its share of the net, kg", 800),
    Question("--block-height-m", "gear.block_height_m", "Towing blocks above the water, m", 4),
    Question("--propeller-diameter-m", _DIAMETER, "Propeller diameter, m", 2.1),
    Question("--full-pitch-ratio", _FULL_PITCH,
             "Full pitch over diameter, if controllable", 1.0, _DIAMETER, "propeller.pitch_ratio"),
    Question("--pitch-ratio", "propeller.pitch_ratio",
             "Pitch over diameter, if fixed", 0.8, _DIAMETER, _FULL_PITCH),
    Question("--gear-ratio", "propeller.gear_ratio", "Engine rpm over shaft rpm", 4.0, _DIAMETER),
    Question("--journal", "journal.path", "File to record to, if not journal.db", "journal.db"),
    Question("--web", "web.listen", "The page's address, if not 127.0.0.1:8080", "127.0.0.1:8080"),
    Question("--mqtt", "mqtt.url", "MQTT broker's URL, if any", "mqtt://127.0.0.1:1883"),
    Question("--influxdb", "influxdb.url", "InfluxDB 1.x's URL, if any", "http://127.0.0.1:8086"),
)
# fmt: on

_SECTIONS = {
    "vessel": "Hull resistance and wind areas are estimated from the length.",
    "gear": "Gives net depth. What is left out is guessed, and a net sensor refines it.",
    "propeller": "Gives thrust and power, and drag without gauges.",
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
        remark = f"  # {question.text}" if len(questions) > 1 else ""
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

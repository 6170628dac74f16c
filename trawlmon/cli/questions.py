"""What `init` asks: only what an owner can read off a plate or a certificate, and the rig."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from trawlmon.config.fishing import RIGS, RigKeys
from trawlmon.errors import UserError
from trawlmon.quantities.units import FOOT_M, KGF_N, METRIC_HORSEPOWER_W, POUND_FORCE_N

Answer = str | float | bool

# The other units that plates use, each in the key's own.
_INCH_M = FOOT_M / 12
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": FOOT_M, "in": _INCH_M, '"': _INCH_M}
_MILLIMETRES = {"mm": 1.0, "in": 1000 * _INCH_M, '"': 1000 * _INCH_M}
_KILOGRAMS = {"kg": 1.0, "t": 1000.0, "lb": POUND_FORCE_N / KGF_N}
_TONNES = {"t": 1.0, "kg": 0.001, "kn": 1 / KGF_N}
_KILOWATTS = {"kw": 1.0, "bhp": 0.7457} | dict.fromkeys(
    ("hp", "ps", "hk", "cv"), METRIC_HORSEPOWER_W / 1000
)
_RPM, _RATIO = {"rpm": 1.0}, {":1": 1.0}
_NOZZLE = {"yes": "ka-19a", "no": "b-series"}
_PITCH = {"fixed": False, "controllable": True}
_MATERIAL = {"steel": "steel", "wire": "steel", "dyneema": "dyneema", "hmpe": "dyneema"}
_RIG = {name: name for name in RIGS}
_SIDE = {"port": "port", "stbd": "stbd", "starboard": "stbd"}
_FATHOMS = {"fm": 6 * FOOT_M}


class Question(NamedTuple):
    flag: str
    key: str  # section.key
    text: str
    example: Answer  # shown, commented out, when there is no answer
    after: str = ""  # asked only once this key has an answer
    takes: Mapping[str, Answer] = {}  # a number's units with their sizes, or else the choices
    is_asked: bool = True  # else only its flag gives it, as it is on no plate
    remark: str = ""  # for the file, where its value is not the answer as typed
    beside: str = ""  # the key whose prompt this one shares, so that no prompt is added

    @property
    def is_number(self) -> bool:
        return not isinstance(self.example, str | bool)

    @property
    def metavar(self) -> str:
        return "N" if self.is_number else "TEXT"

    def is_due(self, answers: Mapping[str, Any]) -> bool:
        if self.key in _OF_SOME_RIGS:
            return self.key.partition(".")[2] in rig_of(answers).takes
        return self.is_asked and not self.beside and (not self.after or self.after in answers)

    def is_needed(self, answers: Mapping[str, Any]) -> bool:
        return self.key in ("vessel.id", *(f"gear.{name}" for name in rig_of(answers).needs))

    @property
    def prompt(self) -> str:
        return "; ".join([self.text, *(_ALSO[q.key] for q in QUESTIONS if q.beside == self.key)])

    def read(self, line: str) -> dict[str, Answer]:
        """The answers in a typed line. A shared prompt takes a word, a number, or both."""
        sharing = [self, *(each for each in QUESTIONS if each.beside == self.key)]
        if len(sharing) == 1:
            return {self.key: self.convert(line)}
        word = re.match(r"[^\W\d]*", line)
        assert word
        parts = {False: word[0], True: line[word.end() :].lstrip(" ,;")}
        return {q.key: q.convert(parts[q.is_number]) for q in sharing if parts[q.is_number]}

    def convert(self, text: str) -> Answer:
        text = text.strip()
        if self.is_number:
            return self._number(text)
        if self.takes:
            chosen = {self.takes[word] for word in self.takes if word.startswith(text.lower())}
            if len(chosen) != 1:
                raise UserError(f"expected {' or '.join(self.takes)}, found {text[:40]!r}")
            return chosen.pop()
        if not text.isprintable():
            raise UserError("expected plain text")
        return text

    def _number(self, text: str) -> float:
        # 1,200 could be a decimal comma or a thousands mark.
        match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+|,[0-9]{1,2})?)(\D.*)?", text)
        unit = ((match and match[2]) or "").replace(" ", "").lower()
        if not match or (unit and unit not in self.takes):
            units = f", alone or in {', '.join(self.takes)}" if len(self.takes) > 1 else ""
            raise UserError(
                f"expected a plain number such as {self.example:g}{units}, found {text!r}"
            )
        number = float(match[1].replace(",", "."))
        if unit:
            number = float(f"{number * float(self.takes[unit]):.4g}")
        return int(number) if number.is_integer() else number


def rig_of(answers: Mapping[str, Any]) -> RigKeys:
    return RIGS[answers.get("gear.rig", "otter")]


def with_warps(answers: Mapping[str, Any]) -> dict[str, Any]:
    """A rig that has only one number of warps need not be told it."""
    warps = rig_of(answers).warps
    return {"gear.warps": warps[0], **answers} if len(warps) == 1 else dict(answers)


_OF_SOME_RIGS = {f"gear.{name}" for rig in RIGS.values() for name in rig.takes}
_ALSO = {
    "gear.opening_m": "then its opening if you know it, as in bottom 5 m",
    "gear.rig": "or the rig: twin, bridles, pair 1 or pair 2",
}
_DIAMETER, _PULL = "propeller.diameter_m", "propeller.bollard_pull_t"

# fmt: off
QUESTIONS = (
    Question("--id", "vessel.id", "Short name for topics, such as the registration", "f123"),
    Question("--name", "vessel.name", "The vessel's name", "Example"),
    Question("--length-m", "vessel.length_m", "Length at the waterline, m", 29, "", _METRES),
    Question("--gear", "gear.type", "Trawl: midwater or bottom", "midwater"),
    Question("--opening-m", "gear.opening_m", "From headrope to footrope, m", 5, "", _METRES,
             beside="gear.type"),
    Question("--warps", "gear.warps", "Number of warps, if not 2", 2),
    Question("--rig", "gear.rig", "Rig: otter, twin, bridles or pair", "otter", "", _RIG,
             beside="gear.warps"),
    Question("--bridle-m", "gear.bridle_m", "Each bridle, from the single warp to a door, m", 40,
             "", _METRES | _FATHOMS),
    Question("--pair-distance-m", "gear.pair_distance_m", "Between the ships of a pair, m", 200,
             "", _METRES | _FATHOMS | {"nm": 1852.0}),
    Question("--partner-side", "gear.partner_side", "The other ship is to port or stbd", "port",
             "", _SIDE),
    Question("--warp-material", "gear.warp_material", "Warps: steel or dyneema", "steel", "",
             _MATERIAL),
    Question("--warp-diameter-mm", "gear.warp_diameter_mm", "Warp diameter, mm", 20, "",
             _MILLIMETRES),
    Question("--door-weight-kg", "gear.door_weight_kg", "Weight of one door in air, kg", 800, "",
             _KILOGRAMS),
    Question("--clump-weight-kg", "gear.clump_weight_kg",
             "Weight in air of a twin rig's clump, or at a pair's wing end, kg", 1000, "",
             _KILOGRAMS),
    Question("--end-weight-kg", "gear.end_weight_in_water_kg",
             "Weight in water of one door, its clump and its share of the net, kg", 800, "",
             _KILOGRAMS, is_asked=False),
    Question("--block-height-m", "gear.block_height_m", "Towing blocks above the water, m", 4, "",
             _METRES),
    Question("--rated-power-kw", "engine.rated_power_kw",
             "One engine's rated power, kW; or write hp after it", 750, "", _KILOWATTS),
    Question("--rated-rpm", "engine.rated_rpm", "Its rated speed, rpm", 1000, "", _RPM),
    Question("--pto-kw", "engine.pto_kw",
             "Usual load of a generator on that engine, if there is one, kW", 60,
             "engine.rated_power_kw", _KILOWATTS),
    Question("--propeller-diameter-m", _DIAMETER, "Propeller diameter, m; or write mm or in", 2.1,
             "", _METRES),
    Question("--gear-ratio", "propeller.gear_ratio", "The gearbox's ratio", 4.0, _DIAMETER, _RATIO),
    Question("--shafts", "propeller.shafts", "Number of propellers: 1 or 2", 1, _DIAMETER),
    Question("--nozzle", "propeller.model", "Is it in a nozzle: yes or no", "ka-19a", _DIAMETER,
             _NOZZLE, remark='"ka-19a" in a nozzle, "b-series" without'),
    Question("--pitch", "propeller.controllable", "Its pitch: fixed or controllable", False,
             _DIAMETER, _PITCH, remark="true if the pitch can be changed under way"),
    Question("--bollard-pull-t", _PULL, "Bollard pull on her certificate, t", 11, _DIAMETER,
             _TONNES),
    Question("--bollard-rpm", "propeller.bollard_rpm", "Engine speed in that test, rpm", 1000,
             _PULL, _RPM),
    Question("--full-pitch-ratio", "propeller.full_pitch_ratio",
             "Full pitch over diameter, if controllable", 1.0, is_asked=False),
    Question("--pitch-ratio", "propeller.pitch_ratio", "Pitch over diameter, if fixed", 0.8,
             is_asked=False),
    Question("--fuel-price", "fuel.price_per_litre", "Price of a litre of fuel", 0.9,
             is_asked=False),
    Question("--currency", "fuel.currency", "Its currency, such as EUR or kr", "EUR",
             is_asked=False),
    Question("--journal", "journal.path", "File to record to, if not journal.db", "journal.db"),
    Question("--web", "web.listen", "The page's address, if not 127.0.0.1:8080", "127.0.0.1:8080"),
    Question("--mqtt", "mqtt.url", "MQTT broker's URL, if any", "mqtt://127.0.0.1:1883"),
    Question("--influxdb", "influxdb.url", "InfluxDB 1.x's URL, if any", "http://127.0.0.1:8086"),
)
# fmt: on

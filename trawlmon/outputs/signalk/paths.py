"""The paths that are published, with their units and names.

The specification has no paths for fishing gear, so all stand under `trawl`. None is an instrument's
path, so no screen takes an estimate for a measurement.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from trawlmon.quantities import QUANTITIES, Quantity, Snapshot, iso_time

ROOT = "trawl"
CLOCK = f"{ROOT}.datetime"
TIMEOUT_S = 5  # screens that heed it blank the values of a daemon that was killed


class _Unit(NamedTuple):
    suffix: str  # of a quantity's name
    symbol: str
    factor: float = 1.0


_UNITS = {
    "m": _Unit("_m", "m"),
    "s": _Unit("_s", "s"),
    "N": _Unit("_n", "N"),
    "W": _Unit("_w", "W"),
    "m/s": _Unit("_mps", "m/s"),
    "m³/s": _Unit("_m3_s", "m3/s"),
    "m³/m": _Unit("_m3_m", "m3/m"),
    "m³/s/N": _Unit("_m3_s_n", "m3/s/N"),
    "money/s": _Unit("_per_s", "1/s"),
    "°": _Unit("_deg", "rad", math.pi / 180),
    "%": _Unit("_pct", "ratio", 0.01),
    "rpm": _Unit("_rpm", "Hz", 1 / 60),
}
_BY_MASS = ("kg/s", "kg/m")  # Signal K counts fuel by volume
# Their names are the quantities' without `_latitude_deg` and `_longitude_deg`.
_PLACES = {"net": "Net position", "snag": "Where the net came fast"}
_WORDS = {
    "datetime": "Time of the newest values",
    "phase": "Phase of the tow",
    "tow": "Tow number",
    "gear": "Gear in use",
}


class Path(NamedTuple):
    name: str
    label: str
    units: str = ""
    quantity: str = ""  # for a plain number
    factor: float = 1.0

    def meta(self) -> dict[str, Any]:
        units = {"units": self.units} if self.units else {}
        return {"displayName": self.label, "description": self.label, "timeout": TIMEOUT_S, **units}


def _path_of(quantity: Quantity) -> Path:
    unit = _UNITS.get(quantity.unit, _Unit("", quantity.unit))
    words = quantity.name.replace("_rpm", "_revolutions").removesuffix(unit.suffix)
    first, *rest = words.split("_")
    name = first + "".join(word.capitalize() for word in rest)
    return Path(f"{ROOT}.{name}", quantity.label, unit.symbol, quantity.name, unit.factor)


def _numbers() -> Iterator[Path]:
    for each in QUANTITIES.values():
        is_heard = each.fresh_s is not None
        is_place = each.name.endswith(("latitude_deg", "longitude_deg"))
        if each.published and not (is_heard or is_place or each.unit in _BY_MASS):
            yield _path_of(each)


_NUMBERS = tuple(_numbers())
PATHS = {
    path.name: path
    for path in (
        *(Path(f"{ROOT}.{name}", label) for name, label in _WORDS.items()),
        *(Path(f"{ROOT}.{name}Position", label) for name, label in _PLACES.items()),
        *_NUMBERS,
    )
}


def values_of(snapshot: Snapshot) -> dict[str, Any]:
    """By path. What is not known is None, and what is not fitted is left out."""
    values = snapshot.values
    found: dict[str, Any] = {
        f"{ROOT}.phase": None if snapshot.phase == "unknown" else snapshot.phase,
        f"{ROOT}.tow": snapshot.tow,
        f"{ROOT}.gear": snapshot.gear,
    }
    for name, _, _, quantity, factor in _NUMBERS:
        if quantity in values:
            value = values[quantity]
            found[name] = value if value is None or factor == 1 else round(value * factor, 6)
    for name in _PLACES:
        if f"{name}_latitude_deg" in values:
            place = {axis: values.get(f"{name}_{axis}_deg") for axis in ("latitude", "longitude")}
            found[f"{ROOT}.{name}Position"] = None if None in place.values() else place
    return found | {CLOCK: iso_time(snapshot.utc_s)}

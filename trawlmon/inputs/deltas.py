"""The shape of a Signal K delta, and cutting one down to what trawlmon reads."""

import re
from collections.abc import Iterator
from typing import Any

import orjson

from trawlmon.quantities.signalk import SIGNALK_SOURCE

OWN_VESSEL = "vessels.self"
# Up to the first key. What comes before the brace is a log's stamp.
DELTA_START = re.compile(rb'([^{]{0,80})\{\s{0,8}"(?:context|updates)"')

_READ = re.compile(
    r"navigation\.(?:position|datetime|attitude|gnss\.methodQuality|courseOverGroundTrue"
    r"|speed(?:OverGround|ThroughWater)|heading(?:True|Magnetic)|magneticVariation)"
    r"|environment\.(?:wind\.(?:(?:speed|angle)(?:Apparent|True)|angleTrue(?:Water|Ground)"
    r"|speedOverGround|directionTrue)"
    r"|depth\.(?:below(?:Transducer|Surface|Keel)|surfaceToTransducer)"
    r"|outside\.(?:temperature|pressure)|water\.temperature)"
    r"|propulsion\.[^.]{1,64}\.(?:revolutions|engineLoad|engineTorque|fuel\.rate"
    r"|transmission\.gear(?:Ratio)?)"
)
_SOURCE_KEYS = ("label", "src", "talker", "sentence", "pgn")
_SURE_TO_FIT = 14  # values in one line; no group has more

Update = dict[str, Any]


def updates_of(delta: dict[str, Any]) -> Iterator[tuple[Update, dict[str, Any]]]:
    """Each update that holds a path that is read, with those values by path."""
    for update in _tables(delta.get("updates")):
        # A plugin can move an estimate to an instrument's path. It is still no measurement.
        if update.get("$source") == SIGNALK_SOURCE:
            continue
        values = {
            path: each["value"]
            for each in _tables(update.get("values"))
            if isinstance(path := each.get("path"), str)
            and "value" in each
            and _READ.fullmatch(path)
        }
        if values:
            yield update, values


def slimmed(delta: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """One delta for each update that is of use. An engine's whole delta would not fit a line."""
    head = {"context": delta["context"]} if "context" in delta else {}
    for update, values in updates_of(delta):
        slim: Update = {name: update[name] for name in ("$source", "timestamp") if name in update}
        if isinstance(source := update.get("source"), dict):
            slim["source"] = {name: source[name] for name in _SOURCE_KEYS if name in source}
        groups: dict[str, list[dict[str, Any]]] = {}
        for path, value in values.items():
            group = _group_of(path) if len(values) > _SURE_TO_FIT else ""
            groups.setdefault(group, []).append({"path": path, "value": value})
        yield from (head | {"updates": [slim | {"values": each}]} for each in groups.values())


def slim_lines(text: bytes) -> list[bytes] | None:
    """A delta as lines, each of one update. None if it is no delta."""
    try:
        delta = orjson.loads(text)
        if isinstance(delta, dict) and "updates" in delta:
            return [orjson.dumps(each) for each in slimmed(delta)]
    except (orjson.JSONDecodeError, orjson.JSONEncodeError):
        pass
    return None


def _group_of(path: str) -> str:
    """Values that are read together: navigation, environment, or one engine."""
    return ".".join(path.split(".")[: 2 if path.startswith("propulsion.") else 1])


def _tables(found: Any) -> list[dict[str, Any]]:
    return [each for each in found if isinstance(each, dict)] if isinstance(found, list) else []

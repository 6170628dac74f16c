"""Writes the snapshot's schema and the tables of the reference and configuration pages.

Run `python -m tools.reference` after changing a quantity, a setting or a config key. In each page,
what stands above the marker is written by hand and kept.
"""

import dataclasses
import json
import typing
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from trawlmon.config import Config
from trawlmon.config.keys import expectation, is_required, without_none
from trawlmon.outputs.signalk.paths import PATHS
from trawlmon.quantities import QUANTITIES, Alarm, Level, Phase, Quantity
from trawlmon.quantities.commands import RANGES_M, SETTINGS
from trawlmon.quantities.snapshot import SCHEMA

DOCS = Path(__file__).parents[1] / "docs"
MARKER = "<!-- What follows is written by `python -m tools.reference`. -->"

PUBLISHED = [quantity for quantity in QUANTITIES.values() if quantity.published]


def files() -> dict[Path, str]:
    return {
        DOCS / "snapshot.schema.json": json.dumps(schema(), indent=2, ensure_ascii=False) + "\n",
        **_page("reference.md", _reference()),
        **_page("configuration.md", _configuration()),
    }


def schema() -> dict[str, Any]:
    time = {"type": "string", "pattern": r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$"}
    text, count = {"type": "string"}, {"type": "integer", "minimum": 0}
    texts = {"type": "object", "additionalProperties": text}
    values = {
        "type": "object",
        "properties": {quantity.name: _value(quantity) for quantity in PUBLISHED},
        "additionalProperties": {"type": ["number", "null"]},
    }
    alarm = _object(
        id=(text, "What it is about, such as `snag` or `warp_length_lost`"),
        level=({"enum": typing.get_args(Level)}, "How urgent it is"),
        since=(time, "When it was raised, in UTC"),
        text=(text, "What to tell the skipper"),
        acknowledged=({"type": "boolean"}, "Whether someone has acknowledged it"),
        over=({"type": "boolean"}, "Only if true: its cause has gone; it waits to be acknowledged"),
        part_of=(text, "Only if another alarm stands for it: that one's id, `input_lost`"),
    )
    alarm["required"] = [name for name in alarm["required"] if name not in Alarm._field_defaults]
    snapshot = _object(
        schema=({"const": SCHEMA}, "The version of this format; fields may be added within one"),
        vessel=(text, "The vessel's id"),
        time=(time, "UTC, to the second"),
        seq=(count, "Counts the snapshots"),
        phase=({"enum": typing.get_args(Phase)}, "What the ship is doing"),
        tow=(count, "The present tow or else the last; 0 before the first"),
        values=(values, "By quantity: a number, null if not known, or left out if not fitted"),
        why=(texts, "By quantity: why it is null, or the fallback that its value rests on"),
        alarms=({"type": "array", "items": alarm}, "The active alarms"),
        sources=(texts, "By quantity heard: the `input:sender` in use"),
        gear=(text, "The name of the gear in use"),
        learning=({"enum": ("on", "frozen")}, "Whether the models are learning"),
        suspects=(texts, "By quantity heard: why its instrument is not believed"),
        rests_on=(
            {"type": "object", "additionalProperties": {"type": "array", "items": text}},
            "By estimate: the witnesses that it now rests on",
        ),
        unwatched=(texts, "By alarm id: why this boat cannot have that alarm"),
        replay=({"const": True}, "Present only while a recording is played: nothing is live"),
    )
    for name in ("replay", "suspects", "rests_on", "unwatched"):  # older recordings lack these
        snapshot["required"].remove(name)
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, "title": "trawlmon snapshot", **snapshot}


def _object(**fields: tuple[dict[str, Any], str]) -> dict[str, Any]:
    properties = {name: {"description": doc, **rule} for name, (rule, doc) in fields.items()}
    return {"type": "object", "required": list(fields), "properties": properties}


def _value(quantity: Quantity) -> dict[str, Any]:
    return {
        "description": f"{quantity.label} ({quantity.unit})" if quantity.unit else quantity.label,
        "type": ["number", "null"],
        "minimum": quantity.low,
        "maximum": quantity.high,
    }


def _reference() -> Iterator[str]:
    fields = schema()["properties"]
    yield "## Snapshot fields"
    yield _table(("field", "type", "meaning"), _field_rows(fields))
    yield "Each alarm has these fields."
    yield _table(("field", "type", "meaning"), _field_rows(fields["alarms"]["items"]["properties"]))
    yield "## Settings"
    yield "Send these as plain text to `set/<name>`, or set them on the [bridge page](bridge.md)."
    ranges = {name: _range(*limits) for name, limits in RANGES_M.items()}
    rows = ((f"`{name}`", doc, ranges.get(name, "")) for name, doc in SETTINGS.items())
    yield _table(("name", "value", "range"), rows)
    yield "## Quantities"
    yield (
        "A value outside its range is not believed. A quantity that an instrument can send is lost "
        "when no reading has come for its `fresh` seconds; the others are worked out or set."
    )
    for group, quantities in groupby(PUBLISHED, lambda quantity: quantity.group):
        yield f"### {group.capitalize()}"
        yield _table(
            ("name", "meaning", "unit", "range", "fresh"),
            (
                (f"`{q.name}`", q.label, q.unit, _range(q.low, q.high), f"{q.fresh_s or ''}")
                for q in quantities
            ),
        )
    yield "## Signal K paths"
    yield "Under `vessels.self`, with [`[signalk]`](outputs.md#signal-k)."
    rows = ((f"`{path.name}`", path.label, path.units) for path in PATHS.values())
    yield _table(("path", "meaning", "units"), rows)


def _field_rows(fields: dict[str, Any]) -> Iterator[tuple[str, ...]]:
    for name, rule in fields.items():
        choices = rule.get("enum", [rule.get("const")])
        kind = rule.get("type") or ", ".join(f"`{json.dumps(choice)}`" for choice in choices)
        yield f"`{name}`", kind, rule["description"]


def _range(low: float, high: float) -> str:
    return f"{low:,.10g} to {high:,.10g}".replace("-", "−")


def _configuration() -> Iterator[str]:
    yield from _sections(Config, "", {})


def _sections(parent: type, prefix: str, seen: dict[type, str]) -> Iterator[str]:
    """A heading and a table for each section within `parent`, and for those within them."""
    hints = typing.get_type_hints(parent)
    for field in dataclasses.fields(parent):
        kind, heading = _section(hints[field.name], prefix + field.name)
        if kind is None:
            continue
        yield f"{'###' if prefix else '##'} `{heading}`"
        if kind in seen:
            yield f"{field.metadata['doc']}. It has the keys of `{seen[kind]}`."
            continue
        seen[kind] = heading
        yield f"{field.metadata['doc']}."
        yield _table(("key", "takes", "default", "meaning"), _key_rows(kind))
        yield from _sections(kind, f"{prefix}{field.name}.", seen)


def _section(hint: Any, name: str) -> tuple[type | None, str]:
    """The dataclass that a key holds, if it does, and how its heading is written in TOML."""
    hint = without_none(hint)
    origin, arms = typing.get_origin(hint), typing.get_args(hint)
    if origin is tuple:
        hint, heading = arms[0], f"[[{name}]]"
    elif origin is dict:
        hint, heading = arms[1], f"[{name}.NAME]"
    else:
        heading = f"[{name}]"
    return (hint if isinstance(hint, type) and dataclasses.is_dataclass(hint) else None), heading


def _key_rows(kind: type) -> Iterator[tuple[str, ...]]:
    hints = typing.get_type_hints(kind)
    for field in dataclasses.fields(kind):
        if _section(hints[field.name], "")[0] is None:
            takes = expectation(hints[field.name], field)
            yield f"`{field.name}`", takes, _default(field), field.metadata["doc"]


def _default(field: dataclasses.Field[Any]) -> str:
    if is_required(field):
        return "required"
    value = field.default_factory() if callable(field.default_factory) else field.default
    return "" if value in (None, "", (), {}) else f"`{json.dumps(value, default=str)}`"


def _table(titles: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [titles, ("---",) * len(titles), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def _page(name: str, blocks: Iterable[str]) -> dict[Path, str]:
    lead_in = (DOCS / name).read_text(encoding="utf-8").partition(MARKER)[0].rstrip()
    return {DOCS / name: "\n\n".join([lead_in, MARKER, *blocks]) + "\n"}


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
        print(path)

"""Turns TOML tables into frozen dataclasses, checking each key against its declaration.

A section is a dataclass whose fields are made by `key`. A rule that spans several keys goes in
its `__post_init__` and raises `BadKeyError`.
"""

import dataclasses
import json
import math
import tomllib
import types
import typing
from pathlib import Path
from typing import Any, Literal, TypeVar, Union

from trawlmon.errors import UserError, suggest
from trawlmon.files.text import read_text

MAX_FILE_BYTES = 1_000_000

T = TypeVar("T")


class BadKeyError(UserError):
    """A mistake at one key. Each enclosing table puts its own name in front."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}" if name else problem)
        self.name, self.problem = name, problem

    def within(self, outer: str) -> "BadKeyError":
        joint = "" if self.name.startswith("[") or not self.name else "."
        return BadKeyError(f"{outer}{joint}{self.name}", self.problem)


def key(
    doc: str,
    default: Any = dataclasses.MISSING,
    *,
    low: float = -math.inf,
    high: float = math.inf,
) -> Any:
    """Declare a key. Without a default it is required; `low` and `high` bound its numbers."""
    metadata = {"doc": doc, "low": low, "high": high}
    if isinstance(default, dict):
        return dataclasses.field(default_factory=default.copy, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


def load(kind: type[T], path: Path) -> T:
    """Read a TOML file as a `kind`. Paths in it are taken from the file's own folder."""
    try:
        table = tomllib.loads(read_text(path, MAX_FILE_BYTES))
    except (ValueError, RecursionError) as error:
        raise UserError(f"{path}: not valid TOML: {error}") from None
    try:
        return parse(kind, table, path.parent)
    except BadKeyError as error:
        raise UserError(f"{path}: {error}") from None


def parse(kind: type[T], table: object, folder: Path = Path()) -> T:
    """Check one table and build its dataclass."""
    if not isinstance(table, dict):
        raise _wrong("a [section] of keys", table)
    fields = {field.name: field for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    hints = typing.get_type_hints(kind)
    values = {}
    for name, value in table.items():
        if name not in fields:
            raise BadKeyError(name, f"unknown key; {suggest(name, fields)}")
        try:
            values[name] = _convert(hints[name], value, fields[name], folder)
        except BadKeyError as error:
            raise error.within(name) from None
    for name, field in fields.items():
        if name not in values and is_required(field):
            raise BadKeyError(name, f"missing; expected {expectation(hints[name], field)}")
    return kind(**values)


def is_required(field: dataclasses.Field[Any]) -> bool:
    return field.default is field.default_factory is dataclasses.MISSING


def without_none(hint: Any) -> Any:
    if typing.get_origin(hint) in (Union, types.UnionType):
        (hint,) = (arm for arm in typing.get_args(hint) if arm is not type(None))
    return hint


def expectation(hint: Any, field: dataclasses.Field[Any]) -> str:
    """What a key takes, in words."""
    hint = without_none(hint)
    origin, arms = typing.get_origin(hint), typing.get_args(hint)
    if origin is Literal:
        return "one of " + ", ".join(json.dumps(arm) for arm in arms)
    if origin is tuple:
        if dataclasses.is_dataclass(arms[0]):
            return f"any number of [[{field.name}]] tables"
        count = "a list" if arms[-1] is ... else f"a list of {len(arms)}"
        return f"{count}, each {expectation(arms[0], field)}"
    if origin is dict:
        return f"a table of names, each {expectation(arms[1], field)}"
    if hint in (int, float):
        low, high = field.metadata["low"], field.metadata["high"]
        number = "a whole number" if hint is int else "a number"
        if high < math.inf:
            return f"{number} from {low:g} to {high:g}"
        return f"{number} of at least {low:g}" if low > -math.inf else number
    plain = {bool: "true or false", str: "text in quotes", Path: "a path in quotes"}
    return plain.get(hint, "a [section] of keys")


def _convert(hint: Any, value: Any, field: dataclasses.Field[Any], folder: Path) -> Any:
    hint = without_none(hint)
    origin, arms = typing.get_origin(hint), typing.get_args(hint)

    def item(item_hint: Any, item_value: Any, name: str) -> Any:
        try:
            return _convert(item_hint, item_value, field, folder)
        except BadKeyError as error:
            raise error.within(name) from None

    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return parse(hint, value, folder)
    if origin is Literal:
        for arm in arms:
            if type(arm) is type(value) and str(arm).lower() == str(value).strip().lower():
                return arm
    elif origin is tuple and isinstance(value, list):
        hints = [arms[0]] * len(value) if arms[-1] is ... else arms
        if len(hints) == len(value):
            return tuple(item(hints[i], each, f"[{i + 1}]") for i, each in enumerate(value))
    elif origin is dict and isinstance(value, dict):
        return {name: item(arms[1], each, name) for name, each in value.items()}
    elif hint in (int, float) and type(value) in (int, float):
        in_range = abs(value) < 1e300 and field.metadata["low"] <= value <= field.metadata["high"]
        if in_range and (hint is float or value == int(value)):
            return hint(value)
    elif hint is Path and isinstance(value, str) and value and "\0" not in value:
        return folder / Path(value).expanduser()
    elif type(value) is hint:
        return value
    raise _wrong(expectation(hint, field), value)


def _wrong(expected: str, value: object) -> BadKeyError:
    found = "a table" if isinstance(value, dict) else json.dumps(value, default=str)[:60]
    return BadKeyError("", f"expected {expected}, found {found}")

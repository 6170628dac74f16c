"""Holds a scenario's values to the types and ranges that its dataclasses declare."""

import dataclasses
import difflib
import functools
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

from trawlsim.errors import SetupError

_WORDS = {bool: "true or false", str: "text in quotes"}


def one_of(word: str, known: Iterable[str]) -> str:
    """Say that a word is unknown, and what was probably meant."""
    choices = sorted(known)
    if near := difflib.get_close_matches(word.lower(), choices, n=1):
        return f"{word!r} is unknown; did you mean {near[0]}?"
    return f"{word!r} is unknown; choose from {', '.join(choices)}"


def dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The values in nested tables, under keys such as `gear.drag_t`."""
    for name, value in table.items():
        if isinstance(value, dict):
            yield from dotted(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


@functools.cache
def type_of(owner: Any, key: str) -> Any:
    """The declared type of a dotted key."""
    for name in key.split("."):
        if not dataclasses.is_dataclass(owner):
            raise SetupError(f"{key}: expected a value, not a table")
        hints = get_type_hints(owner, include_extras=True)
        if name not in hints:
            raise SetupError(f"{key}: {one_of(name, hints)}")
        owner = hints[name]
    if dataclasses.is_dataclass(owner):
        raise SetupError(f"{key}: expected a [{key}] table")
    return owner


def checked(value: Any, hint: Any, key: str) -> Any:
    """`value` as the type that `hint` declares."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin is Annotated:
        kind, low, high = parts
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if is_number and low <= value <= high and kind(value) == value:
            return kind(value)
        wanted = f"a {'whole ' if kind is int else ''}number from {low:g} to {high:g}"
    elif origin is Literal:
        if (word := str(value).strip().lower()) in parts:
            return word
        raise SetupError(f"{key}: {one_of(str(value), parts)}")
    elif origin is tuple:
        is_open = parts[-1] is ...
        if isinstance(value, list | tuple) and (is_open or len(value) == len(parts)):
            return tuple(
                checked(item, parts[0 if is_open else i], f"{key}[{i + 1}]")
                for i, item in enumerate(value)
            )
        wanted = "a list" if is_open else f"a list of {len(parts)}"
    elif origin is dict:
        if isinstance(value, dict):
            return dict(dotted(value))
        wanted = "a table such as { helm.warp_m = 500 }"
    elif hint is datetime:
        if isinstance(value, datetime) and 1980 <= value.year < 2080:
            return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
        wanted = "a time from 1980 to 2079 without quotes, such as 2026-03-01T04:00:00Z"
    elif isinstance(value, hint):
        return value
    elif dataclasses.is_dataclass(hint) and isinstance(value, dict):
        return _record(hint, value, key)
    else:
        wanted = _WORDS.get(hint, "a table")
    raise SetupError(f"{key}: expected {wanted}, not {value!r:.60}")


def _record(kind: Any, table: dict[str, Any], key: str) -> Any:
    try:
        values = {name: checked(raw, type_of(kind, name), name) for name, raw in table.items()}
    except SetupError as error:
        raise SetupError(f"{key}.{error}") from None
    for field in dataclasses.fields(kind):
        if field.default is dataclasses.MISSING and field.name not in values:
            raise SetupError(f"{key}.{field.name}: missing")
    return kind(**values)

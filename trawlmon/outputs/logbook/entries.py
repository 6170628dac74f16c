"""What people enter: checked, and kept as the text that it is."""

import re
from collections.abc import Callable, Mapping
from typing import Any, get_args

from trawlmon.errors import UserError, suggest
from trawlmon.quantities.logbook import Catch, MarkKind

MAX_NAME, MAX_NOTE, MAX_SPECIES, MAX_CATCH_KG = 80, 2000, 60, 2e6

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")

_Checks = Mapping[str, Callable[[str, Any], Any]]


def checked_entry(entry: Any) -> dict[str, Any]:
    return _checked("an entry", entry, {"catch": _catch, "note": _note, "gear": _given_name})


def checked_mark(mark: Any) -> dict[str, Any]:
    """Only the keys that it has."""
    checks: _Checks = {
        "kind": _kind,
        "name": _name,
        "note": _note,
        "latitude_deg": lambda key, value: round(_number(key, value, -90, 90), 6),
        "longitude_deg": lambda key, value: round(_number(key, value, -180, 180), 6),
        "utc_s": _optional_whole,
        "tow_id": _optional_whole,
    }
    return _checked("a mark", mark, checks)


def _checked(what: str, given: Any, checks: _Checks) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise UserError(f"{what} must be an object with any of: {', '.join(checks)}")
    for key in given:
        if key not in checks:
            raise UserError(f"{what} has no {key[:40]!r}; {suggest(key[:40], checks)}")
    return {key: checks[key](key, value) for key, value in given.items()}


def _catch(key: str, rows: Any) -> list[Catch]:
    if not isinstance(rows, list) or len(rows) > MAX_SPECIES:
        raise UserError(f"{key} must be a list of up to {MAX_SPECIES} species")
    checks: _Checks = {
        "species": _given_name,
        "mass_kg": lambda key, value: _number(key, value, 0, MAX_CATCH_KG),
    }
    checked = [_checked("a catch", row, checks) for row in rows]
    if any(len(row) < len(checks) for row in checked):
        raise UserError("each catch needs its species and its mass_kg")
    return [Catch(species=row["species"], mass_kg=row["mass_kg"]) for row in checked]


def _note(key: str, text: Any, longest: int = MAX_NOTE) -> str:
    if not isinstance(text, str):
        raise UserError(f"{key} must be text")
    text = _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n")).strip()
    if len(text) > longest:
        raise UserError(f"{key} may have up to {longest} characters, and has {len(text)}")
    return str(text)


def _name(key: str, text: Any) -> str:
    return _note(key, text, MAX_NAME).replace("\n", " ")


def _given_name(key: str, text: Any) -> str:
    if not (name := _name(key, text)):
        raise UserError(f"{key} needs a name")
    return name


def _kind(key: str, kind: Any) -> Any:
    if kind not in get_args(MarkKind):
        raise UserError(f"{key} must be one of {', '.join(get_args(MarkKind))}")
    return kind


def _number(key: str, value: Any, low: float, high: float) -> float:
    if type(value) not in (int, float) or not low <= value <= high:
        raise UserError(f"{key} must be a number from {low:.0f} to {high:.0f}")
    return float(value)


def _optional_whole(key: str, value: Any) -> int | None:
    return None if value is None else int(_number(key, value, 0, 1e11))

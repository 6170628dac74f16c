"""What an operator may set, by MQTT's `set/<name>` or from the bridge page."""

import json
import re
from typing import Any

from trawlmon.errors import UserError, suggest
from trawlmon.quantities.logbook import Hazard

SETTINGS = {
    "warp_length_m": "Warp paid out, for a boat with no counter; empty to clear it",
    "target_depth_m": "The depth to give advice for; empty to clear it",
    "acknowledge": "The id of an active alarm, or `all`",
    "gear": "The name of the gear now in use",
    "learning": "`on`, `frozen` or `reset`",
}
RANGES_M = {"warp_length_m": (0.0, 12_000.0), "target_depth_m": (1.0, 5000.0)}

# The service's own command: why nothing is being recorded, or empty when all is well.
RECORDING_FAULT = "recording_fault"
# And the marks near the ship that the net must not meet, as a JSON list of `logbook.Hazard`.
HAZARDS = "hazards"
MOST_HAZARDS = 200
_NAME_SHOWN = 60  # characters
_UTC_S = range(-62_135_596_800, 253_402_300_800)  # the years 1 to 9999

_DECIMAL = re.compile(r"[+-]?([0-9]{1,12}\.?[0-9]{0,17}|\.[0-9]{1,17})")


def require_setting(name: str) -> None:
    """Refuse a name that is not the operator's to set."""
    if name not in SETTINGS:
        raise UserError(f"{name[:40]!r} cannot be set; {suggest(name[:40], SETTINGS)}")


def metres(name: str, text: str) -> float | None:
    """The value of a length setting, or None to clear it."""
    text = text.strip()
    if not text:
        return None
    low, high = RANGES_M[name]
    if not _DECIMAL.fullmatch(text) or not low <= float(text) <= high:
        raise UserError(f"{name} must be a number from {low:g} to {high:g}, not {text[:40]!r}")
    return float(text)


def hazards(text: str) -> list[Hazard]:
    """The list in a `HAZARDS` command, with each name made fit for one line of an alarm."""
    try:
        rows = json.loads(text)
    except (ValueError, RecursionError):
        rows = None
    if not isinstance(rows, list) or len(rows) > MOST_HAZARDS:
        raise UserError(f"{HAZARDS} must be a JSON list of at most {MOST_HAZARDS}")
    return [_hazard(number, row) for number, row in enumerate(rows, 1)]


def _hazard(number: int, row: Any) -> Hazard:
    match row:
        case [int() | float() as north, int() | float() as east, str(name), int() | None as utc_s]:
            is_flag = any(isinstance(each, bool) for each in row)
            if abs(north) <= 90 and abs(east) <= 180 and (utc_s or 0) in _UTC_S and not is_flag:
                name = "".join(c if c.isprintable() else " " for c in name[:_NAME_SHOWN])
                return Hazard(north, east, name.strip(), utc_s)
    raise UserError(f"hazard {number} must be [latitude, longitude, name, UTC seconds or null]")

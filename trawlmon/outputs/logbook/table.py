"""Tow records as CSV or JSON, in SI, written as they come."""

import io
import json
from collections.abc import Iterable, Iterator
from typing import Any

from trawlmon.files.spreadsheets import CsvWriter
from trawlmon.quantities import iso_time
from trawlmon.quantities.logbook import TowRecord

_LEFT_OUT = ("id", "start_utc_s", "end_utc_s", "standard")
COLUMNS = ("start", "end", *(name for name in TowRecord.__annotations__ if name not in _LEFT_OUT))


def csv_lines(records: Iterable[TowRecord]) -> Iterator[str]:
    yield _line(COLUMNS)
    for tow in records:
        cells = _timed(tow) | {
            "ended": str(tow["ended"]).lower(),
            "catch": "; ".join(f"{c['species']}: {c['mass_kg']:.10g} kg" for c in tow["catch"]),
            "alarms": " ".join(f"{name}:{count}" for name, count in tow["alarms"].items()),
            "coverage": " ".join(f"{k}:{v:g}" for k, v in tow["coverage"].items() if v < 1),
            "why": " | ".join(f"{name}: {reason}" for name, reason in tow["why"].items()),
        }
        yield _line(cells[name] for name in COLUMNS)


def json_lines(records: Iterable[TowRecord]) -> Iterator[str]:
    """One list, with a tow on each line."""
    yield "["
    for number, tow in enumerate(records):
        yield ("," if number else "") + "\n" + json.dumps(_timed(tow), ensure_ascii=False)
    yield "\n]\n"


def _timed(tow: TowRecord) -> dict[str, Any]:
    return {"start": iso_time(tow["start_utc_s"]), "end": iso_time(tow["end_utc_s"]), **tow}


def _line(cells: Iterable[object]) -> str:
    CsvWriter(text := io.StringIO()).write(cells)
    return text.getvalue()

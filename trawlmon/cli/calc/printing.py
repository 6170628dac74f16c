"""Results as a readable table in a skipper's units, or as JSON or CSV in SI."""

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from trawlmon.cli.calc.cases import Case, Result, Value
from trawlmon.files.spreadsheets import CsvWriter
from trawlmon.quantities.units import KNOT_MPS, Unit

FINE_KNOTS = Unit("kn", KNOT_MPS, 2)
FINE_RATIO = Unit("", 1.0, 3)


class Output(NamedTuple):
    name: str
    label: str
    unit: Unit = Unit("")
    brief: bool = False  # it has a column when many cases are listed

    def show(self, value: Value) -> str:
        if isinstance(value, bool):
            return "yes" if value else "NO"
        if value is None or isinstance(value, str):
            return "-" if value is None else value
        return f"{value / self.unit.size:z.{self.unit.decimals}f}"


def print_results(
    args: argparse.Namespace,
    outputs: Sequence[Output],
    cases: Sequence[Case],
    results: Sequence[Result],
    *,
    footer: Iterable[str] = (),
) -> None:
    """Print the outputs that any result has. `footer` is for people, and ends the readable form."""
    present = [each for each in outputs if any(each.name in r.values for r in results)]
    present = present or [each for each in outputs if each.brief]
    if args.json:
        objects = [_as_object(present, *pair) for pair in zip(cases, results, strict=True)]
        print_json(objects if args.table or len(objects) > 1 else objects[0])
    elif args.csv or args.table:
        print_csv(present, cases, results)
    else:
        if len(cases) == 1:
            lines = _listed(present, results[0])
        else:
            lines = _tabled([each for each in present if each.brief], cases, results)
            present = [each for each in present if each.brief]
        reasons = (reason for result in results for reason in _reasons(present, result))
        notes = [*(f"Note: {reason}" for reason in dict.fromkeys(reasons)), *footer]
        print(*lines, *(["", *notes] if notes else []), sep="\n")


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False))


def print_csv(outputs: Sequence[Output], cases: Sequence[Case], results: Sequence[Result]) -> None:
    """Each case's own cells, then its results, and a `why` column if any result needs one."""
    whys = ["; ".join(_reasons(outputs, result)) for result in results]
    added = [each.name for each in outputs] + ["why"] * any(whys)
    own = [case.cells or dict[str, Value](case.given) for case in cases]
    writer = CsvWriter(sys.stdout)
    # A column that has a result's name, such as a measured depth, is kept beside that result.
    writer.write([*(f"{name}_given" if name.lower() in added else name for name in own[0]), *added])
    for cells, result, why in zip(own, results, whys, strict=True):
        values = {**result.values, "why": why}
        writer.write([*cells.values(), *(rounded(values.get(name)) for name in added)])


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> list[str]:
    """Rows in columns, set to the right but for those named."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if place in left else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def rounded(value: Value) -> Value:
    return float(f"{value:z.6g}") if isinstance(value, float) else value


def guesses(values: dict[str, float], *sections: str) -> list[str]:
    """A line that names the guessed constants whose keys start so, if there are any."""
    named = [f"{key} = {value:.4g}" for key, value in values.items() if key.startswith(sections)]
    return [f"Guessed: {', '.join(named)}"] if named else []


def _reasons(outputs: Sequence[Output], result: Result) -> list[str]:
    names = ["", *(each.name for each in outputs)]
    return list(dict.fromkeys(result.why[name] for name in names if result.why.get(name)))


def _as_object(outputs: Sequence[Output], case: Case, result: Result) -> dict[str, object]:
    values = {each.name: rounded(result.values.get(each.name)) for each in outputs}
    why = {
        name: reason
        for name, value in values.items()
        if (reason := result.why.get(name) or (result.why.get("") if value is None else ""))
    }
    return {"case": {**case.cells, **case.given}, **values, "why": why}


def _listed(outputs: Sequence[Output], result: Result) -> list[str]:
    rows = [
        (o.label, o.show(result.values[o.name]), o.unit.symbol, result.remarks.get(o.name, ""))
        for o in outputs
    ]
    return aligned(rows, left=(0, 2, 3))


def _tabled(
    outputs: Sequence[Output], cases: Sequence[Case], results: Sequence[Result]
) -> list[str]:
    varied = [name for name in cases[0].given if len({case.given[name] for case in cases}) > 1]
    rows = [
        [*varied, *(each.label for each in outputs)],
        [*[""] * len(varied), *(each.unit.symbol for each in outputs)],
    ]
    for case, result in zip(cases, results, strict=True):
        given = (case.given[name] for name in varied)
        rows.append(
            [value if isinstance(value, str) else f"{value:g}" for value in given]
            + [each.show(result.values.get(each.name)) for each in outputs]
        )
    return aligned(rows)

"""What the sections share: the printed tables, and Markdown."""

import csv
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
REFERENCE = ROOT / "tests" / "reference"


def reference(name, leave_out=""):
    """The rows of a reference table, as numbers, with None for an empty cell."""
    with (REFERENCE / name).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        {key: float(cell) if cell else None for key, cell in row.items() if key != leave_out}
        for row in rows
    ]


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def off(computed, printed):
    return f"{(computed / printed - 1) * 100:+z.1f} %"

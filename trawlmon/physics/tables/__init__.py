"""Published coefficients, as printed. The module that reads a table names its source."""

import csv
from pathlib import Path


def read_rows(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

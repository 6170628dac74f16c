"""CSV as spreadsheets save it, and CSV that is safe to open in one."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

from trawlmon.errors import UserError
from trawlmon.files.text import read_text

MAX_FILE_BYTES = 20_000_000
_HEADER_WITHIN_ROWS = 50
_SUMMARIES = {"total", "totals", "grand_total", "subtotal", "sum", "mean", "average"}

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+")
# 1,200 is twelve hundred in one country and one and a fifth in the next.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")


@dataclass(frozen=True)
class Row:
    """One row under the header. Columns go by their plain names, as `warp_length_m`."""

    where: str  # the file and the row's number in a spreadsheet, for messages
    line: int
    cells: tuple[str, ...]  # one for each heading
    _places: dict[str, int] = field(repr=False)
    _decimal_mark: str = field(repr=False)  # empty if the file does not show which

    def text(self, column: str) -> str:
        """The cell; empty if the table has no such column."""
        return self.cells[self._places[column]] if column in self._places else ""

    def number(self, column: str, low: float = -math.inf, high: float = math.inf) -> float:
        """The cell as a number from `low` to `high`, or a UserError that names row and cause."""
        value = self.optional_number(column, low, high)
        if value is None:
            raise self.error(f"{column} is empty")
        return value

    def optional_number(
        self, column: str, low: float = -math.inf, high: float = math.inf
    ) -> float | None:
        """As `number`, but None for an empty cell or an absent column."""
        if not (text := self.text(column)):
            return None
        if (doubt := _AMBIGUOUS.fullmatch(text)) and doubt[1] != self._decimal_mark:
            raise self.error(
                f"{column} is {text!r}, and {doubt[1]!r} may mark thousands or decimals; "
                "save the numbers without thousands separators"
            )
        plain = _plain_number(text)
        if plain is None or not math.isfinite(value := float(plain)):
            raise self.error(f"{column} is {text[:40]!r}; expected a number")
        if not low <= value <= high:
            expected = f"from {low:g} to {high:g}" if high < math.inf else f"at least {low:g}"
            raise self.error(f"{column} is {value:g}; it must be {expected}")
        return value

    def error(self, problem: str) -> UserError:
        return UserError(f"{self.where}: {problem}")


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]  # as written
    columns: tuple[str, ...]  # their plain names
    rows: tuple[Row, ...]


def read_table(path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> Table:
    """Read a table that has all the `required` columns and at least one row.

    The encoding, the separator and the decimal mark are found from the file. Titles above the
    header, empty rows and `#` comments are passed over, and headings match in any letter case.
    """
    text = read_text(path, MAX_FILE_BYTES)
    known = {*required, *optional}
    separator, header_line, headings = _find_header(text, known)
    columns = tuple(map(column_name, headings))
    if not known.intersection(columns):
        expected = (
            f"the columns {', '.join(required)}" if required else f"some of {', '.join(optional)}"
        )
        raise UserError(f"{path}: no header row found; expected {expected}")
    for name in sorted(known):
        if columns.count(name) > 1:
            raise UserError(f"{path}: row {header_line}: the column {name} is there twice")
    if absent := [name for name in required if name not in columns]:
        raise UserError(
            f"{path}: row {header_line}: no column {', '.join(absent)}; found {', '.join(headings)}"
        )

    body = []
    for line, cells in _records(path, text, separator, header_line):
        if len(cells) > len(headings):
            hint = "; is a decimal comma splitting a number?" if separator == "," else ""
            raise UserError(
                f"{path}: row {line}: {len(cells)} cells under {len(headings)} headings{hint}"
            )
        if (label := column_name(next(filter(None, cells)))) in _SUMMARIES:
            raise UserError(f"{path}: row {line}: remove the row {label!r}; it would count as data")
        if tuple(map(column_name, cells)) != columns:  # joined files repeat their header
            body.append((line, (*cells, *[""] * (len(headings) - len(cells)))))
    if not body:
        raise UserError(f"{path}: no rows under the header")
    places = {name: place for place, name in enumerate(columns)}
    numbers = (cells[places[name]] for _, cells in body for name in known.intersection(places))
    mark = _decimal_mark(numbers, separator)
    rows = (Row(f"{path}: row {line}", line, cells, places, mark) for line, cells in body)
    return Table(tuple(headings), columns, tuple(rows))


def column_name(heading: str) -> str:
    """A heading's plain name: `Warp length (m)` is `warp_length_m`."""
    return re.sub(r"[\W_]+", "_", heading.lower()).strip("_")


def as_text(text: str) -> str:
    """The text, with an apostrophe in front if a spreadsheet would run it as a formula."""
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky and not _NUMBER.fullmatch(text) else text


class CsvWriter:
    """Writes rows in which None is an empty cell and text stays text."""

    def __init__(self, stream: TextIO) -> None:
        self._writer = csv.writer(stream, lineterminator="\n")

    def write(self, cells: Iterable[object]) -> None:
        # The csv module would leave a bare carriage return unquoted, and it would start a row.
        self._writer.writerow(
            [as_text(c.replace("\r", "\n")) if isinstance(c, str) else c for c in cells]
        )


def _find_header(text: str, known: set[str]) -> tuple[str, int, list[str]]:
    """The separator, number and cells of the first row that names the most known columns."""
    best: tuple[str, int, list[str]] = (",", 1, [])
    most = 0
    for separator in ",;\t|":
        records = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            for line, record in zip(range(1, _HEADER_WITHIN_ROWS + 1), records, strict=False):
                cells = _trimmed(record)
                if (named := len(known.intersection(map(column_name, cells)))) > most:
                    best, most = (separator, line, cells), named
        except csv.Error:
            continue
    return best


def _records(path: Path, text: str, separator: str, after: int) -> list[tuple[int, list[str]]]:
    stream = io.StringIO(text)
    titles = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    for _ in range(after):
        next(titles)
    # Strict from here on, since a stray quote would swallow the rows after it.
    records = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    found = []
    line = after
    try:
        for line, record in enumerate(records, after + 1):
            cells = _trimmed(record)
            is_comment = len(cells) == 1 and cells[0].startswith("#")
            if cells and not is_comment:
                found.append((line, cells))
    except csv.Error as error:
        raise UserError(f"{path}: row {line + 1}: a misplaced quote: {error}") from None
    return found


def _trimmed(record: list[str]) -> list[str]:
    cells = [cell.replace("\ufeff", "").replace("\u200b", "").strip() for cell in record]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _decimal_mark(cells: Iterable[str], separator: str) -> str:
    marks = {
        match[1]
        for cell in cells
        if (match := _DECIMAL.fullmatch(cell)) and not _AMBIGUOUS.fullmatch(cell)
    }
    if not marks:
        return "," if separator == ";" else "."
    return marks.pop() if len(marks) == 1 else ""


def _plain_number(text: str) -> str | None:
    text = re.sub(r"\s", " ", text).replace("−", "-")
    if (grouped := _GROUPED.fullmatch(text)) and not _AMBIGUOUS.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    return text if _NUMBER.fullmatch(text) else None

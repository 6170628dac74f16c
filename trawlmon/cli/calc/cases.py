"""The cases to work out, from flags or from the rows of a table, and their results."""

import argparse
import difflib
import itertools
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from trawlmon.config import Config
from trawlmon.config.calibration import load_calibration
from trawlmon.errors import UserError, suggest
from trawlmon.files.spreadsheets import Row, read_table
from trawlmon.monitor.learning import Knowledge
from trawlmon.physics.checks import NoSolutionError, OutOfRangeError
from trawlmon.ship import Ship

TABLE_HELP = "a case in each row, under the flags' names; prints it with the results added"
_MAX_CASES = 100_000

T = TypeVar("T")
Value = float | str | bool | None


@dataclass(frozen=True)
class Context:
    """The ship that the cases are for."""

    config: Config
    ship: Ship
    knowledge: Knowledge
    source: str

    @classmethod
    def load(cls, config: Config, path: Path | None, calibration: Path | None) -> "Context":
        learnt = load_calibration(calibration, config) if calibration else None
        return cls(config, Ship.from_config(config), Knowledge(config, learnt), str(path or ""))

    def lacks(self, what: str, needs: str) -> UserError:
        if self.source:
            return UserError(f"{self.source}: {what} {needs}")
        return UserError(f"{what} {needs}; give a config with --config")


class Input(NamedTuple):
    """A flag, and the column of the same name."""

    name: str
    help: str
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()  # if it takes a name and not a number

    def read(self, text: str) -> float | str:
        if self.choices:
            if (name := text.strip().lower()) not in self.choices:
                raise UserError(f"{self.name} is {text[:40]!r}; {suggest(name, self.choices)}")
            return name
        try:
            number = float(text)
        except ValueError:
            raise UserError(f"{flag(self.name)} is {text[:40]!r}; expected a number") from None
        if not self.low <= number <= self.high:
            raise UserError(
                f"{flag(self.name)} is {number:g}; it must be from {self.low:g} to {self.high:g}"
            )
        return number


@dataclass(frozen=True)
class Case:
    given: dict[str, float | str]
    where: str = ""  # the table's row, for messages
    cells: dict[str, Value] = field(default_factory=dict)  # that row, to print again

    def get(self, name: str, unit: float = 1.0) -> float | None:
        """A number times its unit's size, if it was given."""
        return float(self.given[name]) * unit if name in self.given else None

    def need(self, name: str, unit: float = 1.0) -> float:
        if (value := self.get(name, unit)) is None:
            raise self.missing(name)
        return value

    def either(self, *names: str) -> str | None:
        """Which of several ways to give one thing was used."""
        used = [name for name in names if name in self.given]
        if len(used) > 1:
            raise UserError(f"give {self.spelt(used[0])} or {self.spelt(used[1])}, not both")
        return used[0] if used else None

    def missing(self, *names: str) -> UserError:
        return UserError(f"{' or '.join(map(self.spelt, names))} is needed")

    def spelt(self, name: str) -> str:
        return name if self.where else flag(name)


@dataclass
class Result:
    values: dict[str, Value] = field(default_factory=dict)
    why: dict[str, str] = field(default_factory=dict)  # for a null, or a value to doubt
    remarks: dict[str, str] = field(default_factory=dict)  # beside a value, for people only

    def attempt(self, name: str, work: Callable[[], T]) -> T | None:
        """Set a value that may have no answer, with the reason in its place."""
        answer: Any = None
        try:
            answer = work()
        except NoSolutionError as error:
            self.why[name] = str(error)
        self.values[name] = answer
        return answer  # type: ignore[no-any-return]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_inputs(parser: argparse.ArgumentParser, inputs: Sequence[Input]) -> None:
    group = parser.add_argument_group("the case", "Several values give every combination.")
    for each in inputs:
        about = each.help.replace("%", "%%")
        metavar = "NAME" if each.choices else "X"
        group.add_argument(flag(each.name), nargs="+", metavar=metavar, help=about)


def flag_cases(args: argparse.Namespace, inputs: Sequence[Input]) -> list[Case]:
    lists = {
        each.name: [each.read(text) for text in texts]
        for each in inputs
        if (texts := getattr(args, each.name))
    }
    if math.prod(map(len, lists.values())) > _MAX_CASES:
        raise UserError(f"the flags make more than {_MAX_CASES} cases")
    return [
        Case(dict(zip(lists, each, strict=True))) for each in itertools.product(*lists.values())
    ]


def read_cases(args: argparse.Namespace, inputs: Sequence[Input]) -> list[Case]:
    """The table's rows, with flags filling what a row leaves out; else the flags' own cases."""
    cases = flag_cases(args, inputs)
    if not args.table:
        return cases
    if len(cases) > 1:
        raise UserError("with --table, each flag takes one value")
    known = {each.name: each for each in inputs}
    table = read_table(args.table, (), list(known))
    warn_of_misspelt(args.table, table.columns, list(known))
    names: list[str] = []
    for heading, column in zip(table.headings, table.columns, strict=True):
        name = column if column in known else heading
        while name in names:
            name += "_"
        names.append(name)

    def case(row: Row) -> Case:
        read = {name: _cell(row, known[name]) for name in table.columns if name in known}
        given = {name: value for name, value in read.items() if value is not None}
        cells = dict[str, Value](zip(names, row.cells, strict=True))
        for name, value in given.items():
            # A plain number is kept as it was written, and a local form is made plain.
            if not row.text(name).replace(".", "", 1).isdecimal():
                cells[name] = value if isinstance(value, str) else f"{value:.12g}"
        return Case(cases[0].given | given, row.where, cells)

    return [case(row) for row in table.rows]


def warn_of_misspelt(path: Path, columns: Sequence[str], known: Sequence[str]) -> None:
    unused = [name for name in known if name not in columns]
    for column in columns:
        if column not in known and (near := difflib.get_close_matches(column, unused, 1, 0.85)):
            print(f"{path}: the column {column} is not used; is it {near[0]}?", file=sys.stderr)


def solve_all(cases: Sequence[Case], solve: Callable[[Case], Result]) -> list[Result]:
    """Among many cases, one without an answer is null with the reason. Alone, it is an error."""
    results = []
    for case in cases:
        with explained(case.where):
            try:
                results.append(solve(case))
            except NoSolutionError as error:
                if len(cases) == 1 and not case.where:
                    raise
                results.append(Result(why={"": str(error)}))
    return results


@contextmanager
def explained(where: str = "") -> Iterator[None]:
    """Make the physics' errors the user's, and name the row."""
    try:
        yield
    except (OutOfRangeError, NoSolutionError, UserError) as error:
        raise UserError(f"{where}: {error}" if where else str(error)) from None


def _cell(row: Row, column: Input) -> float | str | None:
    if not column.choices:
        return row.optional_number(column.name, column.low, column.high)
    with explained(row.where):
        return column.read(text) if (text := row.text(column.name)) else None

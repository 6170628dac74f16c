"""Trial runs from a CSV, in the units of an engine-room log."""

import sys
from pathlib import Path

from trawlmon.cli.calc.cases import Context, explained, warn_of_misspelt
from trawlmon.errors import UserError
from trawlmon.files.spreadsheets import Row, read_table
from trawlmon.physics.pitch_trials import Run
from trawlmon.physics.propeller import pitch_ratio_of
from trawlmon.quantities.units import HOUR_S, KGF_N, KNOT_MPS, METRIC_HORSEPOWER_W

KGF_CM2_PA, BAR_PA = KGF_N * 1e4, 1e5

# For each reading, the columns that can give it: the unit's size, and the highest value believed.
_READINGS: dict[str, dict[str, tuple[float, float]]] = {
    "power_w": {
        f"{kind}power_{unit}": (size, 100_000)
        for kind in ("brake_", "", "indicated_")
        for unit, size in (("kw", 1000.0), ("ps", METRIC_HORSEPOWER_W))
    },
    **{
        f"{name}_pa": {f"{name}_bar": (BAR_PA, high), f"{name}_kgf_cm2": (KGF_CM2_PA, high)}
        for name, high in (("mean_pressure", 50), ("boost", 10), ("max_pressure", 400))
    },
    "turbo_rpm": {"turbo_rpm": (1, 300_000)},
    "exhaust_c": {"exhaust_c": (1, 1000)},
    "turbine_inlet_c": {"turbine_inlet_c": (1, 1000)},
}
_PITCHES, _RPMS, _FUELS = (
    ("pitch_deg", "pitch_pct"),
    ("rpm", "engine_rpm"),
    ("fuel_kg_h", "fuel_l_h"),
)
_SPECIFIC_FUEL = "specific_fuel_g_psh"
_COLUMNS = (*_PITCHES, *_RPMS, *_FUELS, *(c for each in _READINGS.values() for c in each))


def read_runs(path: Path, context: Context) -> tuple[list[Run], str]:
    """The runs, and the name of the column that gives their pitch."""
    table = read_table(path, ["speed_kn"], [*_COLUMNS, _SPECIFIC_FUEL])
    warn_of_misspelt(path, table.columns, _COLUMNS)

    def first(names: tuple[str, ...]) -> str:
        for name in names:
            if name in table.columns:
                return name
        raise UserError(
            f"{path}: no column {' or '.join(names)}; found {', '.join(table.headings)}"
        )

    pitch, rpm, fuel = first(_PITCHES), first(_RPMS), first(_FUELS)
    fuel_kg = context.ship.fuel_density_kg_m3 / 1000 if fuel == "fuel_l_h" else 1.0
    runs = []
    for row in table.rows:
        setting = row.number(pitch, 1, 45 if pitch == "pitch_deg" else 120)
        figures = (
            row.number(rpm, 10, 6000),
            row.number("speed_kn", 0.5, 25) * KNOT_MPS,
            row.number(fuel, 0.1, 20_000) * fuel_kg / HOUR_S,
            _readings(row),
        )
        with explained(row.where):
            runs.append(Run(setting, _pitch_m(context, pitch, setting), *figures))
        _warn_of_misprint(row, runs[-1])
    return runs, pitch


def _pitch_m(context: Context, column: str, setting: float) -> float:
    """The true pitch if the config has the propeller, and else one in proportion to it."""
    given, propulsion = context.config.propeller, context.ship.propulsion
    diameter_m, zero_deg = (given.diameter_m, given.zero_pitch_deg) if given else (1.0, 0.0)
    if column == "pitch_deg":
        return diameter_m * pitch_ratio_of(setting, zero_deg)
    return diameter_m * (propulsion.full_pitch_ratio if propulsion else 1.0) * setting / 100


def _readings(row: Row) -> dict[str, float]:
    found: dict[str, float] = {}
    for name, columns in _READINGS.items():
        for column, (size, high) in columns.items():
            if (value := row.optional_number(column, 0, high)) is not None:
                found.setdefault(name, value * size)
    return found


def _warn_of_misprint(row: Row, run: Run) -> None:
    specific = row.optional_number(_SPECIFIC_FUEL, 0)
    if specific and "power_w" in run.readings:
        expected_kg_h = specific * run.readings["power_w"] / METRIC_HORSEPOWER_W / 1000
        if abs(run.fuel_kg_s * HOUR_S / expected_kg_h - 1) > 0.03:
            print(
                f"{row.where}: the fuel is {run.fuel_kg_s * HOUR_S:.2f} kg/h, but power × "
                f"specific consumption gives {expected_kg_h:.2f}",
                file=sys.stderr,
            )

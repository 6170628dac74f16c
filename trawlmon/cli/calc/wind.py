"""Wind forces on the ship, from the model tests of Tsuji and others.

With no config, or no size in it, the ship is the model at its own size. With no angle, it lists
every 15 degrees.

examples:
  trawlmon calc wind --config vessel.toml --wind-kn 30 --wind-angle-deg 40
  trawlmon calc wind --config vessel.toml --true-wind-kn 30 --speed-kn 4 --plot wind.png
  trawlmon calc wind --model tuna-boat drift-netter-a --wind-mps 20 --wind-angle-deg 90
"""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from trawlmon.cli.calc import weather
from trawlmon.cli.calc.cases import TABLE_HELP as TABLE_HELP
from trawlmon.cli.calc.cases import Case, Context, Input, Result, add_inputs, read_cases, solve_all
from trawlmon.cli.calc.printing import FINE_RATIO, Output, guesses, print_results
from trawlmon.cli.plots import MAX_LINES, chart, steps
from trawlmon.physics.constants import AIR_KG_M3
from trawlmon.physics.wind import Windage, wind_model, wind_models
from trawlmon.quantities.units import DEGREES, KNOT_MPS, KNOTS, TONNE_FORCE_N, TONNES, Unit

_MODELS = tuple(wind_models())
_INPUTS = (
    Input("model", f"in place of the config's: {', '.join(_MODELS)}", choices=_MODELS),
    Input("front_area_m2", "in place of the config's", 1, 5000),
    Input("side_area_m2", "in place of the config's", 1, 20_000),
    Input("air_density_kg_m3", f"{AIR_KG_M3} if not given", 0.9, 1.7),
    Input("speed_kn", "the ship's speed, which a true wind needs", 0, 40),
    *weather.INPUTS,
)
_OUTPUTS = (
    Output("wind_force_n", "Holding her back", TONNES, brief=True),
    Output("wind_side_force_n", "Pushing to port", TONNES, brief=True),
    Output("wind_yaw_moment_nm", "Turning to port", Unit("t·m", TONNE_FORCE_N, 2), brief=True),
    Output("wind_apparent_speed_mps", "Apparent wind", KNOTS),
    Output("wind_apparent_angle_deg", "Apparent angle", DEGREES),
    Output("c_x", "C_X", FINE_RATIO, brief=True),
    Output("c_y", "C_Y", FINE_RATIO, brief=True),
    Output("c_m", "C_M", FINE_RATIO, brief=True),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser, _INPUTS)


def run(args: argparse.Namespace, context: Context) -> None:
    if not (args.table or args.wind_angle_deg):
        args.wind_angle_deg = [str(angle) for angle in range(0, 181, 15)]
    cases = read_cases(args, _INPUTS)
    results = solve_all(cases, partial(_solve, context))
    if args.plot:
        _plot(args.plot, context, cases)
    given = [f"wind.{name}" for name in cases[0].given]
    guessed = {key: value for key, value in context.ship.guessed.items() if key not in given}
    footer = guesses(guessed, "wind.")
    if not context.ship.windage:
        footer = ["The config gives no size, so what is not given is the model's own."]
    print_results(args, _OUTPUTS, cases, results, footer=footer)


def _solve(context: Context, case: Case) -> Result:
    model = wind_model(str(case.given.get("model", context.config.wind.model)))
    size = context.ship.windage or model
    windage = Windage(
        model,
        case.get("front_area_m2") or size.front_area_m2,
        case.get("side_area_m2") or size.side_area_m2,
        size.length_m,
    )
    if not (name := case.either(*weather.SPEEDS)):
        raise case.missing(*weather.SPEEDS)
    case.need("wind_angle_deg")
    ship_mps = case.need("speed_kn", KNOT_MPS) if name == "true_wind_kn" else 0.0
    speed_mps, angle_deg = weather.apparent(weather.true_wind_of(case, ship_mps), ship_mps)
    force = windage.force(speed_mps, angle_deg, case.get("air_density_kg_m3") or AIR_KG_M3)
    # Rounding leaves a trace of side force in a wind from dead ahead or astern.
    values = (round(x, 9) for x in (*force, speed_mps, angle_deg, *model.coefficients(angle_deg)))
    return Result(dict(zip((each.name for each in _OUTPUTS), values, strict=True)))


def _plot(path: Path, context: Context, cases: list[Case]) -> None:
    across = "Wind angle from the bow, °"
    panels = [(across, f"{each.label}, {each.unit.symbol}") for each in _OUTPUTS[:3]]
    lines = {
        ", ".join(
            value if isinstance(value, str) else f"{name} = {value:g}"
            for name, value in case.given.items()
            if name != "wind_angle_deg"
        ): case
        for case in cases
    }
    angles = steps(0, 180, 180)
    with chart(path, "Wind forces in a wind from starboard", *panels) as axes:
        for label, case in list(lines.items())[:MAX_LINES]:
            turned = (replace(case, given=case.given | {"wind_angle_deg": a}) for a in angles)
            values = [_solve(context, each).values for each in turned]
            for panel, output in zip(axes, _OUTPUTS, strict=False):
                line = [float(each[output.name] or 0) / output.unit.size for each in values]
                panel.plot(angles, line, label=label if panel is axes[1] else None)
                panel.set_xticks(range(0, 181, 30))

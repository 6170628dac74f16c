"""Learn the ship and the gear from a journal, from logs, or from a logbook.

A logbook is a CSV file of at least three midwater hauls, with the columns warp_length_m, speed_kn
and net_depth_m. Recordings need steady towing with gauges or a net sensor, or steady free running.
`run`, `replay` and `calc` take the result as --calibration.

examples:
  trawlmon calibrate hauls.csv --config vessel.toml --output calibration.toml --plot fit.png
  trawlmon calibrate journal.sqlite --config vessel.toml --output calibration.toml
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import covariance, fmean

from trawlmon.cli.arguments import add_config
from trawlmon.cli.plots import chart, check_plot_path, steps
from trawlmon.cli.progress import progress_bar
from trawlmon.cli.saving import saving
from trawlmon.config import load_config
from trawlmon.errors import UserError
from trawlmon.files.text import read_head
from trawlmon.monitor.learning import Knowledge, logbook
from trawlmon.monitor.learning.gear_model import GearModel
from trawlmon.monitor.learning.logbook import Check, Haul
from trawlmon.monitor.learning.wording import describe
from trawlmon.physics.checks import NoSolutionError
from trawlmon.quantities import BAND_SDS
from trawlmon.quantities.units import KNOTS
from trawlmon.service.calibrating import LOGBOOK_COLUMNS, learn_from_recording, read_logbook
from trawlmon.service.replay import recorded_events

_NOTHING_LEARNT = (
    "nothing could be learnt. It takes 200 s of straight towing clear of the seabed, with warp "
    "length, speed, and gauges, a net sensor or [propeller]; or 200 s of free running with "
    "[propeller]. `trawlmon replay` shows which values are missing, and why"
)
_MOST_NAMED = 10
_ONE_SETTING = 1.15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="journals or logs, and logbooks")
    add_config(parser)
    add("--output", required=True, metavar="CAL.toml", help="where to save what is learnt")
    add("--gear", metavar="NAME", help="the gear that was in use, if not the config's [gear]")
    add("--plot", type=Path, metavar="FILE", help="draw the fit, as .png, .svg or .pdf")


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config)
    if args.plot:
        check_plot_path(args.plot)
    knowledge, checks = Knowledge(config), list[Check]()
    if args.gear:
        knowledge.change_gear(args.gear)
    logbooks = [name for name in args.inputs if _is_logbook(name)]
    if recordings := [name for name in args.inputs if name not in logbooks]:
        with progress_bar(shares_stdout=False) as progress:
            events = recorded_events(recordings, config, progress)
            knowledge, checks = learn_from_recording(events, config, args.gear)
    if logbooks:
        checks += _learn_from_logbooks(logbooks, knowledge)
    if not (lines := describe(knowledge)):
        raise UserError(f"{', '.join(recordings)}: {_NOTHING_LEARNT}")

    with saving(args.output, [*args.inputs, args.config]) as file:
        file.write(knowledge.saved().to_toml().encode())
    report = sys.stderr if args.output == "-" else sys.stdout
    print(*lines, *_verdict(checks), sep="\n", file=report)
    if args.plot:
        if not checks:
            raise UserError("--plot: the calibration is written, but it rests on no net depths")
        _plot(args.plot, knowledge.gear, checks)
    return 0


def _is_logbook(name: str) -> bool:
    if name.lower().endswith((".csv", ".tsv")):
        return True
    return name != "-" and LOGBOOK_COLUMNS[0] in read_head(Path(name)).lower()


def _learn_from_logbooks(names: Sequence[str], knowledge: Knowledge) -> list[Check]:
    model = knowledge.gear
    if model.gear.on_bottom:
        raise UserError(
            f"{names[0]}: a bottom trawl's depth is the seabed's, so a logbook says nothing of its "
            'weight or drag; if these hauls flew free, set gear.type = "midwater"'
        )
    hauls, skipped = list[Haul](), list[str]()
    for name in names:
        good, bad = read_logbook(Path(name))
        hauls, skipped = hauls + good, skipped + bad
    for problem in skipped[:_MOST_NAMED]:
        print(f"trawlmon: skipped {problem}", file=sys.stderr)
    if len(skipped) > _MOST_NAMED:
        print(f"trawlmon: skipped {len(skipped) - _MOST_NAMED} more rows", file=sys.stderr)
    where = ", ".join(names)
    if len(hauls) < logbook.FEWEST_HAULS:
        needed = logbook.FEWEST_HAULS
        raise UserError(f"{where}: too few hauls: {len(hauls)} usable, and a fit needs {needed}")
    # A haul that was entered twice is no second witness, to the fit or to the check.
    hauls = list(dict.fromkeys(hauls))
    if len(hauls) == 1:
        raise UserError(f"{where}: all the hauls are the same; add some with other warp lengths")
    try:
        checks = logbook.left_out(model, hauls)
        knowledge.gears[knowledge.gear_name] = logbook.fitted(model, hauls)
    except NoSolutionError as error:
        raise UserError(f"{where}: {error}; check their units") from None
    return checks


def _verdict(checks: Sequence[Check]) -> list[str]:
    if not checks:
        return ["There were no net depths to learn from or to check against."]
    misses_m = [abs(check.predicted_m - check.haul.depth_m) for check in checks]
    held = sum(miss <= BAND_SDS * check.sd_m for miss, check in zip(misses_m, checks, strict=True))
    lines = [
        f"On {len(checks)} hauls, each left out of the fit that predicts it:",
        f"  mean error {fmean(misses_m):.1f} m, worst {max(misses_m):.1f} m; "
        f"the 90 % band holds {held}",
    ]
    lengths_m, speeds_mps, depths_m = zip(*(check.haul for check in checks), strict=True)
    if len(checks) > 1 and covariance(lengths_m, depths_m) < 0:
        lines.append("These hauls are shallower with more warp, which no gear is: check them.")
    for what, values in (("warp length", lengths_m), ("speed", speeds_mps)):
        if max(values) < _ONE_SETTING * min(values):
            lines.append(f"The {what} hardly varies, so its effect is assumed and not learnt.")
    return lines


def _plot(path: Path, model: GearModel, checks: Sequence[Check]) -> None:
    lengths_m, speeds_mps, depths_m = zip(*(check.haul for check in checks), strict=True)
    speed_mps, along_m = fmean(speeds_mps), steps(0.7 * min(lengths_m), 1.15 * max(lengths_m))
    curve = [model.predict(length_m, speed_mps) for length_m in along_m]
    panels = ("Warp length, m", "Net depth, m"), ("Measured depth, m", "Predicted without it, m")
    with chart(path, f"Calibration of the gear {model.gear.name!r}", *panels) as (fit, check):
        fit.fill_between(
            along_m,
            [max(point.depth_m - BAND_SDS * point.sd_m, 0) for point in curve],
            [point.depth_m + BAND_SDS * point.sd_m for point in curve],
            alpha=0.2,
            label="90 % band",
        )
        fit.plot(along_m, [p.depth_m for p in curve], label=f"Fit at {KNOTS.show(speed_mps)}")
        fit.plot(lengths_m, depths_m, "ko", markersize=4, label="Hauls, at their own speeds")
        fit.invert_yaxis()
        bands_m = [BAND_SDS * each.sd_m for each in checks]
        predicted_m = [each.predicted_m for each in checks]
        check.errorbar(depths_m, predicted_m, bands_m, fmt="o", markersize=4, elinewidth=0.6)
        check.axline((0, 0), slope=1, color="grey", label="No error")
        check.set(xlim=(0, None), ylim=(0, None))

"""Hikasa and Matsushita's runs, by their own curves and by the fairing used for any ship."""

from benchmarks.validation.page import REFERENCE, table
from trawlmon.cli.calc.cases import Context
from trawlmon.cli.calc.trials import read_runs
from trawlmon.cli.plots import chart, steps
from trawlmon.config import load_config
from trawlmon.physics.pitch_trials import Factors, at_speed, choose, correct, fair
from trawlmon.physics.propeller import pitch_ratio_of
from trawlmon.quantities.units import HOUR_S, KNOT_MPS, METRIC_HORSEPOWER_W

SPEED_MPS = 3.55 * KNOT_MPS
# Rpm, indicated PS and kg/h at that speed.
EXPECTED = {12: (288.6, 520, 75.9), 15: (254.7, 457, 68.6), 16: (233.6, 401, 60.7), 17: (208.9,)}


def by_papers_curves(angle_deg):
    """Rpm, PS and kg/h from equations (4), (6) and (8), which are in knots, PS and kg/h."""
    factors = Factors(
        ((angle_deg - 15.25) ** 2 / 4750 + 0.01341) * KNOT_MPS,
        (0.0023 * (19.75 - angle_deg) ** 3.4 + 2.013) * 1e-5 * METRIC_HORSEPOWER_W,
        (0.06 * (17 - angle_deg) + 6.55) * METRIC_HORSEPOWER_W * HOUR_S,
    )
    return _in_papers_units(*at_speed(factors, 2.1 * pitch_ratio_of(angle_deg, 2.33), SPEED_MPS))


def figures(run):
    return _in_papers_units(run.rpm, run.readings["power_w"], run.fuel_kg_s)


def trials():
    """The runs and the engine."""
    context = Context.load(load_config(REFERENCE / "tenyo-maru.toml"), None, None)
    return read_runs(REFERENCE / "pitch-trials.csv", context)[0], context.ship.engine


def section(images):
    runs, engine = trials()
    verdicts = choose(fair(runs, SPEED_MPS), engine)
    rows = [
        [
            f"{run.pitch:g}°",
            _shown(by_papers_curves(run.pitch)),
            _shown(figures(run)),
            ", ".join(rejected) or f"rank {rank}",
        ]
        for run, rejected, rank in verdicts
    ]
    first, second = sorted((each for each in verdicts if each.rank), key=lambda v: v.rank)[:2]
    _plot(images / "validation-pitch.png", runs, [each.run for each in verdicts], engine)
    return f"""## Pitch: Hikasa and Matsushita (1977)

Eight **real** runs, corrected to 3.55 kn, as rpm / indicated PS / kg of fuel an hour. The paper
draws its own curves through its runs, equations (4), (6) and (8). `calc pitch` must serve any
ship, so it fairs the runs by least squares.

{table(["Pitch", "By the paper's curves", "By `calc pitch`", "Verdict"], rows)}

The code's choice is {first.run.pitch:g}°, then {second.run.pitch:g}°; the paper's is 15° to 16°.
At 17° the paper's curve is just inside the barred range of 170 to 210 rpm and the fairing is just
outside it, so it is the margin that rejects it. One misprinted fuel figure is corrected, from 76.36
to 67.36.

![Rpm and fuel against pitch](images/validation-pitch.png)
"""


def _in_papers_units(rpm, power_w, fuel_kg_s):
    return rpm, power_w / METRIC_HORSEPOWER_W, fuel_kg_s * HOUR_S


def _shown(values):
    return "{:.1f} / {:.0f} / {:.1f}".format(*values)


def _plot(path, runs, faired, engine):
    angles = steps(12, 17)
    corrected = [correct(run, SPEED_MPS) for run in runs]
    panels = ("Pitch, °", "Engine, rpm"), ("Pitch, °", "Fuel, kg/h")
    with chart(path, "Tenyo Maru at 3.55 kn", *panels) as axes:
        for panel, which in zip(axes, (0, 2), strict=True):
            panel.plot(
                angles, [by_papers_curves(a)[which] for a in angles], label="the paper's curve"
            )
            for each, style, label in ((faired, "s", "calc pitch"), (corrected, "k.", "each run")):
                ys = [figures(run)[which] for run in each]
                panel.plot([run.pitch for run in each], ys, style, label=label)
        axes[0].axhspan(*engine.barred_rpm, color="C3", alpha=0.15, label="barred range")

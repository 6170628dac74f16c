"""Go's Table 2, with each GZ curve rebuilt from its key figures."""

from benchmarks.validation.page import off, reference, table
from trawlmon.cli.plots import chart
from trawlmon.physics import Condition, GzCurve, kato
from trawlmon.physics.stability import roll_period, roll_to_windward

CASES = reference("stability-cases.csv")
_STEPS = (
    ("K_p", "k_p", "windage_ratio"),
    ("R_c", "r_c", "required_work_ratio"),
    ("r", "r", "slope_factor"),
    ("L_s, m", "l_s_m", "steady_lever_m"),
    ("Θ, °", "wave_slope_deg", "wave_slope_deg"),
    ("θ_s, °", "theta_s_deg", "steady_heel_deg"),
    ("θ_0, °", "theta_0_deg", "windward_roll_deg"),
)


def condition(case):
    gz = GzCurve.from_key_figures(
        case["gm_m"], case["gz_max_m"], case["theta_max_deg"], case["vanishing_deg"]
    )
    return Condition(
        case["displacement_t"] * 1000,
        case["beam_m"],
        case["draft_m"],
        case["kg_m"],
        gz,
        case["wind_area_m2"],
        case["wind_lever_m"],
        case["height_coefficient"],
        case["roll_period_s"] / roll_period(case["gm_m"], case["beam_m"], 1.0),
    )


def windward_from_printed(case):
    """θ_0 from the table's own r, Θ and θ_s, which leaves the rebuilt curve out."""
    wide, range_deg = case["beam_m"] / case["draft_m"], case["theta_max_deg"] - case["theta_s_deg"]
    return roll_to_windward(case["r"], case["wave_slope_deg"], wide, range_deg)


def section(images):
    pairs = [(case, kato(condition(case))) for case in CASES]
    worst = [
        [label, f"{max(abs(getattr(steps, name) - case[column]) for case, steps in pairs):.3f}"]
        for label, column, name in _STEPS
    ]
    alone = max(abs(windward_from_printed(case) - case["theta_0_deg"]) for case in CASES)
    worst.append(["θ_0 from the printed r, Θ and θ_s, °", f"{alone:.3f}"])
    rows = [
        [
            f"{case['displacement_t']:g}",
            case["kg_m"],
            f"{case['r_w']:.3f}",
            f"{steps.work_ratio:.2f} ({off(steps.work_ratio, case['r_w'])})",
            f"{case['stability_factor']:.3f}",
            f"{steps.factor:.2f}",
        ]
        for case, steps in pairs
    ]
    headings = ["Displacement, t", "KG, m", "Printed R_w", "Computed", "Printed factor", "Computed"]
    unsafe = sum(steps.factor < 1 for _, steps in pairs)
    _plot(images / "validation-stability.png", pairs)
    return f"""## Stability: Go

Fifteen conditions of a 63 m trawler, as the paper **calculated** them. Its GZ curves are printed
only as figures, so each is rebuilt from GM, the greatest GZ, its angle and the vanishing angle. The
roll period and C are the table's. The wind is 25 m/s, which the table uses, though the text says
30. Θ is read from this same table, so its agreement shows little.

{table(["Step", "Greatest difference from the table"], worst)}

{table(headings, rows)}

The paper finds all fifteen unsafe, and the code finds {unsafe} so. The paper does not say where the
heeling area starts; taking θ_0 from upright fits this table better than taking it from θ_s. With a
rebuilt curve, a factor from 0.8 to 1.2 decides nothing.

![Printed and computed stability factors](images/validation-stability.png)
"""


def _plot(path, pairs):
    title = "Computed (lines) and printed (dots)"
    with chart(path, title, ("GM, m", "Work ratio R_w"), ("GM, m", "Kato's factor")) as axes:
        for place, tonnes in enumerate(sorted({case["displacement_t"] for case in CASES})):
            cases, steps = zip(*(p for p in pairs if p[0]["displacement_t"] == tonnes), strict=True)
            gms, colour = [case["gm_m"] for case in cases], f"C{place}"
            axes[0].plot(gms, [s.work_ratio for s in steps], color=colour, label=f"{tonnes:g} t")
            axes[1].plot(gms, [s.factor for s in steps], color=colour)
            for panel, column in zip(axes, ("r_w", "stability_factor"), strict=True):
                panel.plot(gms, [case[column] for case in cases], "o", color=colour)
        axes[1].axhline(1, color="grey", linestyle="--", label="safe from 1")

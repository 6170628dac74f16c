"""Tsuji's tables against themselves: the force from C_R and α, beside the printed k."""

from statistics import median

from benchmarks.validation.page import table
from trawlmon.cli.plots import chart
from trawlmon.physics.tables import read_rows
from trawlmon.physics.wind import wind_models

_PLOTTED = ("stern-trawler-departure", "stern-trawler-ballast", "tuna-boat")


def printed(model):
    """Each row's angle, k and C_Y. One row has no k."""
    rows = (row for row in read_rows("tsuji_wind") if row["model"] == model.name and row["k"])
    return [tuple(float(row[name]) for name in ("phi_deg", "k", "c_y")) for row in rows]


def computed_k(model, angle_deg):
    return model.coefficients(angle_deg).cx / model.coefficients(0).cx


def section(images):
    rows = []
    for model in wind_models().values():
        misses = [(abs(computed_k(model, angle) - k), angle) for angle, k, _ in printed(model)]
        worst, where = max(misses)
        middle = median(miss for miss, _ in misses)
        rows.append([model.table, f"`{model.name}`", f"{middle:.3f}", f"{worst:.2f} at {where:g}°"])
    _plot(images / "validation-wind.png")
    return f"""## Wind: Tsuji, Takaishi, Kan and Sato (1970)

The code takes the along-ship force from the printed C_R and α. The paper also prints that force as
k, over its value in a head wind, so the two can be compared. The large differences at 20° in Table
16 and at 80° in Table 17 are misprints in k.

{table(["Table", "Model", "Median difference in k", "Greatest"], rows)}

Tables 2, 5 and 17 print a C_Y that their own C_R and α contradict, so there the code uses R·sin α.
The plot shows this for the tuna boat.

![Computed and printed wind coefficients](images/validation-wind.png)
"""


def _plot(path):
    across = "Wind angle from the bow, °"
    angles = range(181)
    with chart(path, "Computed (lines) and printed (dots)", (across, "k"), (across, "C_Y")) as axes:
        for place, name in enumerate(_PLOTTED):
            model, colour = wind_models()[name], f"C{place}"
            at, ks, cys = zip(*printed(model), strict=True)
            axes[0].plot(angles, computed_k(model, angles), color=colour, label=name)
            axes[1].plot(angles, model.coefficients(angles).cy, color=colour)
            for panel, dots in zip(axes, (ks, cys), strict=True):
                panel.plot(at, dots, ".", color=colour)
                panel.set_xticks(range(0, 181, 30))

"""Chang's catenary and wing, and the cable model beside them."""

from benchmarks.validation.page import off, reference, table
from trawlmon.cli.plots import chart, steps
from trawlmon.physics import Rig, catenary_depth
from trawlmon.physics.catenary import wing_force
from trawlmon.quantities.units import KGF_N, KNOT_MPS

CASES = reference("warp-cases.csv")
PRINTED_LIFT_KGF = {0: 40, 10: 130, 20: 260, 30: 360}
WING_M2, WING_MPS = 2.88, 2.4 * KNOT_MPS


def rig(case):
    names = ("warp_weight_n_per_m", "diameter_m", "end_weight_n", "end_drag_n", "speed_mps")
    return Rig(*(case[name] for name in names))


def by_catenary(case, length_m):
    forces = (case[name] for name in ("end_drag_n", "end_weight_n", "warp_weight_n_per_m"))
    return catenary_depth(length_m, *forces)


def wing_trial_change_m():
    """200 m of warp at 5°, with half of 3.6 t on it, and 360 kgf from the wing.

    The warp's own weight is not printed, and is left out.
    """
    drag_n, weight_n = 1800 * KGF_N, 1800 * KGF_N * 0.0875
    without, with_wing = catenary_depth(200, drag_n, [weight_n, weight_n + 360 * KGF_N], 0.0)
    return with_wing - without


def section(images):
    rows = []
    for case in CASES:
        catenary_m = by_catenary(case, case["length_m"])
        cable_m = rig(case).flight(case["length_m"], case["speed_mps"]).depth_m
        rows.append(
            [
                f"{case['length_m']:g}",
                case["warp_weight_n_per_m"],
                case["catenary_depth_m"],
                f"{catenary_m:.1f}",
                case["cable_depth_m"],
                f"{cable_m:.1f}",
                off(catenary_m, cable_m),
            ]
        )
    headings = ["Warp, m", "Its weight, N/m", "Catenary: reference, m", "Computed, m"]
    headings += ["Cable: reference, m", "Computed, m", "Catenary over cable"]
    lifts = [
        [f"{angle}°", kgf, f"{wing_force(WING_M2, angle, WING_MPS) / KGF_N:.0f}"]
        for angle, kgf in PRINTED_LIFT_KGF.items()
    ]
    _plot(images / "validation-depth.png")
    return f"""## Depth: Chang

The paper's depths are printed only as figures. The references here are **simulated**: equation (8),
and a separate integration of a warp with the water's drag on it. The last warp floats.

{table(headings, rows)}

![The catenary against the cable model](images/validation-depth.png)

The lift of the paper's {WING_M2} m² wing at 2.4 kn. The printed figures are about an eighth more
than its own formula and coefficients give, as if for 2.55 kn.

{table(["Angle of attack", "Printed, kgf", "Computed, kgf"], lifts)}

For its sea trial the paper works out that 360 kgf moves the net about 40 m; the code gives
{wing_trial_change_m():.0f} m. The real net moved about 20 m, so `calc depth` counts half of a
wing's effect as its error.
"""


def _plot(path):
    panels = ("Warp, m", "Depth, m"), ("Warp, m", "Catenary deeper than the cable model, %")
    with chart(path, "Cable model (solid), catenary (dashed), references (dots)", *panels) as axes:
        for place, case in enumerate(CASES):
            colour, lengths = f"C{place}", steps(10, case["length_m"])
            cable = rig(case).flight(lengths, case["speed_mps"]).depth_m
            catenary = by_catenary(case, lengths)
            axes[0].plot(lengths, cable, color=colour)
            axes[0].plot(lengths, catenary, "--", color=colour)
            label = f"{case['diameter_m'] * 1000:g} mm at {case['speed_mps']} m/s"
            axes[1].plot(lengths, (catenary / cable - 1) * 100, color=colour, label=label)
            for name in ("cable_depth_m", "catenary_depth_m"):
                axes[0].plot(case["length_m"], case[name], ".", color=colour)
        axes[0].invert_yaxis()

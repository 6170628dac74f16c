"""A snapshot's believed values, with what a review works out from them.

An old recording has no litres and no standard drag, and a boat with no propeller data has no
standard fuel. The usual curves stand in, and the summary says so.
"""

from trawlmon.outputs.belief import believed
from trawlmon.outputs.review.terms import USUAL_STANDARD_MPS, Terms
from trawlmon.quantities import Snapshot

DRAG_EXPONENT = 1.8  # of the speed, for a usual trawl
WHOLE_PULL = "from the whole pull, warps included, by the usual curve"
ROUGH_FUEL = "the litres are by the usual curve, for want of a model of the propeller"
GIVEN_SPREAD = "by the config's door spread"

# At towing loads the power goes nearly as drag^1.4, which is speed^2.5. The gear is most of the
# thrust, and an engine burns some fuel idling, so fuel goes about in step with the gear's drag.
_FUEL_EXPONENT = 2.5
_FURTHEST = 1.5  # times the standard speed, either way
_WHOLE_PULL_SD = 0.15
_TELLS_PRICE_M3_S = 1e-6  # less is rounded too coarsely
_TENSIONS = tuple(f"warp_tension{side}_n" for side in ("", "_port", "_stbd", "_centre"))

Values = dict[str, float]


def completed(snapshot: Snapshot, terms: Terms) -> tuple[Values, dict[str, str]]:
    """The known values, and by name a caveat on those that were added."""
    known = {name: value for name, value in believed(snapshot).items() if value is not None}
    caveats: dict[str, str] = {}
    if "speed_water_mps" in known:
        known["speed_mps"] = known["speed_water_mps"]
    elif "speed_ground_mps" in known:
        # With no log, the current is a guess from the drag, so it is not taken off.
        known["speed_mps"] = known["speed_ground_mps"]
        caveats["speed_mps"] = "from the speed over ground"
    if "fuel_rate_kg_s" in known:
        known.setdefault("fuel_rate_m3_s", known["fuel_rate_kg_s"] / terms.fuel_density_kg_m3)
    if "fuel_cost_per_s" in known and known.get("fuel_rate_m3_s", 0.0) > _TELLS_PRICE_M3_S:
        known["price_per_m3"] = float(f"{known['fuel_cost_per_s'] / known['fuel_rate_m3_s']:.4g}")
    if tensions_n := [known[name] for name in _TENSIONS if name in known]:
        known["warp_tension_peak_n"] = max(tensions_n)
    if snapshot.phase == "towing":
        _sweep(known, caveats, terms.door_spread_m.get(snapshot.gear))
        if "drag_standard_n" not in snapshot.values:
            _standard_drag(
                known, caveats, terms.standard_mps.get(snapshot.gear, USUAL_STANDARD_MPS)
            )
        if "fuel_standard_m3_s" not in snapshot.values:
            _standard_fuel(known, caveats)
    return known, caveats


def _sweep(known: Values, caveats: dict[str, str], given_m: float | None) -> None:
    spreads = (
        (known.get("door_spread_m"), ""),
        (given_m, GIVEN_SPREAD),
        (known.get("wing_spread_m"), "between the wings"),
    )
    spread_m, caveat = next((each for each in spreads if each[0]), (None, ""))
    if spread_m and "speed_ground_mps" in known:
        is_down = known.get("bottom_contact_pct", 100) >= 50
        known["sweep_m2_s"] = spread_m * known["speed_ground_mps"] * is_down
        caveats["sweep_m2_s"] = caveat


def _standard_drag(known: Values, caveats: dict[str, str], standard_mps: float) -> None:
    times, drag_n = known.get("speed_mps", 0.0) / standard_mps, known.get("drag_n", 0.0)
    if drag_n > 0 and 1 / _FURTHEST <= times <= _FURTHEST:
        known["standard_speed_mps"], known["drag_gear_n"] = standard_mps, drag_n
        known["drag_standard_n"] = drag_n / times**DRAG_EXPONENT
        known["drag_standard_sd_n"] = _WHOLE_PULL_SD * known["drag_standard_n"]
        caveats["drag_standard_n"] = WHOLE_PULL


def _standard_fuel(known: Values, caveats: dict[str, str]) -> None:
    needed = ("drag_standard_n", "standard_speed_mps", "speed_mps", "fuel_rate_m3_s")
    if all(known.get(name, 0.0) > 0 for name in needed):
        drag_n, standard_mps, speed_mps, fuel_m3_s = (known[name] for name in needed)
        known["fuel_standard_m3_s"] = fuel_m3_s * (standard_mps / speed_mps) ** _FUEL_EXPONENT
        known["fuel_per_drag_m3_s_n"] = known["fuel_standard_m3_s"] / drag_n
        caveats["fuel_standard_m3_s"] = ROUGH_FUEL

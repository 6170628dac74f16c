"""A summary as the record that the logbook keeps, and that every page and output shows."""

import math
from typing import Any, cast

from trawlmon.outputs.review.completing import WHOLE_PULL
from trawlmon.outputs.review.summary import Figure, Summary
from trawlmon.outputs.review.terms import Terms
from trawlmon.quantities.logbook import Standard, TowRecord
from trawlmon.quantities.units import LITRE_M3

LEAST_STEADY_S = 60
LEAST_FUEL_COVERAGE = 0.9  # with less, litres for each kilogram would look too good

# Each figure, with the quantity that it comes from and what it lacks if there never was one.
_TOTALS = {
    "distance_m": ("speed_ground_mps", "no speed over ground was heard"),
    "fuel_kg": ("fuel_rate_kg_s", "needs a fuel meter, or [propeller] and the engine's speed"),
    "fuel_m3": ("fuel_rate_m3_s", "needs a fuel meter, or [propeller] and the engine's speed"),
}
_MEANS = {
    "net_depth_m": ("net_depth_m", "needs [gear] and the warp's length"),
    "speed_mps": ("speed_mps", "no speed was heard"),
    "drag_n": ("drag_n", "needs gauges, or [propeller] and the engine's speed"),
    "drag_standard_n": ("drag_standard_n", "needs the drag, at a speed near the standard one"),
    "swept_area_m2": ("sweep_m2_s", "needs the door spread and the speed over ground"),
}
_PART = "this is only a part of the tow, whose record was broken"
_NO_CATCH = "no catch has been entered"

# Shares of the drag that differ from tow to tow: by thrust that drifts with sea and draught, by a
# current that nothing measured, and by the swell in a minute's mean.
_PROPELLER_SD, _UNSEEN_CURRENT_SD, _MINUTE_SD = 0.03, 0.1, 0.03


def record_of(summary: Summary, id: int = 0, trip: int = 0, ended: bool = True) -> TowRecord:
    figures = {name: summary.total(source) for name, (source, _) in _TOTALS.items()}
    figures |= {name: summary.towing_mean(source) for name, (source, _) in _MEANS.items()}
    if swept := summary.towing.get("sweep_m2_s"):
        figures["swept_area_m2"] = figures["swept_area_m2"]._replace(value=swept.total)
    why = {
        name: summary.usual_reason(source, figures[name].value is not None)
        or lack * (figures[name].value is None)
        for name, (source, lack) in (_TOTALS | _MEANS).items()
    }
    # All at the last price, which is the one that goes with the currency.
    fuel, price = figures["fuel_m3"], summary.last.get("price_per_m3")
    figures["cost"] = fuel._replace(value=fuel.value * price if fuel.value and price else None)
    why["cost"] = "" if price else "needs price_per_litre in [fuel]"
    if not summary.phase_s["towing"]:
        why |= dict.fromkeys(_MEANS, "no towing between shooting and hauling")

    steady = summary.steady.get(summary.gear, {})
    standard = _standard(summary)
    if standard:
        drag = steady["drag_standard_n"]
        figures["drag_standard_n"] = Figure(drag.mean, drag.count / summary.towing_s)
        why["standard"] = summary.usual_reason("fuel_standard_m3_s", True)
    elif figures["drag_standard_n"].value is not None:
        figures["drag_standard_n"] = Figure(None, 0)
        why["drag_standard_n"] = f"under {LEAST_STEADY_S} s of steady towing"
    why["drag_trend_pct"] = summary.trend_caveat
    if "drag_trend_pct" not in summary.last:
        why["drag_trend_pct"] = (
            summary.usual_reason("drag_trend_pct", False) or "it was not recorded"
        )

    record: dict[str, object] = {
        "id": id,
        "trip": trip,
        "tow": summary.tow,
        "vessel": summary.vessel,
        "gear": summary.gear,
        "start_utc_s": summary.span_utc_s[0],
        "end_utc_s": summary.span_utc_s[1],
        "ended": ended,
        "duration_s": summary.duration_s,
        "towing_s": summary.towing_s,
        "bottom_time_s": summary.last.get("bottom_time_s"),
        **{name: _rounded(figure.value) for name, figure in figures.items()},
        **{
            name: _rounded(steady[name].mean) if standard and name in steady else None
            for name in ("drag_standard_sd_n", "standard_speed_mps")
        },
        "drag_trend_pct": summary.last.get("drag_trend_pct"),
        "currency": summary.terms.currency,
        "catch_kg": None,
        "fuel_per_catch_m3_kg": None,
        "catch": [],
        "note": "",
        "alarms": dict(summary.alarm_counts.most_common()),
        "coverage": {
            name: math.floor(figure.coverage * 1e4 + 1e-6) / 1e4
            for name, figure in figures.items()
            if figure.value is not None
        },
        "why": {name: reason for name, reason in why.items() if reason},
        "standard": standard,
    }
    return cast(TowRecord, record)


def as_it_stands(record: TowRecord, entry: dict[str, Any] | None, terms: Terms) -> TowRecord:
    """With the skipper's entry and what follows from it; and a cost, if it had no price."""
    record = cast(TowRecord, {**record, **(entry or {}), "why": dict(record["why"])})
    fuel_m3, why = record["fuel_m3"], record["why"]
    if fuel_m3 is None:
        why["cost"] = why.get("fuel_m3", "")
    elif record["cost"] is None and terms.price_per_litre:
        record["cost"] = _rounded(fuel_m3 / LITRE_M3 * terms.price_per_litre)
        record["currency"], why["cost"] = terms.currency, "at the present price"
        record["coverage"] = {**record["coverage"], "cost": record["coverage"]["fuel_m3"]}
    estimated = why.get("fuel_m3", "")
    if record["cost"] is not None and estimated:
        why["cost"] = "; ".join(filter(None, (estimated, why.get("cost"))))

    if not record["catch"]:
        why["catch_kg"] = why["fuel_per_catch_m3_kg"] = _NO_CATCH
        return record
    record["catch_kg"] = catch_kg = round(sum(each["mass_kg"] for each in record["catch"]), 3)
    if not has_whole_fuel(record):
        why["fuel_per_catch_m3_kg"] = "the fuel is not known for the whole tow"
    elif not catch_kg:
        why["fuel_per_catch_m3_kg"] = "nothing was landed"
    else:
        record["fuel_per_catch_m3_kg"] = _rounded((fuel_m3 or 0.0) / catch_kg)
        why |= {"fuel_per_catch_m3_kg": estimated} if estimated else {}
    return record


def has_whole_fuel(record: TowRecord) -> bool:
    return record["coverage"].get("fuel_m3", 0.0) >= LEAST_FUEL_COVERAGE and not is_part(record)


def as_part(record: TowRecord) -> TowRecord:
    return {**record, "why": {**record["why"], "towing_s": _PART}}


def is_part(record: TowRecord) -> bool:
    return record["why"].get("towing_s") == _PART


def _standard(summary: Summary) -> Standard | None:
    steady = summary.steady.get(summary.gear, {})
    drag = steady.get("drag_standard_n")
    if not drag or drag.count < LEAST_STEADY_S or drag.mean <= 0:
        return None
    means = {name: _rounded(tally.mean) for name, tally in steady.items()}
    witnesses = summary.bases.most_common(1)[0][0]
    by_gauges = any("gauge" in name for name in witnesses)
    sds = [_MINUTE_SD * math.sqrt(60 / drag.count), _PROPELLER_SD * (not by_gauges)]
    if "log" not in witnesses:
        sds.append(max((means.get("drag_standard_sd_n") or 0.0) / drag.mean, _UNSEEN_CURRENT_SD))
    is_whole_pull = summary.usual_reason("drag_standard_n", True) == WHOLE_PULL
    basis = ("gauges" if by_gauges else "propeller") + ", warps included" * is_whole_pull
    length_m, depth_m = means.get("warp_length_m"), means.get("net_depth_m")
    return Standard(
        speed_mps=means.get("speed_mps") or steady["standard_speed_mps"].mean,
        drag_n=means.get("drag_gear_n") or drag.mean,
        seconds=drag.count,
        basis=basis + ", no log" * ("log" not in witnesses),
        own_sd=round(math.hypot(*sds), 4),
        friction_n=means.get("ground_friction_n") or 0.0,
        scope=_rounded(length_m / depth_m) if length_m and depth_m else None,
        fuel_m3_s=means.get("fuel_standard_m3_s"),
        fuel_per_drag_m3_s_n=means.get("fuel_per_drag_m3_s_n"),
    )


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.6g}")

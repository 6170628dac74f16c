"""Two tows or two gears at one speed: which drags less, by how much, and whether that is sure.

Drags are compared as logarithms, so that an instrument's steady error cancels. The band is of what
does not cancel. docs/comparing.md gives the reasons for the figures.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from trawlmon.outputs.review.completing import DRAG_EXPONENT
from trawlmon.outputs.review.terms import Terms
from trawlmon.quantities import BAND_SDS
from trawlmon.quantities.logbook import Standard, TowRecord
from trawlmon.quantities.units import HOUR_S, KNOTS, LITRE_M3, LITRES_AN_HOUR

# Standard deviations, as shares of the drag.
TOW_SD = 0.04  # between tows of one gear: catch, ground, and the current at the net
LASTING_SD = 0.015  # what more tows do not average away, such as the season
OTHER_BASIS_SD = 0.12  # between gauges and propeller, or with and without the warps
_EXPONENT_SD, _OWN_EXPONENT_SD = 0.3, 0.15  # of all drag curves, and of one beside another
_PRIOR_TOWS = 3  # the weight of `TOW_SD` against the scatter that the tows show
_FUEL_DOUBT = 1.25  # times either way, in the litres for each tonne
_SAME_SCOPE = 0.15
_CURVE_POINTS = 9


class Side(NamedTuple):
    label: str
    tows: Sequence[TowRecord]
    points: list[list[float]] | None = None  # speed and drag; or else one for each tow


class _Measure(NamedTuple):
    drag_n: float
    sd: float
    speed_mps: float  # as towed
    basis: str
    tows: int
    friction_n: float
    scope: float | None


def compare(a: Side, b: Side, terms: Terms) -> dict[str, Any]:
    usable = _measured_alike([[tow for tow in side.tows if tow["standard"]] for side in (a, b)])
    both = usable[0] + usable[1]
    speed_mps = both[0]["standard_speed_mps"] if both else None
    measures = [_measure(tows, speed_mps) if tows and speed_mps else None for tows in usable]
    fuel = _fuel([[t for t in tows if t["standard_speed_mps"] == speed_mps] for tows in usable])
    price = terms.price_per_litre and terms.price_per_litre / LITRE_M3
    result: dict[str, Any] = {
        "speed_mps": speed_mps,
        "currency": terms.currency,
        "a": _described(a._replace(tows=usable[0]), measures[0], speed_mps, fuel, price),
        "b": _described(b._replace(tows=usable[1]), measures[1], speed_mps, fuel, price),
    }
    one, other = measures
    if not (one and other and speed_mps):
        lacking = b if one else a
        why = (
            lacking.tows[0]["why"].get("drag_standard_n", "") if lacking.tows else "it has no tows"
        )
        text = f"They cannot be compared. {_capital(lacking.label)} has no standard drag: {why}."
        return {**result, "verdict": "unknown", "text": text, "notes": [], "difference": None}

    ratio = math.log(other.drag_n / one.drag_n)
    band = BAND_SDS * math.hypot(
        one.sd,
        other.sd,
        _friction_sd(one, other),
        OTHER_BASIS_SD * (one.basis != other.basis),
        _EXPONENT_SD * math.log(one.speed_mps / other.speed_mps),
        *(_OWN_EXPONENT_SD * math.log(each.speed_mps / speed_mps) for each in (one, other)),
    )
    shares = [math.expm1(ratio + side * band) for side in (-1, 0, 1)]
    drags_n = [share * one.drag_n for share in shares]
    fuels = fuel and _widened([drag_n * fuel.per_n for drag_n in drags_n])
    difference = {
        "drag_pct": [100 * share for share in shares],
        "drag_n": drags_n,
        "fuel_m3_s": fuels,
        "cost_per_s": [price * each for each in fuels] if fuels and price else None,
    }
    verdict = "close" if abs(ratio) <= band else "a" if ratio > 0 else "b"
    return {
        **result,
        "verdict": verdict,
        "text": _sentence(a.label, b.label, verdict, difference, speed_mps, terms.currency),
        "notes": _notes((a, b), usable, (one, other), bool(fuel)),
        "difference": difference,
    }


def _standard(tow: TowRecord) -> Standard:
    assert tow["standard"]
    return tow["standard"]


def _measured_alike(sides: list[list[TowRecord]]) -> list[list[TowRecord]]:
    """One basis for each side, and the same if there is one: the surest of those that both have."""
    weights = [defaultdict[str, float](float) for _ in sides]
    for tows, by_basis in zip(sides, weights, strict=True):
        for standard in map(_standard, tows):
            by_basis[standard["basis"]] += _weight(standard)
    one, other = weights
    shared = {basis: min(one[basis], other[basis]) for basis in one if basis in other}
    bases = [
        max(choice, key=choice.__getitem__, default="")
        for choice in (shared or one, shared or other)
    ]
    return [
        [tow for tow in tows if _standard(tow)["basis"] == basis]
        for tows, basis in zip(sides, bases, strict=True)
    ]


def _weight(standard: Standard) -> float:
    return 1 / (TOW_SD**2 + standard["own_sd"] ** 2)


def _friction_sd(one: _Measure, other: _Measure) -> float:
    """More warp for the depth lays the same gear harder on the ground."""
    if not (one.scope and other.scope) or abs(math.log(one.scope / other.scope)) < _SAME_SCOPE:
        return 0.0
    return abs(one.friction_n - other.friction_n) / one.drag_n / BAND_SDS


def _measure(tows: Sequence[TowRecord], speed_mps: float) -> _Measure:
    standards = [_standard(tow) for tow in tows]
    logs = [
        math.log(tow["drag_standard_n"] or 1.0)
        + DRAG_EXPONENT * math.log(speed_mps / (tow["standard_speed_mps"] or speed_mps))
        for tow in tows
    ]
    weights = [_weight(each) for each in standards]
    scopes = [each["scope"] for each in standards if each["scope"]]
    mean = fmean(logs, weights)
    surprise = sum(weight * (log - mean) ** 2 for log, weight in zip(logs, weights, strict=True))
    scatter = (surprise + _PRIOR_TOWS) / (len(tows) - 1 + _PRIOR_TOWS)
    return _Measure(
        math.exp(mean),
        math.sqrt(max(scatter / sum(weights), LASTING_SD**2)),
        max(fmean([each["speed_mps"] for each in standards], weights), 0.1),
        standards[0]["basis"],
        len(tows),
        fmean([each["friction_n"] for each in standards], weights),
        fmean(scopes) if scopes else None,
    )


class _Fuel(NamedTuple):
    """One line for both sides, so that the gear alone differs, and not how she was driven."""

    drag_n: float
    m3_s: float
    per_n: float


def _fuel(sides: Sequence[Sequence[TowRecord]]) -> _Fuel | None:
    def mean(rows: Sequence[Sequence[float]]) -> _Fuel:
        return _Fuel(*map(fmean, zip(*rows, strict=True)))

    means = []
    for tows in sides:
        rows = [
            (tow["drag_standard_n"] or 0.0, m3_s, per_n)
            for tow in tows
            if (m3_s := _standard(tow)["fuel_m3_s"])
            and (per_n := _standard(tow)["fuel_per_drag_m3_s_n"])
        ]
        means += [mean(rows)] if rows else []
    return mean(means) if means else None


def _widened(band: list[float]) -> list[float]:
    low, value, high = band
    doubts = _FUEL_DOUBT, 1 / _FUEL_DOUBT
    return [min(low * each for each in doubts), value, max(high * each for each in doubts)]


def _described(
    side: Side,
    measure: _Measure | None,
    speed_mps: float | None,
    fuel: _Fuel | None,
    price: float | None,
) -> dict[str, Any]:
    standards = [tow["standard"] for tow in side.tows if tow["standard"]]
    points = side.points or [[each["speed_mps"], each["drag_n"]] for each in standards]
    described: dict[str, Any] = {"label": side.label, "tows": len(standards), "points": points}
    if not (measure and speed_mps):
        unknown = dict.fromkeys(("drag_n", "drag_band_n", "fuel_m3_s", "cost_per_s"))
        return {**described, **unknown, "curve": []}

    def curve_at(mps: float) -> list[float]:
        drag_n = measure.drag_n * (mps / speed_mps) ** DRAG_EXPONENT
        band = BAND_SDS * math.hypot(measure.sd, _EXPONENT_SD * math.log(mps / measure.speed_mps))
        return [mps, drag_n, drag_n * math.exp(-band), drag_n * math.exp(band)]

    speeds = [speed_mps, *(max(point[0], 0.1) for point in points)]
    slowest, span = 0.92 * min(speeds), 1.08 * max(speeds) - 0.92 * min(speeds)
    _, _, low_n, high_n = curve_at(speed_mps)
    m3_s = fuel.m3_s + fuel.per_n * (measure.drag_n - fuel.drag_n) if fuel else None
    m3_s = m3_s if m3_s and m3_s > 0 else None
    return {
        **described,
        "drag_n": measure.drag_n,
        "drag_band_n": (high_n - low_n) / 2,
        "fuel_m3_s": m3_s,
        "cost_per_s": m3_s * price if m3_s and price else None,
        "curve": [curve_at(slowest + span * n / (_CURVE_POINTS - 1)) for n in range(_CURVE_POINTS)],
    }


def _sentence(
    a: str, b: str, verdict: str, difference: dict[str, Any], speed_mps: float, currency: str
) -> str:
    low, percent, high = difference["drag_pct"]
    at = f"At {KNOTS.show(speed_mps)}"
    if verdict == "close":
        return (
            f"Too close to call. {at}, {b} may drag anything from {-low:.0f} % less than {a} "
            f"to {high:.0f} % more."
        )
    way = "less" if verdict == "b" else "more"
    text = f"{at}, {b} drags {abs(percent):.0f} % {way} than {a}"
    if not difference["fuel_m3_s"]:
        return f"{text}."
    least, usual, most = sorted(abs(m3_s) / LITRES_AN_HOUR.size for m3_s in difference["fuel_m3_s"])
    decimals = int(usual < 10)
    text += f", and burns about {usual:.{decimals}f} litres an hour {way}"
    text += f" ({least:.{decimals}f} to {most:.{decimals}f})"
    if difference["cost_per_s"]:
        cost = f"{abs(difference['cost_per_s'][1]) * HOUR_S:.0f} {currency}".strip()
        text += f", worth {cost} an hour"
    return f"{text}."


def _notes(
    sides: Sequence[Side],
    usable: Sequence[Sequence[TowRecord]],
    measures: Sequence[_Measure],
    has_fuel: bool,
) -> list[str]:
    notes = []
    for side, tows in zip(sides, usable, strict=True):
        if left_out := len(side.tows) - len(tows):
            why = "have no standard drag, or were measured by other means"
            notes.append(f"Of the tows of {side.label}, {left_out} are left out: they {why}.")
        if fmean(_standard(tow)["own_sd"] for tow in tows) > 2 * TOW_SD:
            notes.append(f"No log gave the speed of {side.label}, so a current may pass for drag.")
    if measures[0].basis != measures[1].basis:
        bases = " and ".join(f"by the {each.basis}" for each in measures)
        notes.append(f"They were measured differently, {bases}, so the band is wider.")
    if _friction_sd(*measures) > LASTING_SD:
        scopes = " and ".join(f"{each.scope:.1f}" for each in measures)
        notes.append(
            f"The warp was {scopes} times the depth. More warp lays any gear harder on the "
            "ground, so the band is wider."
        )
    if not has_fuel:
        notes.append("The fuel is not known, so there are no litres.")
    elif any("fuel_m3" in tow["why"] for tows in usable for tow in tows):
        notes.append("The litres are estimated, since no meter gave them.")
    caveats = {tow["why"].get("standard") for tows in usable for tow in tows}
    notes += [f"{_capital(caveat)}." for caveat in sorted(filter(None, caveats))]
    if min(each.tows for each in measures) < _PRIOR_TOWS:
        notes.append("Catch, ground and tide change the drag too. More tows narrow the band.")
    return notes


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]

"""Figures as people read them, in the terminal and on the page alike."""

from collections.abc import Mapping, Sequence
from typing import cast

from trawlmon.outputs.review.record import is_part
from trawlmon.outputs.review.summary import Figure
from trawlmon.quantities import iso_time
from trawlmon.quantities.logbook import TowRecord
from trawlmon.quantities.past_alarms import Place
from trawlmon.quantities.units import KNOTS, LITRE_M3, METRES, NAUTICAL_MILE_M, TONNES, Unit

MILES = Unit("NM", NAUTICAL_MILE_M, 2)
KILOGRAMS = Unit("kg")
LITRES = Unit("L", LITRE_M3)
NOT_KNOWN = "–"
_TOW_KEY = (
    f"Depth (the estimate) and drag are means while towing. {NOT_KNOWN} is not known. "
    "(80%) means that the figure rests on that share of the time."
)
# A sensor's first reading comes a moment after the first snapshot: that is no gap worth a mark.
WHOLE = 0.99
_MOST_CAVEATS = 4


def moment(utc_s: float) -> str:
    return iso_time(utc_s).replace("T", " ").removesuffix("Z")


def duration(seconds: int) -> str:
    minutes = round(seconds / 60)
    if seconds < 120:
        return f"{seconds} s"
    if minutes < 60:
        return f"{minutes} min"
    hours, minutes = divmod(minutes, 60)
    return f"{hours} h {minutes:02} min" if hours < 48 else f"{hours // 24} d {hours % 24} h"


def place(where: Place | None) -> str:
    """In degrees and minutes, as a plotter takes it."""
    if where is None:
        return NOT_KNOWN

    def angle(value_deg: float, digits: int, sides: str) -> str:
        degrees, thousandths = divmod(round(abs(value_deg) * 60_000), 60_000)
        return f"{degrees:0{digits}}°{thousandths / 1000:06.3f}′{sides[value_deg < 0]}"

    position = f"{angle(where.latitude_deg, 2, 'NS')} {angle(where.longitude_deg, 3, 'EW')}"
    return f"{position} (net)" if where.of == "net" else position


def share(fraction: float) -> str:
    """Rounded down, so that only the whole reads 100%."""
    return "<1%" if 0 < fraction < 0.01 else f"{int(100 * fraction + 1e-9)}%"


def covered(figure: Figure, unit: Unit) -> str:
    if figure.value is None:
        return NOT_KNOWN
    text = unit.show(figure.value)
    return text if figure.coverage >= WHOLE else f"{text} ({share(figure.coverage)})"


def alarms(counts: Mapping[str, int]) -> str:
    ordered = sorted(counts.items(), key=lambda each: -each[1])
    return ", ".join(name if n == 1 else f"{name}×{n}" for name, n in ordered) or "none"


def figure(tow: TowRecord, name: str) -> Figure:
    return Figure(cast(float | None, tow.get(name)), tow["coverage"].get(name, 1.0))


def money(tow: TowRecord) -> Unit:
    return Unit(tow["currency"])


def tow_table(tows: Sequence[TowRecord]) -> list[list[str]]:
    """The headings and a row for each. Some columns come only when they have something to say."""

    def column(name: str, unit: Unit | None = None) -> list[str]:
        return [covered(figure(tow, name), unit or money(tow)) for tow in tows]

    optional = {
        "Litres": column("fuel_m3", LITRES),
        "Cost": column("cost"),
        "Standard drag": [_standard_drag(tow) for tow in tows],
        "Catch": column("catch_kg", KILOGRAMS),
        "Gear": [tow["gear"] for tow in tows],
    }
    columns = {
        "Tow": [str(tow["tow"]) for tow in tows],
        "Start, UTC": [moment(tow["start_utc_s"]) for tow in tows],
        "Duration": [duration(tow["duration_s"]) + " (part)" * is_part(tow) for tow in tows],
        "Distance": column("distance_m", MILES),
        "Depth": column("net_depth_m", METRES),
        "Drag": column("drag_n", TONNES),
        "Fuel": column("fuel_kg", KILOGRAMS),
        **{name: cells for name, cells in optional.items() if set(cells) - {NOT_KNOWN, "default"}},
        "Alarms": [alarms(tow["alarms"]) for tow in tows],
    }
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _standard_drag(tow: TowRecord) -> str:
    if not (speed_mps := tow["standard_speed_mps"]):
        return NOT_KNOWN
    at_speed = TONNES._replace(symbol=f"t at {KNOTS.show(speed_mps)}")
    return covered(figure(tow, "drag_standard_n"), at_speed) + "*" * bool(_caveat(tow))


def _caveat(tow: TowRecord) -> str:
    return tow["why"].get("drag_standard_n", "") if tow["drag_standard_n"] else ""


def tow_key(tows: Sequence[TowRecord]) -> str:
    caveats = " / ".join(list(dict.fromkeys(filter(None, map(_caveat, tows))))[:_MOST_CAVEATS])
    return _TOW_KEY + f" * has a caveat: {caveats}." * bool(caveats)

"""Tows and snags from the logbook, as points.

A point is known by its tags and its time. So all that a person can correct is a field, and a
correction overwrites: with the gear as a tag, a renamed tow would count twice.
"""

from typing import TYPE_CHECKING, Any

from trawlmon.outputs.influx.protocol import floats, tag, texts
from trawlmon.quantities.logbook import Mark, TowRecord
from trawlmon.quantities.units import KNOT_MPS

if TYPE_CHECKING:
    from trawlmon.outputs.logbook import News

_COUNTS = ("tow", "trip")
_FIGURES = (
    "duration_s",
    "towing_s",
    "bottom_time_s",
    "distance_m",
    "swept_area_m2",
    "net_depth_m",
    "speed_mps",
    "drag_n",
    "drag_standard_n",
    "drag_standard_sd_n",
    "standard_speed_mps",
    "drag_trend_pct",
    "fuel_kg",
    "fuel_m3",
    "cost",
    "catch_kg",
    "fuel_per_catch_m3_kg",
)
_COVERAGES = {
    "distance_coverage": "distance_m",
    "swept_coverage": "swept_area_m2",
    "fuel_coverage": "fuel_m3",
}
_FROM_THE_CATCH = ("catch_kg", "fuel_per_catch_m3_kg")


def point_of(news: "News", vessel_id: str) -> str:
    if tow := news.tow:
        fields = _summary(tow, was_edited=news.utc_s != tow["end_utc_s"])
        measurement, utc_s = "trawl_summary", tow["start_utc_s"]
    else:
        assert news.snag
        measurement, fields = "trawl_snag", _snag(news.snag)
        utc_s = news.snag["utc_s"] or news.utc_s
    return f"{measurement},vessel={tag(vessel_id)} {','.join(fields)} {utc_s}"


def _summary(tow: TowRecord, was_edited: bool) -> list[str]:
    record: dict[str, Any] = dict(tow)
    numbers = {name: record[name] for name in _FIGURES}
    numbers |= {field: tow["coverage"].get(name) for field, name in _COVERAGES.items()}
    numbers["alarms"] = sum(tow["alarms"].values())
    # Grafana does not escape a backslash when it puts a picked name into a query.
    words = {"gear": tow["gear"].replace("\\", "/"), "currency": tow["currency"]}
    if (standard := tow["standard"]) and (speed_mps := tow["standard_speed_mps"]):
        numbers["fuel_standard_m3_s"] = standard["fuel_m3_s"]
        words["basis"] = f"{speed_mps / KNOT_MPS:.3g} kn, by {standard['basis']}"
    if was_edited or tow["catch"] or tow["note"]:
        # A field cannot be taken out of a point, so a catch that was withdrawn is overwritten.
        numbers |= {name: numbers[name] or 0 for name in _FROM_THE_CATCH}
        catch = (f"{each['species']} {each['mass_kg']:.10g} kg" for each in tow["catch"])
        words |= {"catch": ", ".join(catch), "note": tow["note"]}
    return [*(f"{name}={record[name]}i" for name in _COUNTS), *floats(numbers), *texts(words)]


def _snag(mark: Mark) -> list[str]:
    place = {"latitude_deg": mark["latitude_deg"], "longitude_deg": mark["longitude_deg"]}
    words = {"name": mark["name"], "note": mark["note"]}
    return [f"tow={mark['tow'] or 0}i", *floats(place), *texts(words)]

"""What the logbook's summaries show: gears side by side, their tows, and snags."""

from tools.dashboards import frame
from tools.dashboards import panels as p
from tools.dashboards.influxql import IN_RANGE, OF_GEAR, in_units, select
from tools.dashboards.panels import Json
from trawlmon.outputs.review.record import LEAST_FUEL_COVERAGE
from trawlmon.quantities import units as u

_SUMMARY = "trawl_summary"
_LITRES = u.Unit("L", 0.001)
_LITRES_A_KG = u.Unit("L/kg", 0.001, 2)
_WHOLE = u.Unit("")
# The catch's figures are 0 where they were withdrawn, since a field cannot be deleted.
_ZERO_IS_NONE = {"mappings": [{"type": "value", "options": {"0": {"text": "–"}}}]}

# By label: a tow's field, and its unit.
_COLUMNS = {
    "Towing": ("towing_s", u.Unit("h", u.HOUR_S, 1)),
    "Depth": ("net_depth_m", u.METRES),
    "Speed": ("speed_mps", u.KNOTS),
    "Standard drag": ("drag_standard_n", u.TONNES),
    "Trend": ("drag_trend_pct", u.PERCENT),
    "Fuel": ("fuel_m3", _LITRES),
    "Fuel known for": ("fuel_coverage", u.Unit("%", 0.01)),
    "Cost": ("cost", _WHOLE),
    "Catch": ("catch_kg", u.Unit("kg")),
    "Fuel for each kg": ("fuel_per_catch_m3_kg", _LITRES_A_KG),
    "Alarms": ("alarms", _WHOLE),
}


def _figure(title: str, expression: str, unit: u.Unit, where: str) -> Json:
    query = select({title: in_units(expression, unit)}, where, _SUMMARY)
    return p.figure(title, query, p.unit(unit))


def tow_figures(where: str) -> list[Json]:
    """Of one tow, once it has ended."""
    landed = f'{where} AND "catch_kg" > 0'
    burnt = f'{where} AND "fuel_per_catch_m3_kg" > 0'
    whole = f'{where} AND "fuel_coverage" >= {LEAST_FUEL_COVERAGE}'
    return [
        _figure("Standard drag of the tow", 'first("drag_standard_n")', u.TONNES, where),
        _figure("Time on the bottom", 'first("bottom_time_s")', u.MINUTES, where),
        _figure("Fuel in the logbook", 'first("fuel_m3")', _LITRES, whole),
        _figure("Its cost", 'first("cost")', _WHOLE, whole),
        _figure("Catch", 'first("catch_kg")', u.Unit("kg"), landed),
        _figure("Fuel for each kg", 'first("fuel_per_catch_m3_kg")', _LITRES_A_KG, burnt),
    ]


def _of_each_gear() -> list[Json]:
    """Grafana repeats this row, so the gears' figures stand in columns."""
    drag = '"drag_standard_n"'
    # Of the tows for which both are known.
    landed = f'{OF_GEAR} AND "fuel_per_catch_m3_kg" > 0'
    return [
        p.heading("${gear}") | {"repeat": "gear"},
        _figure("Tows", f"count({drag})", _WHOLE, OF_GEAR),
        _figure("Mean standard drag", f"mean({drag})", u.TONNES, OF_GEAR),
        _figure("Scatter of the tows", f"stddev({drag})", u.TONNES, OF_GEAR),
        _figure("Standard error", f"stddev({drag}) / sqrt(count({drag}))", u.TONNES, OF_GEAR),
        _figure("Fuel at this speed", 'mean("fuel_standard_m3_s")', u.LITRES_AN_HOUR, OF_GEAR),
        _figure("Fuel for each kg", 'sum("fuel_m3") / sum("catch_kg")', _LITRES_A_KG, landed),
        _tow_by_tow(),
    ]


def _tow_by_tow() -> Json:
    query = select({"Standard drag": in_units('"drag_standard_n"', u.TONNES)}, OF_GEAR, _SUMMARY)
    dots = {"drawStyle": "points", "pointSize": 6}
    plot = p.plot("Tow by tow", query, p.unit(u.TONNES) | {"min": 0}, style=dots)
    return plot | {"gridPos": {"w": p.GRID_WIDTH, "h": 5}}


def _tows() -> Json:
    columns = {"Trip": '"trip"', "Tow": '"tow"', "Gear": '"gear"', "Measured at": '"basis"'}
    columns |= {label: in_units(f'"{field}"', unit) for label, (field, unit) in _COLUMNS.items()}
    columns |= {"Currency": '"currency"', "Species": '"catch"', "Note": '"note"'}
    units = {label: p.unit(unit) for label, (_, unit) in _COLUMNS.items()}
    for label in ("Catch", "Fuel for each kg"):
        units[label] |= _ZERO_IS_NONE
    query = f"{select(columns, IN_RANGE, _SUMMARY)} ORDER BY time DESC LIMIT 2000"
    return p.table("Every tow", query, units, width=p.GRID_WIDTH)


def dashboard() -> Json:
    panels = [*_of_each_gear(), p.heading("All gears"), _tows(), *p.snags(IN_RANGE)]
    pickers = frame.gear_pickers()
    return frame.dashboard("gears", "Gears", panels, variables=pickers, marks=[], since="365d")

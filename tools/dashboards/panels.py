"""Grafana's panels as JSON. Each has one query, whose column names are its legend."""

from collections.abc import Mapping, Sequence
from typing import Any

from tools.dashboards import influxql
from trawlmon.quantities import BAND_SDS, QUANTITIES
from trawlmon.quantities.units import Unit

Json = dict[str, Any]

DATASOURCE = {"type": "influxdb", "uid": "trawlmon"}
GRID_WIDTH = 24

# Grafana's ids for our symbols. Metres are a plain suffix, or 1,200 m of warp would read 1.2 km.
_UNIT_IDS = {
    "": "none",
    "%": "percent",
    "°": "degree",
    "°C": "celsius",
    "hPa": "pressurehpa",
    "kn": "velocityknot",
    "L/h": "litreh",
    "rpm": "rotrpm",
    "t": "masst",
}


def unit(shown_in: Unit) -> Json:
    symbol = shown_in.symbol
    return {"unit": _UNIT_IDS.get(symbol, f"suffix: {symbol}"), "decimals": shown_in.decimals}


def unit_of(*names: str) -> Json:
    """The unit that the quantities share."""
    (shown_in,) = {QUANTITIES[name].shown_in for name in names}
    return unit(shown_in)


def override(label: str, properties: Json) -> Json:
    return {
        "matcher": {"id": "byName", "options": label},
        "properties": [{"id": key, "value": value} for key, value in properties.items()],
    }


def _panel(
    kind: str,
    title: str,
    query: str,
    size: tuple[int, int],
    defaults: Json,
    options: Json,
    overrides: Sequence[Json] = (),
    alias: str | None = "$col",
) -> Json:
    """Without an alias for its series, the query's result is one table."""
    target = {"refId": "A", "datasource": DATASOURCE, "rawQuery": True, "query": query}
    form = {"resultFormat": "time_series", "alias": alias} if alias else {"resultFormat": "table"}
    return {
        "type": kind,
        "title": title,
        "datasource": DATASOURCE,
        "gridPos": {"w": size[0], "h": size[1]},
        "targets": [target | form],
        "fieldConfig": {"defaults": defaults, "overrides": list(overrides)},
        "options": options,
    }


def heading(title: str) -> Json:
    return {
        "type": "row",
        "title": title,
        "collapsed": False,
        "panels": [],
        "gridPos": {"w": GRID_WIDTH, "h": 1},
    }


def figure(title: str, query: str, units: Json, missing: str = "not known") -> Json:
    """One large number. Its reducer is `last`, since `lastNotNull` would bring back a lost one."""
    options = {
        "reduceOptions": {"calcs": ["last"], "fields": f"/^{title}$/", "values": False},
        "colorMode": "none",
        "graphMode": "none",
        "textMode": "value",
    }
    return _panel("stat", title, query, (4, 4), units | {"noValue": missing}, options)


def live_figure(title: str, name: str) -> Json:
    query = influxql.live(title, name, influxql.shown(name, f'"{name}"'))
    return figure(title, query, unit_of(name), missing="no live value")


def live_phase() -> Json:
    query = influxql.live("Phase", "phase", '"phase"')
    return figure("Phase", query, {"unit": "string"}, missing="no live data")


def tow_figure(title: str, name: str, function: str, where: str) -> Json:
    query = influxql.select({title: influxql.shown(name, f'{function}("{name}")')}, where)
    return figure(title, query, unit_of(name))


def plot(
    title: str,
    query: str,
    units: Json,
    *,
    width: int = 12,
    alias: str = "$col",
    style: Json | None = None,
    overrides: Sequence[Json] = (),
) -> Json:
    custom = {"drawStyle": "line", "lineWidth": 1, "showPoints": "auto", "spanNulls": False}
    defaults = units | {"color": {"mode": "palette-classic"}, "custom": custom | (style or {})}
    options = {
        "legend": {"showLegend": True, "displayMode": "list", "placement": "bottom", "calcs": []},
        "tooltip": {"mode": "multi", "sort": "none"},
    }
    return _panel("timeseries", title, query, (width, 8), defaults, options, overrides, alias)


def quantities(title: str, where: str, *names: str) -> Json:
    query = influxql.history(influxql.labelled(*names), where)
    if not QUANTITIES[names[0]].circular:
        return plot(title, query, unit_of(*names))
    # Dots, since a line would cross the whole plot on passing north.
    dots = {"drawStyle": "points", "pointSize": 3}
    return plot(title, query, unit_of(*names) | {"min": 0, "max": 360}, style=dots)


def depth(where: str) -> Json:
    names = ("net_depth_m", "net_depth_sensor_m", "target_depth_m", "water_depth_m")
    shallow, deep = "90 % band, shallow", "90 % band, deep"
    columns = influxql.labelled(*names) | {
        shallow: f'mean("net_depth_m") - {BAND_SDS} * mean("net_depth_sd_m")',
        deep: f'mean("net_depth_m") + {BAND_SDS} * mean("net_depth_sd_m")',
    }
    estimate, sensor, target, seabed = (QUANTITIES[name].label for name in names)
    blue, orange, grey = ({"mode": "fixed", "fixedColor": c} for c in ("blue", "orange", "gray"))
    edge = {"color": blue, "custom.lineWidth": 0, "custom.showPoints": "never"}
    overrides = [
        override(estimate, {"color": blue, "custom.lineWidth": 2}),
        override(sensor, {"color": orange, "custom.drawStyle": "points", "custom.pointSize": 3}),
        override(target, {"custom.lineStyle": {"fill": "dash", "dash": [10, 10]}}),
        override(seabed, {"color": grey}),
        override(shallow, edge),
        override(deep, edge | {"custom.fillBelowTo": shallow, "custom.fillOpacity": 20}),
    ]
    return plot(
        "Net depth",
        influxql.history(columns, where),
        unit_of(*names),
        width=GRID_WIDTH,
        style={"transform": "negative-Y"},
        overrides=overrides,
    )


def phases(where: str) -> Json:
    query = influxql.history({"Phase": 'last("phase")'}, where)
    options = {"mergeValues": True, "showValue": "auto", "legend": {"showLegend": False}}
    defaults = {"color": {"mode": "palette-classic"}}
    return _panel("state-timeline", "Phase", query, (GRID_WIDTH, 3), defaults, options)


def percentages(title: str, query: str, height: int) -> Json:
    options = {
        "reduceOptions": {"calcs": ["last"], "fields": "", "values": False},
        "displayMode": "basic",
        "orientation": "horizontal",
    }
    defaults = {"unit": "percent", "decimals": 0, "min": 0, "max": 100, "noValue": "none"}
    color = {"color": {"mode": "fixed", "fixedColor": "blue"}}
    return _panel("bargauge", title, query, (12, height), defaults | color, options)


def table(title: str, query: str, units: Mapping[str, Json] | None = None, width: int = 12) -> Json:
    overrides = [override(label, each) for label, each in (units or {}).items()]
    options = {"showHeader": True, "sortBy": [{"displayName": "Time", "desc": True}]}
    return _panel("table", title, query, (width, 10), {"noValue": "–"}, options, overrides, None)


def alarms(where: str, *tags: str) -> Json:
    fields = ", ".join(f'"{name}"' for name in (*tags, "id", "level", "event", "text"))
    whole = f"{where} AND \"part_of\" = ''"
    query = f'SELECT {fields} FROM "trawl_alarm" WHERE {whole} ORDER BY time DESC LIMIT 500'
    return table("Alarms", query)


def snags(where: str, *tags: str) -> list[Json]:
    """On a map, and in a table."""
    columns = {name: f'"{name}"' for name in (*tags, "name")}
    columns |= {"latitude": '"latitude_deg"', "longitude": '"longitude_deg"', "note": '"note"'}
    query = f"{influxql.select(columns, where, 'trawl_snag')} ORDER BY time DESC LIMIT 500"
    position = dict.fromkeys(("latitude", "longitude"), unit_of("latitude_deg"))
    return [
        chart("Where the gear came fast", query, "name", "red"),
        table("Snags", query, position),
    ]


def chart(title: str, query: str, label: str = "", color: str = "blue") -> Json:
    """Positions on a map, from columns named latitude and longitude."""
    style: Json = {"size": {"fixed": 5 if label else 2}, "color": {"fixed": color}, "opacity": 1}
    if label:
        style |= {"text": {"mode": "field", "field": label}, "textConfig": {"offsetY": -14}}
    layer = {
        "type": "markers",
        "name": title,
        "location": {"mode": "coords", "latitude": "latitude", "longitude": "longitude"},
        "config": {"style": style, "showLegend": False},
        "tooltip": True,
    }
    options = {
        "view": {"id": "fit", "allLayers": True, "padding": 10, "zoom": 13},
        "basemap": {"type": "default", "name": "Map"},
        "controls": {"showZoom": True, "showScale": True, "showAttribution": True},
        "layers": [layer],
    }
    return _panel("geomap", title, query, (12, 10), {}, options, alias=None)

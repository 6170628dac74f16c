"""The queries, with Grafana's variables left in them."""

from collections.abc import Mapping

from trawlmon.quantities import QUANTITIES
from trawlmon.quantities.units import Unit

# A snapshot older than this is not shown as a live figure.
LIVE_S = 15
# How far to look for the snapshots of a tow that has no end yet.
_LONGEST_TOW_MS = 48 * 3600 * 1000

SHIP = '"vessel" = ${vessel:singlequote}'
SHIPS = '"vessel" =~ /^${vessel:regex}$/'
IN_RANGE = f"{SHIP} AND $timeFilter"
FLEET_IN_RANGE = f"{SHIPS} AND $timeFilter"
# The picked tow, whatever the dashboard's time range.
IN_TOW = SHIP + " AND time >= ${tow_from}ms AND time <= ${tow_to}ms"
TOWING = f"{IN_TOW} AND \"phase\" = 'towing'"
TOW_LENGTH_S = "(${tow_to} - ${tow_from}) / 1000"

VESSELS = 'SHOW TAG VALUES FROM "trawl" WITH KEY = "vessel"'
# A tow is picked by name, which holds its start: numbers repeat between replayed logs.
TOWS = f'SELECT "name" FROM "trawl_tow" WHERE {SHIP} AND "event" = \'start\' ORDER BY time DESC'
_PICKED = '"name" = ${tow:singlequote}'
_SINCE_START = SHIP + " AND time >= ${tow_from}ms"

VESSELS_WITH_TOWS = 'SHOW TAG VALUES FROM "trawl_summary" WITH KEY = "vessel"'
# Tows compare only at one standard speed and by the same instruments, which `basis` names.
BASES = f'SELECT distinct("basis") FROM "trawl_summary" WHERE {SHIP}'
_LIKE_WITH_LIKE = '"basis" = ${basis:singlequote}'
GEARS = f'SELECT distinct("gear") FROM "trawl_summary" WHERE {SHIP} AND {_LIKE_WITH_LIKE}'
OF_GEAR = f'{IN_RANGE} AND {_LIKE_WITH_LIKE} AND "gear" = ${{gear:singlequote}}'

# Hidden variables, each worked out from those before it. A variable cannot take a point's time,
# so the time of the tow's last snapshot is its start plus the steps between its snapshots.
TOW_VARIABLES = {
    "tow_number": f'SELECT last("tow") FROM "trawl_tow" WHERE {SHIP} AND {_PICKED}',
    "tow_from": f'SELECT last("utc_ms") FROM "trawl_tow" WHERE {SHIP} AND {_PICKED}',
    "tow_limit": (
        f'SELECT max("utc_ms") + (2 - count("utc_ms")) * {_LONGEST_TOW_MS} FROM (SELECT "utc_ms" '
        f'FROM "trawl_tow" WHERE {_SINCE_START} AND ({_PICKED} OR "event" = \'end\') LIMIT 2)'
    ),
    "tow_to": (
        'SELECT sum("step") + ${tow_from} FROM (SELECT elapsed("tow", 1ms) AS "step" FROM "trawl" '
        f"WHERE {_SINCE_START} AND time <= ${{tow_limit}}ms "
        'AND "tow" = ${tow_number} AND "phase" =~ /^(shooting|towing|hauling)$/)'
    ),
}


def shown(name: str, expression: str) -> str:
    """An expression in the SI unit of a quantity, in the unit that people read."""
    return in_units(expression, QUANTITIES[name].shown_in)


def in_units(expression: str, unit: Unit) -> str:
    size = unit.size
    # InfluxQL has no exponents.
    return expression if size == 1 else f"{expression} / {size:.18f}".rstrip("0").rstrip(".")


def typical(name: str) -> str:
    """One value to stand for an interval. Angles are sampled: the mean of 359° and 1° is south."""
    function = "last" if QUANTITIES[name].unit == "°" else "mean"
    return shown(name, f'{function}("{name}")')


def labelled(*names: str) -> dict[str, str]:
    return {QUANTITIES[name].label: typical(name) for name in names}


def known_pct(*names: str) -> dict[str, str]:
    """The share of snapshots that have each value. Every snapshot has a `tow`."""
    return {QUANTITIES[name].label: f'100 * count("{name}") / count("tow")' for name in names}


def select(columns: Mapping[str, str], where: str, source: str = "trawl") -> str:
    """`source` is a measurement, or a query in brackets."""
    listed = ", ".join(f'{expression} AS "{label}"' for label, expression in columns.items())
    return f"SELECT {listed} FROM {source} WHERE {where}"


def history(columns: Mapping[str, str], where: str, source: str = "trawl", tag: str = "") -> str:
    """An interval without a value is null, which Grafana draws as a gap."""
    group = f', "{tag}"' if tag else ""
    return f"{select(columns, where, source)} GROUP BY time($__interval){group} fill(null)"


def track(where: str, interval: str) -> str:
    position = {"latitude": 'last("latitude_deg")', "longitude": 'last("longitude_deg")'}
    return f"{select(position, where)} GROUP BY time({interval}) fill(none)"


def live(label: str, field: str, expression: str) -> str:
    """A field of the newest snapshot, if that is fresh.

    `last()` would reach back past the snapshots that have lost the value. Asking for `tow` too
    makes those snapshots count.
    """
    fields = '"tow"' if field == "tow" else f'"{field}", "tow"'
    fresh = f"{SHIP} AND time > now() - {LIVE_S}s AND time < now() + {LIVE_S}s"
    newest = f'SELECT {fields} FROM "trawl" WHERE {fresh} ORDER BY time DESC LIMIT 1'
    return f'SELECT {expression} AS "{label}" FROM ({newest}) ORDER BY time DESC'

"""What each dashboard shows."""

from tools.dashboards import frame, gears, influxql
from tools.dashboards import panels as p
from tools.dashboards.influxql import FLEET_IN_RANGE, IN_RANGE, IN_TOW, TOWING, history, select
from tools.dashboards.panels import Json
from trawlmon.config.outputs import ShoreConfig
from trawlmon.quantities import QUANTITIES
from trawlmon.quantities.units import NAUTICAL_MILE_M, Unit

_SHARES = ("share_gear_pct", "share_hull_pct", "share_wind_pct", "share_waves_pct")
_WATCHED = (
    "net_depth_m",
    "net_depth_sensor_m",
    "drag_n",
    "warp_tension_n",
    "warp_length_m",
    "speed_water_mps",
    "speed_ground_mps",
    "wind_apparent_speed_mps",
    "water_depth_m",
    "fuel_rate_m3_s",
)
_PICKED_TOW = "Picked tow: ${tow}"


def dashboards() -> list[Json]:
    return [_live(), _review(), _propulsion(), _health(), gears.dashboard(), _fleet()]


def _of_one_ship(name: str, title: str, panels: list[Json], **timing: str) -> Json:
    pickers, marks = frame.ship_pickers(), frame.annotations(IN_RANGE)
    return frame.dashboard(name, title, panels, variables=pickers, marks=marks, **timing)


def _gear(where: str) -> list[Json]:
    return [
        p.phases(where),
        p.depth(where),
        p.quantities("Drag", where, "drag_n", "drag_warp_n", "drag_thrust_n"),
        p.quantities("Standard drag", where, "drag_standard_n", "drag_gear_n"),
        p.quantities("Trend of the standard drag", where, "drag_trend_pct"),
        p.quantities("Bottom contact", where, "bottom_contact_pct"),
        p.quantities("Fuel", where, "fuel_rate_m3_s", "fuel_standard_m3_s"),
        p.quantities(
            "Warp tension", where, "warp_tension_port_n", "warp_tension_stbd_n", "warp_tension_n"
        ),
        p.quantities(
            "Warp length", where, "warp_length_port_m", "warp_length_stbd_m", "warp_length_m"
        ),
        p.quantities("Speed", where, "speed_water_mps", "speed_ground_mps", "current_mps"),
        p.quantities("Wind speed", where, "wind_true_speed_mps", "wind_apparent_speed_mps"),
        p.quantities("Heading and wind", where, "heading_deg", "wind_true_direction_deg"),
    ]


def _total(title: str, rate: str, shown_in: Unit) -> Json:
    total = f'mean("{rate}") * {influxql.TOW_LENGTH_S} / {shown_in.size:g}'
    return p.figure(title, select({title: total}, IN_TOW), p.unit(shown_in))


def _tow_figures() -> list[Json]:
    duration = select({"Duration": f'0 * count("tow") + {influxql.TOW_LENGTH_S}'}, IN_TOW)
    return [
        p.figure("Duration", duration, {"unit": "dthms"}),
        _total("Distance at the mean speed", "speed_ground_mps", Unit("NM", NAUTICAL_MILE_M, 1)),
        p.tow_figure("Mean depth, towing", "net_depth_m", "mean", TOWING),
        p.tow_figure("Mean drag, towing", "drag_n", "mean", TOWING),
        p.tow_figure("Peak drag", "drag_n", "max", IN_TOW),
        _fuel_used(),
    ]


def _fuel_used() -> Json:
    return _total("Fuel at the mean rate", "fuel_rate_m3_s", Unit("L", 0.001))


def _known_in_tow() -> Json:
    query = select(influxql.known_pct(*_WATCHED), IN_TOW)
    return p.percentages("Share of the tow's snapshots with a value", query, height=10)


def _live() -> Json:
    panels = [
        p.live_phase(),
        p.live_figure("Net depth", "net_depth_m"),
        p.live_figure("Depth, standard deviation", "net_depth_sd_m"),
        p.live_figure("Drag", "drag_n"),
        p.live_figure("Speed through water", "speed_water_mps"),
        p.live_figure("True wind", "wind_true_speed_mps"),
        p.live_figure("Tension, port", "warp_tension_port_n"),
        p.live_figure("Tension, starboard", "warp_tension_stbd_n"),
        p.live_figure("Warp length", "warp_length_m"),
        p.live_figure("Seabed clearance", "seabed_clearance_m"),
        p.live_figure("Wind force", "wind_force_n"),
        p.live_figure("Fuel rate", "fuel_rate_m3_s"),
        p.live_figure("Standard drag, now", "drag_standard_n"),
        p.live_figure("Its trend", "drag_trend_pct"),
        p.live_figure("On the bottom", "bottom_contact_pct"),
        p.live_figure("Time on the bottom", "bottom_time_s"),
        p.live_figure("Fuel per mile", "fuel_per_distance_m3_m"),
        p.live_figure("Cost of fuel", "fuel_cost_per_s"),
        *_gear(IN_RANGE),
        p.alarms(IN_RANGE),
        p.chart("Track", influxql.track(IN_RANGE, "$__interval")),
        p.heading(_PICKED_TOW),
        *_tow_figures(),
    ]
    return _of_one_ship("live", "Live tow", panels, since="30m", refresh="5s")


def _review() -> Json:
    any_quantity = history({"Value": "${quantity:raw}"}, IN_TOW)
    panels = [
        p.heading(_PICKED_TOW),
        *_tow_figures(),
        *gears.tow_figures(IN_TOW),
        p.chart("Track", influxql.track(IN_TOW, "10s")),
        p.alarms(IN_TOW),
        p.heading("Through the tow (to fit the time axis, click Zoom to the picked tow)"),
        *_gear(IN_TOW),
        _known_in_tow(),
        p.plot("${quantity:text}", any_quantity, {"unit": "none"}, style={"drawStyle": "points"}),
    ]
    return frame.dashboard(
        "review",
        "Tow review",
        panels,
        variables=[*frame.ship_pickers(), frame.quantity_picker()],
        marks=frame.annotations(IN_RANGE),
        since="24h",
    )


def _propulsion() -> Json:
    forces = ("thrust_n", "drag_n", "hull_resistance_n", "wind_force_n", "wave_resistance_n")
    panels = [
        p.heading(_PICKED_TOW),
        _fuel_used(),
        p.tow_figure("Mean fuel rate, towing", "fuel_rate_m3_s", "mean", TOWING),
        p.tow_figure("Mean power, towing", "brake_power_w", "mean", TOWING),
        p.tow_figure("Peak power", "brake_power_w", "max", IN_TOW),
        p.tow_figure("Mean thrust, towing", "thrust_n", "mean", TOWING),
        p.tow_figure("Mean wind force, towing", "wind_force_n", "mean", TOWING),
        p.heading("Over the time range"),
        p.phases(IN_RANGE),
        p.quantities("Thrust and what it pulls against", IN_RANGE, *forces),
        p.quantities("Where the thrust goes", IN_RANGE, *_SHARES),
        p.quantities("Power", IN_RANGE, "brake_power_w", "shaft_power_w"),
        p.quantities("Fuel rate", IN_RANGE, "fuel_rate_m3_s", "fuel_standard_m3_s"),
        p.quantities("Cost of fuel", IN_RANGE, "fuel_cost_per_s"),
        p.quantities("Fuel rate by mass", IN_RANGE, "fuel_rate_kg_s"),
        p.quantities("Fuel per mile", IN_RANGE, "fuel_per_distance_m3_m"),
        p.quantities("Speed", IN_RANGE, "speed_water_mps", "speed_ground_mps"),
        p.quantities("Revolutions", IN_RANGE, "engine_rpm", "shaft_rpm", "advice_engine_rpm"),
        p.quantities("Pitch", IN_RANGE, "pitch_pct", "advice_pitch_pct", "advice_fuel_saving_pct"),
    ]
    return _of_one_ship("propulsion", "Propulsion and fuel", panels, since="24h", refresh="1m")


def _reported(panel: Json) -> Json:
    """Health comes every 10 s or so. In finer intervals, most would be gaps."""
    return panel | {"interval": "20s"}


def _each_input(title: str, expression: str, unit: str) -> Json:
    query = history({title: expression}, IN_RANGE, "trawl_input", tag="input")
    return _reported(p.plot(title, query, {"unit": unit, "min": 0}, alias="$tag_input"))


def _daemon(title: str, columns: dict[str, str], unit: str) -> Json:
    query = history(columns, IN_RANGE, "trawl_health")
    return _reported(p.plot(title, query, {"unit": unit, "min": 0}))


def _difference(title: str, name: str, other: str) -> Json:
    """Subtracted snapshot by snapshot, so that both sides cover the same seconds."""
    pairs = select({"difference": f'"{name}" - "{other}"'}, IN_RANGE)
    mean = influxql.shown(name, 'mean("difference")')
    query = history({title: mean}, "$timeFilter", f"({pairs})")
    return p.plot(title, query, p.unit_of(name, other))


def _health() -> Json:
    known = history(influxql.known_pct(*_WATCHED), IN_RANGE)
    panels = [
        p.heading("Inputs"),
        _each_input("Lines a second", 'mean("lines_per_s")', "none"),
        _each_input("Rejected lines a second", 'mean("rejected_per_s")', "none"),
        _each_input("Longest silence", 'max("silent_s")', "s"),
        _each_input("Connected", 'min("connected")', "bool_yes_no"),
        p.heading("Values"),
        p.plot("Share of snapshots with a value", known, {"unit": "percent"}, width=p.GRID_WIDTH),
        _difference("Net depth: estimate less sensor", "net_depth_m", "net_depth_sensor_m"),
        _difference("Drag: propeller less gauges", "drag_thrust_n", "drag_warp_n"),
        _difference("Tension: port less starboard", "warp_tension_port_n", "warp_tension_stbd_n"),
        _difference("Speed: water less ground", "speed_water_mps", "speed_ground_mps"),
        p.heading("The daemon"),
        _daemon("Worst tick", {"Late": 'max("tick_late_s")', "Work": 'max("tick_work_s")'}, "s"),
        _daemon(
            "Snapshots waiting",
            {"For InfluxDB": 'max("backlog")', "For the shore": 'max("shore_backlog")'},
            "none",
        ),
        _daemon(
            "Lost",
            {"Ticks missed": 'max("ticks_missed")', "Snapshots dropped": 'max("dropped")'},
            "none",
        ),
        _daemon(
            "Disk",
            {"Journal": 'max("journal_bytes")', "Free": 'min("disk_free_bytes")'},
            "decbytes",
        ),
        p.heading(_PICKED_TOW),
        _known_in_tow(),
        p.alarms(IN_TOW),
    ]
    return _of_one_ship("health", "Sensor health", panels, since="6h", refresh="30s")


def _each_ship(name: str) -> Json:
    query = history(influxql.labelled(name), FLEET_IN_RANGE, tag="vessel")
    plot = p.plot(QUANTITIES[name].label, query, p.unit_of(name), alias="$tag_vessel")
    return plot | {"interval": f"{2 * ShoreConfig.point_every_s}s"}


def _fleet() -> Json:
    names = ("speed_ground_mps", "net_depth_m", "drag_n", "fuel_rate_m3_s", "wind_true_speed_mps")
    columns = {"Phase": '"phase"', "Tow": '"tow"'} | {
        QUANTITIES[name].label: influxql.shown(name, f'"{name}"') for name in names
    }
    newest = 'GROUP BY "vessel" ORDER BY time DESC LIMIT 1'
    position = {"latitude": '"latitude_deg"', "longitude": '"longitude_deg"'}
    review = {"title": "Review its tows", "url": "/d/trawlmon-review?var-vessel=${__value.raw}"}
    units = {QUANTITIES[name].label: p.unit_of(name) for name in names}
    units |= {"Time": {"unit": "dateTimeFromNow"}, "vessel": {"links": [review]}}
    # Not bound to the time range, so that a ship that has gone quiet stays in the list.
    reports = f"{select(columns, influxql.SHIPS)} {newest}"
    panels = [
        p.table("Each ship's last report, and its age", reports, units, width=p.GRID_WIDTH),
        p.chart("Last positions", f"{select(position, FLEET_IN_RANGE)} {newest}", label="vessel"),
        p.alarms(FLEET_IN_RANGE, "vessel"),
        *p.snags(FLEET_IN_RANGE, "vessel"),
        *(_each_ship(name) for name in names[:4]),
    ]
    return frame.dashboard(
        "fleet",
        "Fleet",
        panels,
        variables=[frame.fleet_picker()],
        marks=frame.annotations(FLEET_IN_RANGE, "vessel"),
        since="24h",
        refresh="1m",
    )

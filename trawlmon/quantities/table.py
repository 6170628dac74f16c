"""Every quantity, declared once. Topics, fields, the schema and dashboards follow this table."""

from dataclasses import dataclass

from trawlmon.quantities import units as u

BAND_SDS = 1.645  # either side of an estimate, for the band that holds nine values in ten


@dataclass(frozen=True, slots=True)
class Quantity:
    name: str
    label: str
    group: str
    unit: str  # of the value as published
    shown_in: u.Unit  # what a skipper reads
    low: float  # outside low..high a value is not believed
    high: float
    decimals: int  # as published
    fresh_s: float | None = None  # how long a reading holds; None if no instrument sends it
    circular: bool = False  # wraps round, so it has no plain mean
    published: bool = True


@dataclass(frozen=True, slots=True)
class _Kind:
    unit: str
    shown_in: u.Unit
    low: float
    high: float
    decimals: int
    circular: bool = False


_SPEED = _Kind("m/s", u.KNOTS, -10, 25, 3)
_WIND = _Kind("m/s", u.KNOTS, 0, 80, 2)
_RATE = _Kind("m/s", u.METRES_A_MINUTE, -10, 10, 3)
_BEARING = _Kind("°", u.DEGREES, 0, 360, 1, circular=True)
_ANGLE = _Kind("°", u.DEGREES, -90, 90, 2)
_LATITUDE = _Kind("°", u.POSITION, -90, 90, 6)
_LONGITUDE = _Kind("°", u.POSITION, -180, 180, 6, circular=True)
_DEPTH = _Kind("m", u.METRES, 0, 11_000, 2)
_CLEARANCE = _Kind("m", u.METRES, -11_000, 11_000, 2)
_SPAN = _Kind("m", u.METRES, 0, 600, 2)
# Idle winches read a little below zero.
_WARP = _Kind("m", u.METRES, -100, 12_000, 1)
_TENSION = _Kind("N", u.TONNES, -2e4, 2e6, 0)
_FORCE = _Kind("N", u.TONNES, -2e7, 2e7, 0)
_POWER = _Kind("W", u.KILOWATTS, 0, 1e8, 0)
# A meter on a shaft that trails or turns astern reads below zero.
_SHAFT_POWER = _Kind("W", u.KILOWATTS, -1e8, 1e8, 0)
_TORQUE = _Kind("N·m", u.KILONEWTON_METRES, -1e7, 1e7, 0)
_LOAD = _Kind("%", u.PERCENT, -125, 250, 1)
_DIRECTION = _Kind("", u.Unit("", 1.0, 0), -1, 1, 0)
_RPM = _Kind("rpm", u.RPM, -6000, 6000, 1)
_PITCH = _Kind("%", u.PERCENT, -120, 120, 1)
_SHARE = _Kind("%", u.PERCENT, -1000, 1000, 1)
_TEMPERATURE = _Kind("°C", u.CELSIUS, -60, 60, 1)
_PRESSURE = _Kind("Pa", u.HECTOPASCALS, 85_000, 110_000, 0)
_FLOW = _Kind("m³/s", u.LITRES_AN_HOUR, 0, 1e-3, 9)
_FUEL = _Kind("kg/s", u.KG_AN_HOUR, 0, 5, 6)
_FUEL_USE = _Kind("kg/m", u.KG_A_MILE, 0, 50, 6)
_LITRES = _Kind("m³/s", u.LITRES_AN_HOUR, 0, 1e-2, 9)
_LITRES_USED = _Kind("m³/m", u.LITRES_A_MILE, 0, 0.1, 9)
_LITRES_FOR_DRAG = _Kind("m³/s/N", u.LITRES_AN_HOUR_A_TONNE, 0, 1e-6, 13)
_COST = _Kind("money/s", u.MONEY_AN_HOUR, 0, 1e7, 6)
_PERIOD = _Kind("s", u.SECONDS, 0, 60, 2)
_LEVER = _Kind("m", u.Unit("m", 1.0, 2), -10, 20, 3)
_FACTOR = _Kind("", u.RATIO, 0, 100, 3)
_CHANCE = _Kind("%", u.PERCENT, 0, 100, 0)
_DURATION = _Kind("s", u.MINUTES, 0, 1e7, 0)
_YES = _Kind("", u.Unit("", 1.0, 0), 0, 1, 0)
_TIME = _Kind("s", u.SECONDS, 0, 1e10, 3)

# Name, label, kind and, for what an instrument can send, the seconds that it stays fresh.
_Row = tuple[str, str, _Kind] | tuple[str, str, _Kind, float]


def _sided(name: str, label: str, kind: _Kind, fresh_s: float) -> list[_Row]:
    """A reading of the drive, and its port and starboard forms. `{}` is the side's place."""
    sides = {"": "", "_port": ", port", "_stbd": ", starboard"}
    return [(name.format(side), label + words, kind, fresh_s) for side, words in sides.items()]


_ROWS: dict[str, list[_Row]] = {
    "navigation": [
        ("speed_water_mps", "Speed through water", _SPEED, 5),
        ("speed_ground_mps", "Speed over ground", _SPEED, 5),
        ("current_mps", "Current along the heading, fair", _SPEED),
        ("heading_deg", "Heading, true", _BEARING, 5),
        ("course_deg", "Course over ground", _BEARING, 5),
        ("latitude_deg", "Latitude", _LATITUDE, 5),
        ("longitude_deg", "Longitude", _LONGITUDE, 5),
        ("water_depth_m", "Water depth from the surface", _DEPTH, 15),
        ("roll_deg", "Roll, starboard down", _ANGLE, 5),
    ],
    "weather": [
        ("wind_apparent_speed_mps", "Apparent wind speed", _WIND, 5),
        ("wind_apparent_angle_deg", "Apparent wind angle from the bow", _BEARING, 5),
        ("wind_true_speed_mps", "True wind speed", _WIND, 5),
        ("wind_true_direction_deg", "True wind direction", _BEARING, 5),
        ("wind_true_angle_deg", "True wind angle from the bow", _BEARING, 5),
        ("wind_force_n", "Wind force, holding the ship back", _FORCE),
        ("wind_side_force_n", "Wind side force", _FORCE),
        ("air_temperature_c", "Air temperature", _TEMPERATURE, 120),
        ("air_pressure_pa", "Air pressure", _PRESSURE, 120),
        ("water_temperature_c", "Sea temperature", _TEMPERATURE, 120),
    ],
    "propulsion": [
        *_sided("engine{}_rpm", "Engine speed", _RPM, 5),
        *_sided("shaft{}_rpm", "Shaft speed", _RPM, 5),
        *_sided("pitch{}_pct", "Pitch", _PITCH, 5),
        ("pitch_deg", "Blade angle", _ANGLE, 5),
        *_sided("shaft_power{}_w", "Shaft power, measured", _SHAFT_POWER, 5),
        *_sided("shaft_torque{}_nm", "Shaft torque, measured", _TORQUE, 5),
        *_sided("engine_load{}_pct", "Engine load, of rated power", _LOAD, 5),
        *_sided("engine_load_at_speed{}_pct", "Engine load, of the most at its speed", _LOAD, 5),
        *_sided("engine_torque{}_pct", "Engine torque, of its reference", _LOAD, 5),
        *_sided("gearbox_direction{}", "Gearbox: 1 ahead, 0 neutral, −1 astern", _DIRECTION, 10),
        ("effective_pitch_ratio", "Pitch over diameter, by the measured power", _FACTOR),
        ("thrust_n", "Thrust before deduction", _FORCE),
        ("brake_power_w", "Brake power", _POWER),
        ("hull_resistance_n", "Hull resistance", _FORCE),
        ("wave_resistance_n", "Wave resistance", _FORCE),
        ("share_gear_pct", "Share of thrust: gear", _SHARE),
        ("share_hull_pct", "Share of thrust: hull", _SHARE),
        ("share_wind_pct", "Share of thrust: wind", _SHARE),
        ("share_waves_pct", "Share of thrust: waves", _SHARE),
    ],
    "fuel": [
        ("fuel_flow_m3_s", "Fuel flow, measured", _FLOW, 10),
        ("fuel_flow_port_m3_s", "Fuel flow, port", _FLOW, 10),
        ("fuel_flow_stbd_m3_s", "Fuel flow, starboard", _FLOW, 10),
        ("fuel_rate_kg_s", "Fuel rate", _FUEL),
        ("fuel_per_distance_kg_m", "Fuel per mile", _FUEL_USE),
        ("fuel_rate_m3_s", "Fuel rate, in litres", _LITRES),
        ("fuel_per_distance_m3_m", "Fuel per mile, in litres", _LITRES_USED),
        ("fuel_cost_per_s", "Cost of fuel, in the config's currency", _COST),
        ("fuel_standard_m3_s", "Fuel to tow at the standard speed in a calm", _LITRES),
        ("fuel_per_drag_m3_s_n", "Fuel for each tonne more of standard drag", _LITRES_FOR_DRAG),
    ],
    "warps": [
        ("warp_tension_port_n", "Warp tension, port", _TENSION, 5),
        ("warp_tension_stbd_n", "Warp tension, starboard", _TENSION, 5),
        ("warp_tension_centre_n", "Warp tension, centre", _TENSION, 5),
        ("warp_tension_n", "Warp tension, mean or single", _TENSION, 5),
        ("warp_length_port_m", "Warp length, port", _WARP, 10),
        ("warp_length_stbd_m", "Warp length, starboard", _WARP, 10),
        ("warp_length_centre_m", "Warp length, centre", _WARP, 10),
        ("warp_length_m", "Warp length, mean, single or set by hand", _WARP, 10),
        ("warp_speed_mps", "Warp speed, paying out", _RATE),
        ("warp_angle_deg", "Warp angle below the horizontal", _ANGLE),
        ("warp_angle_sensor_port_deg", "Warp angle by sensor, port", _ANGLE, 5),
        ("warp_angle_sensor_stbd_deg", "Warp angle by sensor, starboard", _ANGLE, 5),
        ("warp_angle_sensor_deg", "Warp angle by sensor, mean or single", _ANGLE, 5),
    ],
    "drag": [
        ("drag_thrust_n", "Drag from the propeller", _FORCE),
        ("drag_warp_n", "Drag from the gauges", _FORCE),
        ("drag_n", "Drag", _FORCE),
        ("drag_sd_n", "Drag, standard deviation", _FORCE),
        ("drag_gear_n", "Drag of doors and net, without the warps", _FORCE),
        ("drag_standard_n", "Drag of doors and net at the standard speed", _FORCE),
        ("drag_standard_sd_n", "Standard drag, standard deviation", _FORCE),
        ("standard_speed_mps", "Standard speed", _SPEED),
        ("drag_trend_pct", "Change of the standard drag in this tow", _SHARE),
    ],
    "net": [
        ("net_depth_m", "Net depth", _DEPTH),
        ("net_depth_sd_m", "Net depth, standard deviation", _DEPTH),
        ("net_depth_catenary_m", "Net depth by the catenary", _DEPTH),
        ("net_depth_settled_m", "Depth that the net will settle at", _DEPTH),
        ("net_sink_rate_mps", "Rate of sinking", _RATE),
        ("layback_m", "Layback", _DEPTH),
        ("net_latitude_deg", "Net latitude", _LATITUDE),
        ("net_longitude_deg", "Net longitude", _LONGITUDE),
        ("net_water_depth_m", "Water depth at the net", _DEPTH),
        ("headrope_depth_m", "Headrope depth", _DEPTH),
        ("footrope_depth_m", "Footrope depth", _DEPTH),
        ("seabed_clearance_m", "Seabed clearance", _CLEARANCE),
    ],
    "ground": [
        ("bottom_contact_pct", "Chance that the gear is on the bottom", _CHANCE),
        ("bottom_time_s", "Time on the bottom", _DURATION),
        ("lift_off_warp_length_m", "Warp length at which the gear would lift", _WARP),
        ("lift_off_speed_mps", "Speed at which the gear would lift", _SPEED),
        ("ground_friction_n", "Ground friction, part of the drag", _FORCE),
        ("time_to_ground_s", "Time until the footrope meets the ground", _DURATION),
        ("snag_latitude_deg", "Latitude where the net came fast", _LATITUDE),
        ("snag_longitude_deg", "Longitude where the net came fast", _LONGITUDE),
        ("snag_side", "Side that came fast: −1 port, 0 both, 1 starboard", _DIRECTION),
        ("old_snag_latitude_deg", "Latitude of the hazard that is warned of", _LATITUDE),
        ("old_snag_longitude_deg", "Longitude of the hazard that is warned of", _LONGITUDE),
    ],
    "net sensors": [
        ("net_depth_sensor_m", "Net depth, sensor", _DEPTH, 90),
        ("door_depth_port_m", "Door depth, port", _DEPTH, 90),
        ("door_depth_stbd_m", "Door depth, starboard", _DEPTH, 90),
        ("door_spread_m", "Door spread", _SPAN, 90),
        ("wing_spread_m", "Wing spread", _SPAN, 90),
        ("net_opening_m", "Net opening", _SPAN, 90),
        ("net_clearance_sensor_m", "Seabed clearance, sensor", _DEPTH, 90),
        ("bottom_contact_sensor", "Bottom contact, sensor: 1 down, 0 off", _YES, 90),
        ("net_temperature_c", "Temperature at the net", _TEMPERATURE, 180),
    ],
    "advice": [
        ("target_depth_m", "Target depth", _DEPTH),
        ("advice_warp_length_m", "Warp length for the target depth", _WARP),
        ("advice_speed_mps", "Speed for the target depth", _SPEED),
        ("advice_haul_m", "Warp to haul to clear the ground", _WARP),
        ("advice_pitch_pct", "Pitch of least fuel", _PITCH),
        ("advice_engine_rpm", "Engine speed of least fuel", _RPM),
        ("advice_fuel_saving_pct", "Fuel saved by that pitch", _SHARE),
    ],
    "stability": [
        ("roll_period_s", "Roll period", _PERIOD),
        ("gm_m", "GM from the roll period", _LEVER),
        ("gm_sd_m", "GM, standard deviation", _LEVER),
        ("list_deg", "List, starboard down", _ANGLE),
        ("stability_factor", "Kato's stability factor", _FACTOR),
        ("warp_heel_deg", "Heel from warp pull", _ANGLE),
        ("fast_heel_deg", "Heel that the pull would give abeam, while fast", _ANGLE),
        ("flooding_angle_deg", "Angle of flooding", _ANGLE),
    ],
    # Heard and used, but not part of the snapshot.
    "internal": [
        ("heading_magnetic_deg", "Heading, magnetic", _BEARING, 5),
        ("magnetic_variation_deg", "Magnetic variation, east", _ANGLE, 3600),
        *_sided("engine_friction{}_pct", "Engine friction, of its reference torque", _LOAD, 10),
        *_sided("engine_reference_torque{}_nm", "Engine's reference torque", _TORQUE, 3600),
        *_sided("gearbox_ratio{}", "Gearbox ratio in use", _FACTOR, 10),
        *_sided("order{}_rpm", "Speed ordered", _RPM, 10),
        *_sided("order_speed{}_pct", "Speed ordered, of the most", _PITCH, 10),
        *_sided("order_pitch{}_pct", "Pitch ordered", _PITCH, 10),
        *_sided("order_pitch{}_deg", "Blade angle ordered", _ANGLE, 10),
        *_sided("shaft_speed{}_pct", "Shaft speed, of the most", _PITCH, 5),
        ("gnss_time_s", "GNSS time since 1970", _TIME, 5),
        ("gnss_time_of_day_s", "GNSS time of day", _TIME, 5),
    ],
}

QUANTITIES: dict[str, Quantity] = {
    name: Quantity(
        name,
        label,
        group,
        kind.unit,
        kind.shown_in,
        kind.low,
        kind.high,
        kind.decimals,
        fresh_s=fresh_s[0] if fresh_s else None,
        circular=kind.circular,
        published=group != "internal",
    )
    for group, rows in _ROWS.items()
    for name, label, kind, *fresh_s in rows
}

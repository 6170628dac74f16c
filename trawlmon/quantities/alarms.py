"""The ids of the alarms."""

from typing import NamedTuple

from trawlmon.quantities.sides import on_each_side


class Sensor(NamedTuple):
    """Its alarm is raised when any of its quantities was heard and is now lost."""

    quantities: tuple[str, ...]
    on_net: bool = False  # silent while the gear is aboard


SENSORS = {
    "speed_water_lost": Sensor(("speed_water_mps",)),
    "speed_ground_lost": Sensor(("speed_ground_mps",)),
    "position_lost": Sensor(("latitude_deg",)),
    "heading_lost": Sensor(("heading_deg", "heading_magnetic_deg")),
    "water_depth_lost": Sensor(("water_depth_m",)),
    "wind_lost": Sensor(("wind_apparent_speed_mps", "wind_true_speed_mps")),
    "roll_lost": Sensor(("roll_deg",)),
    "rpm_lost": Sensor(on_each_side("engine{}_rpm", "shaft{}_rpm")),
    "pitch_lost": Sensor((*on_each_side("pitch{}_pct"), "pitch_deg")),
    "shaft_power_lost": Sensor(on_each_side("shaft_power{}_w", "shaft_torque{}_nm")),
    "engine_load_lost": Sensor(
        on_each_side("engine_load{}_pct", "engine_load_at_speed{}_pct", "engine_torque{}_pct")
    ),
    "gearbox_lost": Sensor(on_each_side("gearbox_direction{}")),
    "fuel_flow_lost": Sensor(on_each_side("fuel_flow{}_m3_s")),
    "warp_tension_lost": Sensor((*on_each_side("warp_tension{}_n"), "warp_tension_centre_n")),
    "warp_length_lost": Sensor((*on_each_side("warp_length{}_m"), "warp_length_centre_m")),
    "warp_angle_lost": Sensor(on_each_side("warp_angle_sensor{}_deg"), on_net=True),
    "net_depth_sensor_lost": Sensor(
        ("net_depth_sensor_m", "door_depth_port_m", "door_depth_stbd_m"), on_net=True
    ),
    "door_spread_lost": Sensor(("door_spread_m",), on_net=True),
    "net_opening_lost": Sensor(("net_opening_m",), on_net=True),
    "contact_sensor_lost": Sensor(("bottom_contact_sensor",), on_net=True),
}

INPUT_LOST = "input_lost"  # stands for the sensors that went with one cable or one instrument

# These stay until someone has acknowledged them, even when the cause has gone.
LATCHED = ("snag", "overload", "stability")

# How long each cause must last before its alarm is raised, unless the config says otherwise.
DELAYS_S = {
    "snag": 1.0,
    "overload": 1.0,
    "imbalance": 20.0,
    "seabed": 3.0,
    "bottom_contact": 15.0,
    "old_snag": 5.0,
    "drag_mismatch": 60.0,
    "sensor_suspect": 0.0,
    "barred_rpm": 15.0,
    "stability": 20.0,
    "list": 20.0,
    INPUT_LOST: 0.0,
    "recording_lost": 0.0,
} | dict.fromkeys(SENSORS, 0.0)
# At the level of an alarm, these wait no longer than this, whatever their warning's delay.
URGENT_S = {"stability": 3.0}

"""The estimates and alarms that a config and its sensors allow, and what would unlock the rest."""

from collections.abc import Iterable

from trawlmon.config import Config
from trawlmon.config.fishing import GearConfig
from trawlmon.quantities import QUANTITIES
from trawlmon.quantities.alarms import SENSORS
from trawlmon.quantities.sides import TWINS, on_each_side
from trawlmon.ship import Ship
from trawlmon.ship.gear import Gear

# Each sensor in a skipper's words, and the `_lost` alarms whose quantities would serve.
_SENSORS = {
    "a speed log or GNSS": ("speed_water", "speed_ground"),
    "an anemometer": ("wind",),
    "a GNSS position": ("position",),
    "a sounder": ("water_depth",),
    "an rpm signal": ("rpm",),
    "a pitch signal": ("pitch",),
    "a signal of power, torque, load or fuel": ("shaft_power", "engine_load", "fuel_flow"),
    "a roll sensor": ("roll",),
    "a fuel meter": ("fuel_flow",),
    "a warp tension gauge": ("warp_tension",),
    "a warp counter, or the length set by hand": ("warp_length",),
}
SPEED, WIND, POSITION, SOUNDER, RPM, PITCH, METER, ROLL, FUEL, GAUGE, COUNTER = _SENSORS
# And those for which only these very quantities will do.
_EXACT = {
    "an engine rpm signal": on_each_side("engine{}_rpm"),
    "a net depth sensor": SENSORS["net_depth_sensor_lost"].quantities,
    "an opening sensor": SENSORS["net_opening_lost"].quantities,
    "a height sensor on the net": ("net_clearance_sensor_m",),
    "a contact or height sensor on the net": ("bottom_contact_sensor", "net_clearance_sensor_m"),
}
TACHOMETER, NET_DEPTH, OPENING, HEIGHT, CONTACT = _EXACT
ON_NET = frozenset(name for sensor in (NET_DEPTH, OPENING, CONTACT) for name in _EXACT[sensor])
# How the names start of the weaker readings that will do.
_STAND_INS = {
    RPM: ("order_rpm", "order_port", "order_stbd", "order_speed", "shaft_speed"),
    PITCH: ("order_pitch",),
}
_OF_THE_SHAFT = on_each_side("shaft{}_rpm", "order{}_rpm")
_BOTH_GAUGES = {"warp_tension_port_n", "warp_tension_stbd_n"}
_OF_SOME_BOATS = {"seabed", "bottom_contact", "imbalance", "barred_rpm"}
_LIMIT = "gear.breaking_load_t, gear.warp_diameter_mm or alarms.overload_warning_t"
TURNED_OFF = "turned off in alarms.off"


def missing(config: Config, heard: set[str] | None = None) -> dict[str, str]:
    """For each estimate, what it still needs; empty if it is possible.

    `heard` holds the quantities that arrive. Without it, every sensor is taken to be there.
    """
    needs = _Needs(config, Ship.from_config(config), config.gear, heard).of_estimates()
    return {name: f"needs {_all(lacks)}" if lacks else "" for name, lacks in needs.items()}


def unwatched(
    config: Config, gear: GearConfig | None, heard: set[str] | None, ship: Ship | None = None
) -> dict[str, str]:
    """The alarms that this boat cannot have with this gear, and why. `heard` is as above."""
    needs = _Needs(config, ship or Ship.from_config(config), gear, heard).of_alarms()
    lacking = {name: f"needs {_all(lacks)}" for name, lacks in needs.items() if lacks}
    senseless = _OF_SOME_BOATS - needs.keys()
    return lacking | {name: TURNED_OFF for name in config.alarms.off if name not in senseless}


class _Needs:
    """Each list is of what is still lacking. What makes no sense for the gear is left out."""

    def __init__(
        self, config: Config, ship: Ship, gear: GearConfig | None, heard: set[str] | None
    ) -> None:
        self._config, self._gear, self._heard = config, gear, heard
        self._ship = ship
        self._on_bottom = bool(gear and gear.type == "bottom")
        sensors = self._sensors
        self._described = [] if gear else ["[gear]"]
        self._thrust = self._of_thrust()
        curve = [] if gear and gear.drag_t else ["gear.drag_t or a calibration"]
        pull = self._described or _either(sensors(GAUGE), self._thrust, curve)
        self._free_depth = sensors(COUNTER, SPEED) + pull
        self._depth = self._described + self._free_depth + sensors(SOUNDER) * self._on_bottom

    def of_estimates(self) -> dict[str, list[str]]:
        config, gear, parts, sensors = self._config, self._gear, self._parts, self._sensors
        thrust, depth, gauges = self._thrust, self._depth, sensors(GAUGE)
        drag = _either(gauges, thrust)
        weighed = not gear or "end_weight_in_water_kg" not in Gear.from_config(gear).guessed
        weight = self._described
        if gear and not weighed:
            weight = [f"gear.end_weight_in_water_kg or {gear.weight_in_air_key}"]
        waves = ["waves.method"] if config.waves.method == "none" else parts("waves")
        opening = [] if gear and gear.opening_m else _either(["gear.opening_m"], sensors(OPENING))
        if self._on_bottom:
            ground = {"bottom_contact_pct": self._ground(CONTACT)}
        else:
            ground = {"time_to_ground_s": depth + sensors(SOUNDER)}
        fuel = thrust if self._heard is None else _either(thrust, sensors(FUEL))
        price = [] if config.fuel and config.fuel.price_per_litre else ["fuel.price_per_litre"]
        return {
            "wind_true_speed_mps": sensors(WIND, SPEED),
            "wind_force_n": parts("windage") + sensors(WIND),
            "hull_resistance_n": parts("hull") + sensors(SPEED),
            "wave_resistance_n": waves + sensors(WIND, SPEED),
            "thrust_n": thrust,
            "brake_power_w": thrust,
            "drag_thrust_n": thrust,
            "drag_warp_n": gauges,
            "drag_n": drag,
            "drag_standard_n": self._described + sensors(COUNTER, SPEED) + drag,
            "net_depth_catenary_m": weight + sensors(COUNTER) + (self._described or drag),
            "net_depth_m": depth,
            "footrope_depth_m": depth + opening,
            "net_latitude_deg": depth + sensors(POSITION),
            "seabed_clearance_m": depth + sensors(SOUNDER),
            **ground,
            "fuel_rate_kg_s": fuel,
            "fuel_cost_per_s": price + fuel,
            "advice_warp_length_m": depth,
            "advice_pitch_pct": parts("drive") or thrust,
            "gm_m": parts("stability") + sensors(ROLL),
            "list_deg": sensors(ROLL),
            "stability_factor": parts("kato") + sensors(ROLL, WIND, SPEED),
            "warp_heel_deg": parts("stability") + gauges + depth,
        }

    def of_alarms(self) -> dict[str, list[str]]:
        config, gear, sensors = self._config, self._gear, self._sensors
        limits, gauges = config.alarms, sensors(GAUGE)
        is_rated = gear and (gear.breaking_load_t or gear.warp_diameter_mm)
        is_limited = is_rated or limits.overload_warning_t or limits.overload_alarm_t
        by_thrust = [need for need in self._thrust if need != SPEED]
        by_heel = gauges + self._depth
        needs = {
            "snag": sensors(SPEED) + _either(gauges, by_thrust),
            "overload": gauges + ([] if is_limited else [_LIMIT]),
            "drag_mismatch": gauges + self._thrust,
            "stability": self._parts("stability") + _either(sensors(ROLL), by_heel),
            "list": sensors(ROLL),
            "recording_lost": [] if config.journal else ["[journal]"],
        }
        if self._on_bottom:
            needs["bottom_contact"] = self._ground(CONTACT)
        else:
            needs["seabed"] = self._described or self._ground(HEIGHT)
        height = [] if self._on_bottom else self._ground(HEIGHT)
        needs["old_snag"] = sensors(POSITION) + (self._described or height)
        if not gear or Gear.from_config(gear).has_sides:
            has_both = self._heard is None or self._heard >= _BOTH_GAUGES
            needs["imbalance"] = [] if has_both else ["a tension gauge on each warp"]
        if config.engine.barred_rpm:
            needs["barred_rpm"] = sensors(TACHOMETER)
        return needs

    def _ground(self, own_sensor: str) -> list[str]:
        """To know how the net lies to the seabed: its own sensor, or both depths."""
        sensors, sounder = self._sensors, self._sensors(SOUNDER)
        depths = [sensors(NET_DEPTH), self._free_depth]
        ways = [sounder + depth for depth in depths] if all(depths) else [sounder]
        return _either(sensors(own_sensor), *ways)

    def _of_thrust(self) -> list[str]:
        ship, heard, parts, sensors = self._ship, self._heard, self._parts, self._sensors
        thrust = ([] if ship.shafting else parts("propulsion")) + sensors(SPEED, RPM)
        if not ship.shafting:
            return thrust
        by_pitch = parts("propulsion") + (sensors(PITCH) if ship.shafting.controllable else [])
        thrust += _either(by_pitch, _by_meter(ship, heard, sensors(METER)))
        if heard and not sensors(RPM) and heard.isdisjoint(_OF_THE_SHAFT):
            thrust += parts("gear_ratio")
        sides = [
            side
            for side in TWINS
            if any(side in rpm for rpm in _quantities(RPM) & (heard or set()))
        ]
        if ship.shafting.shafts == 2 and len(sides) == 1:
            thrust.append("the other shaft's rpm")
        return thrust

    def _parts(self, *names: str) -> list[str]:
        lacking = self._ship.missing
        return [lacking[name].removeprefix("needs ") for name in names if name in lacking]

    def _sensors(self, *names: str) -> list[str]:
        heard = self._heard
        return [name for name in names if heard is not None and not heard & _quantities(name)]


def _by_meter(ship: Ship, heard: set[str] | None, unheard: list[str]) -> list[str]:
    """What thrust from the power still needs. No meter is taken for granted."""
    if heard is None or unheard:
        return [METER]
    has_only_load = heard & _quantities(METER) <= set(SENSORS["engine_load_lost"].quantities)
    is_rated = ship.engine.rated_power_w and ship.engine.rated_rpm
    return ["engine.rated_power_kw and rated_rpm"] if has_only_load and not is_rated else []


def _quantities(sensor: str) -> set[str]:
    if sensor in _EXACT:
        return set(_EXACT[sensor])
    heard = {name for what in _SENSORS[sensor] for name in SENSORS[f"{what}_lost"].quantities}
    return heard | {name for name in QUANTITIES if name.startswith(_STAND_INS.get(sensor, ()))}


def _all(needs: Iterable[str]) -> str:
    return " and ".join(dict.fromkeys(needs))


def _either(*ways: list[str]) -> list[str]:
    joint = "; or " if any(len(way) > 1 for way in ways) else " or "
    choices = (_all(way).removeprefix("either ") if len(way) == 1 else _all(way) for way in ways)
    return ["either " + joint.join(choices)] if all(ways) else []

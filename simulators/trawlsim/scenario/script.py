"""A whole scenario, with its events and line faults."""

# ruff: noqa: RUF009  (the default sections are frozen, so they are safe to share)
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from trawlsim.errors import SetupError
from trawlsim.scenario.checks import checked, one_of, type_of
from trawlsim.scenario.instruments import (
    OWN_CABLE,
    Bus,
    ContactSensor,
    EngineMonitor,
    Instrument,
    Navigation,
    NetSensor,
    Sounder,
    SpeedLog,
    Tachometer,
    Winch,
)
from trawlsim.scenario.world import Engine, Gear, Helm, Propeller, Sea, Ship

Seconds = Annotated[float, 0, 1e8]

# These are laid out once, before the run.
_FIXED = ("port", "speaks", "gateway", "warps", "rig", "bridle_m")
_RIGS_WARPS = {"twin": (3,), "bridles": (1,), "pair": (1, 2)}


@dataclass(frozen=True)
class Event:
    """At `at_s`, set keys such as `{"helm.warp_m": 500}`. Numbers move evenly for `over_s`."""

    at_s: Seconds
    set: dict[str, Any]
    over_s: Seconds = 0.0


@dataclass(frozen=True)
class Fault:
    """Trouble with one instrument, with all on one port, or (if `on` is empty) with all."""

    kind: Literal["noise", "cut", "silence", "frozen", "unplug", "time-jump"]
    at_s: Seconds
    for_s: Seconds = 1e8
    on: str = ""
    share_pct: Annotated[float, 0, 100] = 20.0  # of lines, for noise and cut
    jump_s: Annotated[float, -1e9, 1e9] = 3600.0  # of GNSS time


@dataclass(frozen=True)
class Scenario:
    about: str = ""
    seed: Annotated[int, 0, 2**63] = 1
    duration_s: Annotated[int, 1, 10**8] = 1800
    repeat_s: Annotated[int, 0, 10**8] = 0  # above 0, the events come round again this often
    start: datetime = datetime(2026, 3, 1, 4, tzinfo=UTC)
    alarms: tuple[str, ...] = ()  # ids that a daemon must raise to pass the bench
    unjudged: tuple[str, ...] = ()  # quantities that lying instruments put out of its reach
    ship: Ship = Ship()
    propeller: Propeller = Propeller()
    gear: Gear = Gear()
    sea: Sea = Sea()
    helm: Helm = Helm()
    gps: Navigation = Navigation()
    gyro: Navigation = Navigation()
    speed_log: SpeedLog = SpeedLog()
    anemometer: Navigation = Navigation()
    sounder: Sounder = Sounder()
    inclinometer: Instrument = Instrument(rate_hz=2.0)
    tachometer: Tachometer = Tachometer()
    winch: Winch = Winch()
    net_sensor: NetSensor = NetSensor()
    events: tuple[Event, ...] = ()
    faults: tuple[Fault, ...] = ()
    warp_angle: Instrument = Instrument(rate_hz=0.0)
    engine: Engine = Engine()
    engine_monitor: EngineMonitor = EngineMonitor()
    bus: Bus = Bus()
    contact_sensor: ContactSensor = ContactSensor()

    @property
    def instruments(self) -> dict[str, Instrument]:
        parts = ((field.name, getattr(self, field.name)) for field in fields(self))
        return {name: part for name, part in parts if isinstance(part, Instrument)}

    @property
    def fitted(self) -> dict[str, Instrument]:
        """The instruments that may speak at some time in the run."""
        switched = {key for event in self.events for key in event.set}
        return {
            name: instrument
            for name, instrument in self.instruments.items()
            if instrument.rate_hz or f"{name}.rate_hz" in switched
        }

    def medium(self, port: str) -> str:
        """What a port carries: text, frames, signalk or mqtt."""
        return next((each.medium for each in self.fitted.values() if each.port == port), "text")

    def baud(self, port: str) -> int:
        """What is usual for a port's serial line."""
        if self.medium(port) != "frames":
            return 4800
        return 230_400 if self.bus.gateway == "ikonvert" else 115_200

    def value(self, key: str) -> Any:
        section, _, name = key.partition(".")
        return getattr(getattr(self, section), name)

    def changed(self, values: Mapping[str, Any]) -> "Scenario":
        """A copy with keys such as `"seed"` or `"gear.drag_t"` set, each of them checked."""
        changes: dict[str, Any] = {}
        for key, raw in values.items():
            value = checked(raw, type_of(Scenario, key), key)
            section, _, name = key.partition(".")
            if name:
                value = replace(changes.get(section, getattr(self, section)), **{name: value})
            changes[section] = value
        return replace(self, **changes)

    def check(self) -> None:
        """Refuse what is wrong only in the light of the whole."""
        for number, event in enumerate(self.events, 1):
            if 0 < self.repeat_s <= event.at_s:
                raise SetupError(f"events[{number}].at_s: expected a time before repeat_s")
            for key in event.set:
                if "." not in key or key.partition(".")[2] in _FIXED:
                    raise SetupError(f"events[{number}].set: {key} cannot change during a run")
            try:
                self.changed(event.set)
            except SetupError as error:
                raise SetupError(f"events[{number}].set.{error}") from None
        targets = {*self.instruments, *(each.port for each in self.instruments.values())}
        for number, fault in enumerate(self.faults, 1):
            if fault.on and fault.on not in targets:
                raise SetupError(f"faults[{number}].on: {one_of(fault.on, targets)}")
        names = {f"{name}.port": each.port for name, each in self.instruments.items()}
        for key, name in {"ship.id": self.ship.id, **names}.items():
            if not (name.isascii() and name.replace("-", "").replace("_", "").isalnum()):
                raise SetupError(f"{key}: expected letters, digits, '-' or '_', not {name!r}")
        ports = [each.port for each in self.fitted.values()]
        if self.winch.speaks in OWN_CABLE and ports.count(self.winch.port) > 1:
            raise SetupError(f"winch.port: {self.winch.speaks} needs a port of its own")
        distances = [row[0] for row in self.sea.seabed]
        if distances != sorted(set(distances)):
            raise SetupError("sea.seabed: expected distances that rise from row to row")
        rig, warps = self.gear.rig, self.gear.warps
        if warps not in (counts := _RIGS_WARPS.get(rig, (warps,))):
            wanted = " or ".join(map(str, counts))
            raise SetupError(f"gear.warps: expected {wanted} with rig = {rig!r}, not {warps}")
        self._check_engine_room()

    def _check_engine_room(self) -> None:
        for name, each in self.fitted.items():
            if each.medium != (medium := self.medium(each.port)):
                problem = f"{each.dialect} cannot share {each.port!r}, which carries {medium}"
                raise SetupError(f"{name}.port: {problem}")
        monitor, gateway = self.engine_monitor, self.bus.gateway
        if monitor.speaks == "j1939" and gateway not in ("candump", "yacht-devices"):
            raise SetupError(f"bus.gateway: {gateway} passes only NMEA 2000, and not J1939")
        if monitor.genset and monitor.speaks in ("xdr", "mqtt"):
            raise SetupError("engine_monitor.genset: needs j1939, nmea2000 or signalk")
        shifts = [event.set.get("helm.second_gear") for event in self.events]
        if any([self.helm.second_gear, *shifts]) and self.propeller.second_gear_ratio < 1:
            raise SetupError("helm.second_gear: needs a propeller.second_gear_ratio of 1 or more")

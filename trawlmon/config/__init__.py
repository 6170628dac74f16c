"""The vessel's config file: one frozen dataclass a section, in the units of its keys."""

from dataclasses import dataclass
from pathlib import Path

from trawlmon.config.fishing import AlarmsConfig, GearConfig, LearningConfig, SourcesConfig
from trawlmon.config.fuel import FuelConfig
from trawlmon.config.inputs import InputConfig
from trawlmon.config.journal import JournalConfig
from trawlmon.config.keys import BadKeyError, key, load
from trawlmon.config.outputs import InfluxConfig, MqttConfig, ShoreConfig, SignalKConfig
from trawlmon.config.ship import (
    EngineConfig,
    HullConfig,
    PropellerConfig,
    StabilityConfig,
    VesselConfig,
    WavesConfig,
    WindConfig,
)
from trawlmon.config.web import PlotterConfig, WebConfig


@dataclass(frozen=True, kw_only=True)
class Config:
    vessel: VesselConfig = key("Name and main dimensions")
    hull: HullConfig = key("What is known of the hull; the rest is estimated", HullConfig())
    wind: WindConfig = key("The ship above water", WindConfig())
    waves: WavesConfig = key("Added resistance in waves", WavesConfig())
    propeller: PropellerConfig | None = key("Unlocks thrust, power and drag without gauges", None)
    engine: EngineConfig = key("Limits for fuel advice and the barred range", EngineConfig())
    fuel: FuelConfig | None = key("Unlocks what fuel costs", None)
    stability: StabilityConfig | None = key("Unlocks the stability advice", None)
    gear: GearConfig | None = key("Unlocks net depth", None)
    other_gear: tuple[GearConfig, ...] = key("More gears to change to at sea, as `[gear]`", ())
    input: tuple[InputConfig, ...] = key("One for each cable or network feed", ())
    sources: SourcesConfig = key("When several instruments give one quantity", SourcesConfig())
    learning: LearningConfig = key("Learning the ship and the gear", LearningConfig())
    alarms: AlarmsConfig = key("Limits and delays", AlarmsConfig())
    journal: JournalConfig | None = key("Recording; off when absent", None)
    mqtt: MqttConfig | None = key("Live values; off when absent", None)
    influxdb: InfluxConfig | None = key("History; off when absent", None)
    shore: ShoreConfig | None = key("A second InfluxDB ashore, as `[influxdb]`", None)
    signalk: SignalKConfig | None = key("Estimates and alarms to Signal K; off when absent", None)
    web: WebConfig | None = key("The bridge page; off when absent", None)
    plotter: PlotterConfig | None = key("The net on a chart plotter; off when absent", None)

    def __post_init__(self) -> None:
        if self.other_gear and not self.gear:
            raise BadKeyError("other_gear", "expected a [gear] section too, for the usual gear")
        for section, tables in (("input", self.input), ("other_gear", self.gears)):
            names = [table.name for table in tables]
            for name in names:
                if names.count(name) > 1:
                    raise BadKeyError(f"{section}.name", f"{name!r} is used twice")

    @property
    def gears(self) -> tuple[GearConfig, ...]:
        return (self.gear, *self.other_gear) if self.gear else ()


def load_config(path: Path | str) -> Config:
    """Read and check a config file. A mistake is a UserError that names the file and the key."""
    return load(Config, Path(path))

"""What a summary needs of the config. The journal keeps a copy, for reading it without one."""

from collections.abc import Mapping
from typing import NamedTuple

from trawlmon.config import Config
from trawlmon.config.fishing import GearConfig
from trawlmon.config.ship import EngineConfig
from trawlmon.quantities.units import KNOT_MPS

USUAL_STANDARD_MPS = GearConfig().drag_speed_kn * KNOT_MPS


class Terms(NamedTuple):
    vessel: str = ""
    name: str = ""
    fuel_density_kg_m3: float = EngineConfig().fuel_density_kg_m3
    price_per_litre: float | None = None
    currency: str = ""
    standard_mps: Mapping[str, float] = {}  # these two are by gear
    door_spread_m: Mapping[str, float] = {}

    @classmethod
    def of(cls, config: Config | None) -> "Terms":
        if config is None:
            return cls()
        return cls(
            config.vessel.id,
            config.vessel.name or config.vessel.id,
            config.engine.fuel_density_kg_m3,
            config.fuel.price_per_litre if config.fuel else None,
            config.fuel.currency if config.fuel else "",
            {gear.name: gear.drag_speed_kn * KNOT_MPS for gear in config.gears},
            {gear.name: gear.door_spread_m for gear in config.gears if gear.door_spread_m},
        )


NO_TERMS = Terms()

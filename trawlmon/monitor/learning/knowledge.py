"""All that is believed of one ship and each of its gears."""

from trawlmon.config import Config
from trawlmon.config.calibration import Calibration, gear_basis, ship_basis
from trawlmon.errors import UserError, suggest
from trawlmon.monitor.learning.gear_model import GearModel
from trawlmon.monitor.learning.ship_model import ShipModel
from trawlmon.ship.gear import Gear


class Knowledge:
    def __init__(self, config: Config, calibration: Calibration | None = None) -> None:
        self._config = config
        self.gear_name = config.gear.name if config.gear else "default"
        self.ship = self._new_ship()
        self.gears = {gear.name: self._new_gear(gear.name) for gear in config.gears}
        if calibration:
            self.restore(calibration)

    @property
    def gear(self) -> GearModel:
        """The gear in use."""
        if not self.gears:
            raise UserError("net depth needs a [gear] section in the config")
        return self.gears[self.gear_name]

    def change_gear(self, name: str) -> None:
        if name not in self.gears:
            raise UserError(f"no gear is named {name[:40]!r}; {suggest(name[:40], self.gears)}")
        self.gear_name = name

    def reset(self) -> None:
        """Forget what was learnt of the ship and of the gear in use."""
        self.ship = self._new_ship()
        if self.gears:
            self.gears[self.gear_name] = self._new_gear(self.gear_name)

    def restore(self, calibration: Calibration) -> None:
        basis = ship_basis(self._config)
        self.ship.propeller.restore(calibration.propeller, basis)
        self.ship.hull.restore(calibration.hull, basis)
        for gear in self._config.gears:
            self.gears[gear.name].belief.restore(calibration.gear.get(gear.name), gear_basis(gear))

    def saved(self) -> Calibration:
        basis = ship_basis(self._config)
        gears = {g.name: self.gears[g.name].belief.saved(gear_basis(g)) for g in self._config.gears}
        return Calibration(
            vessel=self._config.vessel.id,
            propeller=self.ship.propeller.saved(basis),
            hull=self.ship.hull.saved(basis),
            gear={name: learnt for name, learnt in gears.items() if learnt},
        )

    def _new_ship(self) -> ShipModel:
        propeller = self._config.propeller
        return ShipModel(
            own_propeller_curve=bool(propeller and propeller.model == "curve"),
            own_hull_curve=bool(self._config.hull.resistance_curve),
        )

    def _new_gear(self, name: str) -> GearModel:
        (gear,) = (gear for gear in self._config.gears if gear.name == name)
        return GearModel(Gear.from_config(gear, self._config.vessel.length_m))

"""The config, in a skipper's units, made into physical models in SI."""

from trawlmon.ship.propulsion import Propulsion
from trawlmon.ship.ship import Ship
from trawlmon.ship.stability import Stability

__all__ = ["Propulsion", "Ship", "Stability"]

"""Learning the ship and the gear: what is believed, and how observations correct it."""

from trawlmon.monitor.learning.knowledge import Knowledge

__all__ = ["Knowledge"]

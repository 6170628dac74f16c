"""The physics: a ship's surge and a lumped-mass warp, integrated in time."""

from trawlsim.model.voyage import State, Voyage

__all__ = ["State", "Voyage"]

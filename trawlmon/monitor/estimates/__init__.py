"""The estimates. Each reads this second's sheet and writes its own values to it."""

from trawlmon.monitor.estimates.chain import Estimates

__all__ = ["Estimates"]

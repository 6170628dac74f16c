"""Freshest readings, estimates, learning and alarms. No I/O, and no clock but the ticks."""

from trawlmon.monitor.monitor import Monitor

__all__ = ["Monitor"]

"""GPX, which is what plotters exchange: marks and tracks out, and marks in."""

from trawlmon.outputs.logbook.gpx.exporting import logbook_gpx

__all__ = ["logbook_gpx"]

"""The wiring: events from inputs or recordings, through the monitor, to the outputs."""

"""Made-up snapshots whose sums can be done in the head."""

from trawlmon.quantities import Alarm, Snapshot, iso_time

T0 = 1_772_337_600  # 2026-03-01 04:00:00 UTC


def stretch(start_s, seconds, phase="towing", tow=1, alarms=(), why=None, **values):
    """Like snapshots, a second apart, from `start_s` after T0."""
    return [
        Snapshot("test", T0 + s, s, phase, tow, dict(values), why or {}, tuple(alarms))
        for s in range(start_s, start_s + seconds)
    ]


def alarm(name="snag", level="alarm", text="Tension rose", acknowledged=False):
    return Alarm(name, level, iso_time(T0), text, acknowledged)

"""Made-up seconds to fill a journal with."""

import random

from trawlmon.quantities import Heard, Snapshot, Start, Tick

T0 = 1_800_000_000


def second(n, *, utc_s=None, phase="towing", tow=1, lines=3):
    """The events and the snapshot of second `n`, with noise that does not compress."""
    noise = random.Random(n)
    utc_s = T0 + n if utc_s is None else utc_s
    events = [Start(0.0, None)] if n == 0 else []
    events += [
        Heard(round(n + i / 1000, 3), "gps", b"$GPXXX," + noise.randbytes(20).hex().encode())
        for i in range(lines)
    ]
    events.append(Tick(n + 1.0, utc_s))
    values = {"drag_n": noise.random(), "layback_m": noise.random(), "net_depth_m": None}
    return events, Snapshot("test", utc_s, n, phase, tow, values, {"net_depth_m": "no warp"})


def fill(writer, seconds, **options):
    """Record these seconds, and give their snapshots."""
    written = [second(n, **options) for n in seconds]
    for events, snapshot in written:
        writer.record(events, snapshot)
    return [snapshot for _, snapshot in written]

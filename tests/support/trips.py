"""Trips to review: made-up ones whose sums can be done in the head, and simulated ones."""

import trawlsim
from tests.support import config
from trawlmon.journal import JournalWriter
from trawlmon.quantities import Alarm, Heard, Snapshot, Tick, iso_time
from trawlmon.quantities.health import Health
from trawlmon.service.health import InputMeter
from trawlmon.service.pipeline import Pipeline
from trawlmon.service.replay import with_ticks

T0 = 1_772_337_600  # 2026-03-01 04:00:00 UTC


def stretch(start_s, seconds, phase="towing", tow=1, alarms=(), why=None, **values):
    """Like snapshots, a second apart, from `start_s` after T0."""
    return [
        Snapshot("test", T0 + s, s, phase, tow, dict(values), why or {}, tuple(alarms))
        for s in range(start_s, start_s + seconds)
    ]


def alarm(name="snag", level="alarm", text="Tension rose", acknowledged=False):
    return Alarm(name, level, iso_time(T0), text, acknowledged)


def write_journal(path, snapshots):
    with JournalWriter(path, 100) as journal:
        for snapshot in snapshots:
            journal.record([Tick(snapshot.seq, snapshot.utc_s)], snapshot)
    return path


def record_simulation(scenario, journal):
    """Put a scenario through the decoders and the monitor into a journal, as the daemon does."""
    settings = config(**trawlsim.vessel_config(scenario))
    pipeline = Pipeline(settings)
    meters = {each.name: InputMeter(each.name, 0) for each in settings.input}
    heard = (Heard(*line) for second in trawlsim.simulate(scenario) for line in second.lines)
    events = []
    for event in with_ticks(heard):
        events.append(event)
        if isinstance(event, Heard):
            meters[event.input].hear(event.time_s)
        if snapshot := pipeline.feed(event):
            inputs = {n: m.report(event.time_s, pipeline.decoders, "") for n, m in meters.items()}
            health = _health(snapshot, inputs) if snapshot.seq % 10 == 0 else None
            journal.record(events, snapshot, None, health)
            events = []
    return snapshot


def _health(snapshot, inputs):
    """With no daemon here, its own figures are made up."""
    numbers = dict.fromkeys(Health.__annotations__, 1)
    return numbers | {"utc_s": snapshot.utc_s, "clock": "GNSS", "problems": {}, "inputs": inputs}

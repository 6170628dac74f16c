"""Simulated snags and simulated swell: how soon the one alarms, and that the other does not.

python -m benchmarks.alarms [HOURS]
"""

import dataclasses
import random
import sys
from collections import Counter

import trawlsim
from benchmarks.results import record
from tests.support.monitoring import sail

SNAG_AT_S = 200


def weather(seed, swell_pct=None):
    chance = random.Random(seed)
    return {
        "seed": seed,
        "sea.swell_pct": chance.uniform(0, 15) if swell_pct is None else swell_pct,
        "sea.swell_period_s": chance.uniform(6, 14),
        "sea.wind_kn": chance.uniform(5, 35),
        "sea.wind_from_deg": chance.uniform(0, 360),
        "helm.pitch_pct": chance.uniform(65, 90),
    }


def alarms_in_swell(seed, seconds=3600):
    """The ids raised in steady towing, in the heaviest swell."""
    scenario = trawlsim.load("swell").changed(weather(seed, 15) | {"duration_s": seconds})
    return {alarm.id for snapshot, _ in sail(scenario) for alarm in snapshot.alarms}


def seconds_to_alarm(seed):
    """From the gear coming fast to the snag alarm; None if there is none in 30 s."""
    scenario = trawlsim.load("coming-fast").changed(weather(seed) | {"duration_s": SNAG_AT_S + 30})
    snag = trawlsim.Event(SNAG_AT_S, {"gear.fast": True}, 0)
    for snapshot, truth in sail(dataclasses.replace(scenario, events=(snag,))):
        if any(alarm.id == "snag" for alarm in snapshot.alarms):
            return truth["time_s"] - SNAG_AT_S
    return None


def main(hours=100):
    delays = Counter(seconds_to_alarm(seed) for seed in range(hours))
    missed = delays.pop(None, 0)
    raised = Counter(alarm for seed in range(hours) for alarm in alarms_in_swell(seed))
    snags = dict(sorted(delays.items()))
    record("alarms", {"hours": hours, "snags": snags, "missed": missed, "in_swell": raised})


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

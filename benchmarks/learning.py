"""Simulated tows with a wrong config: one tow to learn from, then one without sensors.

python -m benchmarks.learning [TOWS]
"""

import dataclasses
import random
import sys
from statistics import fmean, median
from typing import NamedTuple

import trawlsim
from benchmarks.results import record
from tests.support import config
from tests.support.monitoring import sail
from trawlmon.quantities import BAND_SDS, Start
from trawlmon.service.pipeline import Pipeline

WRONG = {
    "gear": ("warp_diameter_mm", "warp_weight_in_water_kg_m", "end_weight_in_water_kg", "drag_t"),
    "propeller": ("diameter_m", "full_pitch_ratio", "area_ratio"),
    "hull": ("wake_fraction", "thrust_deduction"),
}
MOST_WRONG = 0.25


class Errors(NamedTuple):
    """Of one tow: mean absolute errors as shares, and the share of time inside the 90 % band."""

    depth: float
    drag: float
    in_band: float


def random_tow(chance, seconds):
    """Towing at three settings of warp and pitch, in weather of its own."""

    def setting():
        return {"helm.warp_m": chance.uniform(300, 600), "helm.pitch_pct": chance.uniform(68, 92)}

    weather = {
        "sea.wind_kn": chance.uniform(0, 30),
        "sea.wind_from_deg": chance.uniform(0, 360),
        "sea.swell_pct": chance.uniform(0, 15),
        "sea.current_kn": chance.uniform(0, 1),
        "sea.current_to_deg": chance.uniform(0, 360),
    }
    run = {"seed": chance.randrange(10**6), "duration_s": seconds}
    scenario = trawlsim.load("steady").changed(run | weather | setting())
    events = tuple(trawlsim.Event(seconds * third / 3, setting(), 20) for third in (1, 2))
    return dataclasses.replace(scenario, events=events)


def trial(seed, *, learning_s=3600, testing_s=1800, learn=True):
    chance = random.Random(seed)
    gear = {
        "gear.end_weight_in_water_kg": chance.uniform(600, 1100),
        "gear.drag_t": chance.uniform(4.2, 6.5),
    }
    first = random_tow(chance, learning_s).changed(gear)
    bare = {"winch.gauges": False, "net_sensor.rate_hz": 0}
    second = random_tow(chance, testing_s).changed(gear | bare)

    sections = trawlsim.vessel_config(first)
    for section, keys in WRONG.items():
        for key in keys:
            sections[section][key] *= 1 + chance.uniform(-MOST_WRONG, MOST_WRONG)
    pipeline = Pipeline(config(**sections))
    if learn:
        for _ in sail(first, pipeline):
            pass
        pipeline.feed(Start(0, pipeline.monitor.state()))

    depth, drag, held = [], [], []
    for snapshot, truth in sail(second, pipeline):
        # A null counts as wholly wrong.
        values = {name: value or 0.0 for name, value in snapshot.values.items()}
        miss_m = abs(values["net_depth_m"] - truth["net_depth_m"])
        depth.append(miss_m / truth["net_depth_m"])
        drag.append(abs(values["drag_n"] / truth["drag_n"] - 1))
        held.append(miss_m <= BAND_SDS * values["net_depth_sd_m"])
    return Errors(fmean(depth), fmean(drag), fmean(held))


def summary(results):
    figures = {"in_band": fmean(result.in_band for result in results)}
    for name in ("depth", "drag"):
        errors = sorted(getattr(result, name) for result in results)
        figures |= {name: median(errors), f"{name}_9_in_10": errors[len(errors) * 9 // 10]}
    return {name: round(figure, 4) for name, figure in figures.items()}


def main(tows=100):
    results = {
        title: summary([trial(seed, learn=learn) for seed in range(tows)])
        for title, learn in (("After one tow", True), ("With nothing learnt", False))
    }
    record("learning", {"tows": tows, "results": results})


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

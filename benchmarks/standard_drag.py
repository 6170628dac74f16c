"""Simulated trips of three tows at one lever: two of one gear, then one with 15 % less drag.

python -m benchmarks.standard_drag [TRIPS FOR EACH BOAT]
"""

import dataclasses
import random
import sys
from collections import defaultdict
from multiprocessing import Pool
from statistics import fmean

import trawlsim
from benchmarks.results import record
from benchmarks.validation.page import table
from tests.support import config
from tests.support.monitoring import sail
from trawlmon.outputs.logbook import records_of
from trawlmon.outputs.logbook.compare import Side, compare
from trawlmon.outputs.review.terms import Terms
from trawlmon.quantities import BAND_SDS, Command
from trawlmon.quantities.units import TONNE_FORCE_N
from trawlmon.service.pipeline import Pipeline

MIDWATER = {}
BOTTOM = {"gear.type": "bottom", "gear.opening_m": 5, "sea.depth_m": 60}
NO_GAUGES, NO_LOG = {"winch.gauges": False}, {"speed_log.rate_hz": 0}
FUEL_METER = {"engine_monitor.rate_hz": 1, "engine_monitor.sends": ["fuel"]}
BOATS = {
    "midwater, gauges, log": MIDWATER,
    "bottom, gauges, log": BOTTOM,
    "midwater, propeller, log": MIDWATER | NO_GAUGES,
    "bottom, propeller, log": BOTTOM | NO_GAUGES,
    "midwater, fuel meter, log": MIDWATER | NO_GAUGES | FUEL_METER,
    "midwater, gauges, log, current at depth": MIDWATER | {"sea.undercurrent_kn": 0.15},
    "midwater, gauges, no log": MIDWATER | NO_LOG,
    "bottom, propeller, no log": BOTTOM | NO_GAUGES | NO_LOG,
}
LESS = 0.15
FIRST_SEED = 500  # the method was worked out on seeds below this
_SHOOTS_S, _HAULS_S = 330, 330


def trip(boat, seed, towing_s=900, shares=(1, 1, 1 - LESS)):
    """The scenario and its config. Odd seeds give the last tow's gear a name of its own.

    Each tow has its own wind, swell, tide and course. The instruments' errors, the drag's exponent
    and the config's errors are drawn for each trip.
    """
    chance = random.Random(f"standard drag {seed}")
    pitch_pct, tow_s = chance.uniform(68, 84), _SHOOTS_S + towing_s + _HAULS_S
    ship = trawlsim.Scenario().changed(BOATS[boat] | {"seed": seed, "helm.warp_m": 0})
    tables = trawlsim.vessel_config(ship)
    tables["gear"]["drag_t"] *= chance.uniform(0.85, 1.15)
    tables["gear"]["end_weight_in_water_kg"] *= chance.uniform(0.85, 1.15)
    tables["other_gear"] = [tables["gear"] | {"name": "new"}]
    events = []
    for number, share in enumerate(shares):
        at_s = number * tow_s
        weather = {
            "helm.heading_deg": chance.uniform(-180, 180),
            "sea.wind_kn": chance.uniform(5, 30),
            "sea.wind_from_deg": chance.uniform(0, 360),
            "sea.swell_pct": chance.uniform(0, 15),
            "sea.current_kn": chance.uniform(0, 1),
            "sea.current_to_deg": chance.uniform(0, 360),
            "gear.drag_t": share * ship.gear.drag_t,
        }
        events += [
            (at_s, weather | {"helm.pitch_pct": 35}, 60),
            (at_s + 70, {"helm.warp_m": 300}, 0),
            (at_s + 80, {"helm.pitch_pct": 55}, 30),
            (at_s + _SHOOTS_S - 20, {"helm.pitch_pct": pitch_pct}, 20),
            (at_s + _SHOOTS_S + towing_s, {"helm.warp_m": 0, "helm.pitch_pct": 45}, 0),
        ]
    truth = {
        "duration_s": len(shares) * tow_s,
        "helm.pitch_pct": 35,
        "helm.winch_speed_mps": 1.2,
        "gear.drag_exponent": chance.uniform(1.6, 2.0),
        "sea.seabed_friction": chance.uniform(0.4, 0.8),
        "speed_log.gain": chance.gauss(1, 0.02),
        "winch.port_gain": chance.gauss(1, 0.02),
        "winch.stbd_gain": chance.gauss(1, 0.02),
        "engine_monitor.fuel_gain": chance.gauss(1, 0.02),
        "propeller.thrust_factor": chance.gauss(1, 0.06),
    }
    events = tuple(trawlsim.Event(*each) for each in events)
    return dataclasses.replace(ship.changed(truth), events=events), config(**tables)


def tows(boat, seed, towing_s=900, shares=(1, 1, 1 - LESS)):
    """The snapshots, and each tow's steady seconds as (standard drag, its sd, the truth)."""
    scenario, settings = trip(boat, seed, towing_s, shares)
    pipeline, snapshots, steady = Pipeline(settings), [], defaultdict(list)
    last_from_s = scenario.duration_s * (len(shares) - 1) // len(shares)
    for snapshot, truth in sail(scenario, pipeline):
        snapshots.append(snapshot)
        if seed % 2 and truth["time_s"] == last_from_s + 30:
            pipeline.feed(Command(snapshot.utc_s, "gear", "new"))
        if (drag_n := snapshot.values.get("drag_standard_n")) is not None:
            water_n = shares[truth["tow"] - 1] * scenario.gear.drag_t * TONNE_FORCE_N
            row = (
                drag_n,
                snapshot.values["drag_standard_sd_n"],
                water_n + truth["ground_friction_n"],
            )
            steady[truth["tow"]].append(row)
    return snapshots, [steady[number + 1] for number in range(len(shares))]


def less_pct(one, other, column=0):
    first_n, second_n = (fmean(row[column] for row in tow) for tow in (one, other))
    return 100 * (1 - second_n / first_n)


def burns_m3_s(scenario, share):
    """What she truly burns at the standard speed in a calm."""
    calm = {"sea.wind_kn": 0, "sea.current_kn": 0, "sea.undercurrent_kn": 0, "helm.warp_m": 300}
    calm |= {"helm.hold_speed_kn": scenario.gear.drag_speed_kn, "engine_monitor.rate_hz": 1}
    towing = scenario.changed(calm | {"gear.drag_t": share * scenario.gear.drag_t})
    return next(trawlsim.simulate(dataclasses.replace(towing, events=()))).truth["fuel_flow_m3_s"]


def sail_trip(case):
    """The logbook's records, the monitor's figures against the truth, and the true fuel."""
    scenario, settings = trip(*case)
    snapshots, (first, second, third) = tows(*case)
    records = list(records_of(snapshots, settings))
    if not all(each["standard"] for each in records):
        return None
    rows = first + second + third
    figures = {
        "less_pct": less_pct(second, third),
        "truly_less_pct": less_pct(second, third, 2),
        "same_gear_pct": abs(less_pct(first, second)),
        "error_pct": fmean(100 * abs(drag_n / true_n - 1) for drag_n, _, true_n in rows),
        "band_pct": fmean(100 * BAND_SDS * sd_n / drag_n for drag_n, sd_n, _ in rows),
        "held_pct": 100 * fmean(abs(n - true_n) <= BAND_SDS * sd_n for n, sd_n, true_n in rows),
    }
    fuels = burns_m3_s(scenario, 1), burns_m3_s(scenario, 1 - LESS)
    return records, figures, fuels


def judge(records, figures, fuels):
    """With what the comparison says of the two pairs."""
    first, second, third = (Side(f"tow {each['tow']}", [each]) for each in records)
    same, less = compare(first, second, Terms()), compare(second, third, Terms())
    low_pct, _, high_pct = less["difference"]["drag_pct"]
    low, saved, high = less["difference"]["fuel_m3_s"]
    truly_saved = fuels[1] - fuels[0]
    return figures | {
        "fuel_error_pct": 100 * abs(records[1]["standard"]["fuel_m3_s"] / fuels[0] - 1),
        "saving_error_pct": 100 * abs(saved / truly_saved - 1),
        "within 15 ± 3": abs(figures["less_pct"] - 100 * LESS) <= 3,
        "called": less["verdict"] == "b",
        "called the wrong way": less["verdict"] == "a",
        "one gear too close": same["verdict"] == "close",
        "difference held": low_pct <= -figures["truly_less_pct"] <= high_pct,
        "litres held": low <= truly_saved <= high,
    }


def summary(trips):
    """Of each figure its least, mean and greatest, and of each yes or no the count."""
    rows = [judge(*each) for each in trips if each]
    results = {"trips": len(trips), "with three figures": len(rows)}
    for name in rows[0]:
        column = [row[name] for row in rows]
        spread = [round(each(column), 1) for each in (min, fmean, max)]
        results[name] = spread if name.endswith("_pct") else sum(column)
    return results


def tables(results):
    """As docs/comparing.md has them."""

    def span(figures):
        ends = dict.fromkeys(f"{each:.0f}".replace("-", "−") for each in figures[::2])
        return " to ".join(ends) + " %"

    def mean(figures):
        return f"{figures[1]:.0f} %"

    def worst(figures):
        return f"{figures[2]:.1f} %"

    by_monitor = {
        "Trips": ("with three figures", str),
        "Truly less": ("truly_less_pct", span),
        "Measured less": ("less_pct", span),
        "One gear, at worst": ("same_gear_pct", worst),
        "Mean error": ("error_pct", mean),
        "90 % band, ±": ("band_pct", mean),
        "Truth in the band": ("held_pct", mean),
    }
    by_comparison = {
        "Lighter gear named": ("called", str),
        "Wrong gear named": ("called the wrong way", str),
        "One gear too close to call": ("one gear too close", str),
        "Band held the difference": ("difference held", str),
        "Band held the litres": ("litres held", str),
        "Mean error of the standard fuel": ("fuel_error_pct", mean),
        "Of the litres saved": ("saving_error_pct", mean),
    }
    return [
        table(
            ["Boat", *columns],
            [
                [boat, *(show(row[n]) for n, show in columns.values())]
                for boat, row in results.items()
            ],
        )
        for columns in (by_monitor, by_comparison)
    ]


def main(trips=10):
    seeds = range(FIRST_SEED, FIRST_SEED + trips)
    with Pool() as pool:
        results = {boat: summary(pool.map(sail_trip, [(boat, s) for s in seeds])) for boat in BOATS}
    record("standard_drag", results)
    print(*tables(results), sep="\n\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

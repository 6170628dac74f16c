"""Replays of logs whose right answers come from elsewhere."""

import csv
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from tests.support import RECORDINGS, REFERENCE, config, sentence
from trawlmon.config import load_config
from trawlmon.monitor.smoothing import turn_deg
from trawlmon.quantities import iso_time
from trawlmon.quantities.units import KGF_N, KNOT_MPS
from trawlmon.service.replay import replay

LOGS = RECORDINGS / "logs"
# The survey's own record of haul 531: door depth by warp length, for the settings that fly free.
DOOR_DEPTHS_M = {73.2: 12.5, 91.4: 15.7, 109.7: 20.4}

_START_S = 1_772_337_600
_MOORDYN_GEAR = {
    "warps": 1,
    "warp_diameter_mm": 24,
    "warp_weight_in_water_kg_m": 18.76 / KGF_N,
    "end_weight_in_water_kg": 1500,
}


class Moment(NamedTuple):
    time_s: float
    depth_m: float
    estimate_m: float
    settled_m: float


def replay_lines(lines, settings):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ship.log"
        path.write_text("\n".join(lines))
        return list(replay([str(path)], settings))


def warp_transient():
    """MoorDyn's run as a log of speed, length and tension each second, and what comes of it."""
    with (REFERENCE / "warp-transient.csv").open() as file:
        times_s, *heard, depths_m, _ = np.array(list(csv.reader(file))[1:], dtype=float).T
    lines = []
    for time_s in range(int(times_s[-1]) + 1):
        speed_mps, length_m, tension_n = (np.interp(time_s, times_s, each) for each in heard)
        stamp = iso_time(_START_S + time_s)
        lines.append(f"{stamp} {sentence(f'VWVHW,,T,,M,{speed_mps / KNOT_MPS:.3f},N,,K')}")
        gauges = f"WIXDR,N,{tension_n:.0f},N,WARP,D,{length_m:.1f},M,WARP"
        lines.append(f"{stamp} {sentence(gauges)}")
    values = {s.utc_s - _START_S: s.values for s in replay_lines(lines, config(gear=_MOORDYN_GEAR))}
    return [
        Moment(t, depth_m, values[t]["net_depth_m"], values[t]["net_depth_settled_m"])
        for t, depth_m in zip(times_s, depths_m, strict=True)
    ]


def true_wind_misses():
    """Ours, from a log without the ship's MWD lines, against those lines: speeds and angles."""
    lines = (LOGS / "sikuliaq.log").read_text().splitlines()
    ours = replay_lines([line for line in lines if "MWD," not in line], config())
    by_second = {iso_time(snapshot.utc_s - 1)[:19]: snapshot.values for snapshot in ours}
    speeds_mps, angles_deg = [], []
    for line in lines:
        values = by_second.get(line[:19], {})
        if "MWD," in line and values.get("wind_true_direction_deg") is not None:
            fields = line.split(",")
            speeds_mps.append(abs(values["wind_true_speed_mps"] - float(fields[5]) * KNOT_MPS))
            angles_deg.append(abs(turn_deg(values["wind_true_direction_deg"], float(fields[1]))))
    return speeds_mps, angles_deg


def survey_haul(number):
    settings = load_config(LOGS / "northwest-explorer.toml")
    return list(replay([str(LOGS / f"northwest-explorer-haul-{number}.log")], settings))


def haul_531_settings():
    """Warp length, door depth and the median estimate, for each setting that flies free."""
    estimates_m = defaultdict(list)
    for snapshot in survey_haul(531):
        if snapshot.values["net_depth_m"] is not None:
            estimates_m[snapshot.values["warp_length_m"]].append(snapshot.values["net_depth_m"])
    return [(m, door_m, median(estimates_m[m])) for m, door_m in DOOR_DEPTHS_M.items()]

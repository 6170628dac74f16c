"""Replays of logs whose right answers come from elsewhere."""

import csv
import tempfile
from itertools import groupby
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from tests.support import RECORDINGS, REFERENCE, config, sentence
from trawlmon.config import load_config
from trawlmon.monitor.smoothing import turn_deg
from trawlmon.quantities import BAND_SDS, iso_time
from trawlmon.quantities.units import KGF_N, KNOT_MPS
from trawlmon.service.replay import replay

LOGS = RECORDINGS / "logs"
# The survey's own record of haul 531: door depth by warp length, for the settings that fly free.
DOOR_DEPTHS_M = {73.2: 12.5, 91.4: 15.7, 109.7: 20.4}

_TURNING_DEG_S = 0.5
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


class Setting(NamedTuple):
    """Medians over one spell of a survey haul, for which the crew logged length and tension."""

    length_m: float
    sensor_m: float  # at the headrope
    clearance_m: float
    unpinged_m: float  # estimated with no ping at all
    blind_m: float  # and with those up to the end of the last setting
    blind_sd_m: float


def survey_haul(number, hidden=("", "")):
    """`hidden` are two stamps. Pings between them are left out, and the log ends at the second."""
    lines = (LOGS / f"northwest-explorer-haul-{number}.log").read_text().splitlines()
    if hidden[1]:
        lines = [line for line in lines if line[:19] <= hidden[1]]
        lines = [line for line in lines if line[:19] <= hidden[0] or "$MPMSD" not in line]
    return replay_lines(lines, load_config(LOGS / "northwest-explorer.toml"))


def blind_settings(number, most=None):
    settings, last_end = [], ""
    for length_m, group in groupby(survey_haul(number), lambda s: s.values.get("warp_length_m")):
        if length_m is None or len(settings) == most:
            continue
        spell = list(group)
        end = iso_time(spell[-1].utc_s)[:19]
        unpinged, blind = (survey_haul(number, (s, end))[-len(spell) :] for s in ("", last_end))
        sensed = _median(spell, "net_depth_sensor_m"), _median(spell, "net_clearance_sensor_m")
        estimates_m = (_median(each, "net_depth_m") for each in (unpinged, blind))
        settings.append(Setting(length_m, *sensed, *estimates_m, _median(blind, "net_depth_sd_m")))
        last_end = end
    return settings


def _median(snapshots, name):
    return median(each.values[name] for each in snapshots if each.values.get(name) is not None)


class Untowed(NamedTuple):
    """Of some seconds of a ship that tows nothing."""

    seconds: int
    with_drag: float  # the share of them that has one
    holds_zero: float  # the share of those whose 90 % band does
    drag_n: float  # medians, of its size and of its standard deviation
    sd_n: float


def gunnerus():
    """The tows counted, and how the drag fares running straight and in turns."""
    settings = load_config(LOGS / "gunnerus.toml")
    snapshots = list(replay([str(LOGS / "gunnerus-trials.log.gz")], settings))
    seconds = {"Straight": [], "Turning": []}
    for before, now, after in zip(snapshots, snapshots[5:], snapshots[10:], strict=False):
        headings_deg = [each.values.get("heading_deg") for each in (before, after)]
        if None not in headings_deg:
            turning = abs(turn_deg(*headings_deg)) > _TURNING_DEG_S * 10
            seconds["Turning" if turning else "Straight"].append(now.values)
    return snapshots[-1].tow, {name: _untowed(values) for name, values in seconds.items()}


def _untowed(seconds):
    known = [(abs(v["drag_n"]), v["drag_sd_n"]) for v in seconds if v.get("drag_n") is not None]
    holds = fmean(drag_n <= BAND_SDS * sd_n for drag_n, sd_n in known)
    medians_n = map(median, zip(*known, strict=True))
    return Untowed(len(seconds), len(known) / len(seconds), holds, *medians_n)

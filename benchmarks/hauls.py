"""The logbook fit beside a straight line, on real midwater hauls of five research ships."""

import csv
import random
from statistics import fmean
from typing import NamedTuple

import numpy as np

from tests.support import RECORDINGS, config
from trawlmon.monitor.learning import Knowledge, logbook
from trawlmon.monitor.learning.logbook import Haul
from trawlmon.quantities import BAND_SDS
from trawlmon.quantities.units import KNOT_MPS

SHIPS = {
    "johan-hjort": "Johan Hjort",
    "celtic-explorer": "Celtic Explorer",
    "fridtjof-nansen": "Dr. Fridtjof Nansen",
    "dana-baltic": "Dana, Baltic",
    "magnus-heinason": "Magnus Heinason",
}


class Score(NamedTuple):
    error_m: float
    line_error_m: float
    in_band: float  # the share of hauls left out that the 90 % band holds

    @property
    def ratio(self):
        return self.error_m / self.line_error_m


def read_hauls(name):
    with (RECORDINGS / "hauls" / f"{name}.csv").open() as file:
        return [
            Haul(
                float(r["warp_length_m"]), float(r["speed_kn"]) * KNOT_MPS, float(r["net_depth_m"])
            )
            for r in csv.DictReader(file)
        ]


def score(splits):
    """Teach a gear of which only the type is known, and test it, for each split of the hauls."""
    untaught = Knowledge(config(gear={"type": "midwater"})).gear
    errors, line_errors, held = [], [], []
    for taught, tested in splits:
        lengths, _, depths = np.array(taught).T
        line = np.polyfit(lengths, depths, 1) if np.ptp(lengths) else [depths.mean()]
        for haul, depth_m, sd_m in logbook.check(logbook.fitted(untaught, taught), tested):
            errors.append(abs(depth_m - haul.depth_m))
            line_errors.append(abs(np.polyval(line, haul.length_m) - haul.depth_m))
            held.append(errors[-1] <= BAND_SDS * sd_m)
    return Score(fmean(errors), fmean(line_errors), fmean(held))


def from_all_others(hauls):
    return score((hauls[:i] + hauls[i + 1 :], [haul]) for i, haul in enumerate(hauls))


def from_three(hauls, draws=30, seed=1):
    chance = random.Random(seed)
    shuffles = [chance.sample(hauls, len(hauls)) for _ in range(draws)]
    return score((shuffled[:3], shuffled[3:]) for shuffled in shuffles)

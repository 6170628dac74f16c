"""The best pitch for towing, from trial runs at several pitches.

Source: Hikasa and Matsushita (1977), The running characteristics between the main engine and the
controllable pitch propeller of the M. S. Tenyo Maru, II. No two runs make the same speed, so each
is first corrected to one, on the assumption that the slip at a pitch stays the same. That holds
for corrections of a few per cent.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from trawlmon.physics.checks import OutOfRangeError, positive, within
from trawlmon.physics.engine import Engine
from trawlmon.physics.numerics import sweeps

# At one pitch, each reading goes as this power of the rpm. The first four are equations (5), (9),
# (12) and section 3.2.3. The paper gives the last three as straight lines for its own engine, in
# (11) and 3.2.8; these powers have the same slopes there, and carry over to another.
RPM_POWERS = {
    "power_w": 3.0,
    "mean_pressure_pa": 2.0,
    "boost_pa": 4.0,
    "max_pressure_pa": 0.358,
    "turbo_rpm": 0.43,
    "exhaust_c": 0.74,
    "turbine_inlet_c": 0.33,
}
_MAX_CORRECTION = 1.5
# A run's own error. One that is this share off the wanted speed counts half in the fairing.
_RUN_ERROR = 0.02


@dataclass(frozen=True)
class Run:
    """A steady run with the trawl out. `readings` has any of the names in RPM_POWERS."""

    pitch: float  # as the indicator reads, in any unit
    pitch_m: float  # of the blade; only its proportion between runs matters
    rpm: float
    speed_mps: float
    fuel_kg_s: float
    readings: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        within("pitch", self.pitch)
        for name in ("pitch_m", "rpm", "speed_mps", "fuel_kg_s"):
            positive(name, getattr(self, name))
        for name, value in self.readings.items():
            if name not in RPM_POWERS:
                raise OutOfRangeError(f"no reading {name!r}; known: {', '.join(RPM_POWERS)}")
            within(name, value, 0)
        positive("power_w", self.readings.get("power_w", 1.0))


class Factors(NamedTuple):
    """What stays the same at one pitch, whatever the speed."""

    speed: float  # K_N = v/(N·P), equation (3)
    power: float  # K_Ni = power/(P·N)³, equation (5)
    fuel: float  # K_B = power/fuel, equation (7)


class Corrected(NamedTuple):
    rpm: float
    power_w: float
    fuel_kg_s: float


class Verdict(NamedTuple):
    run: Run
    rejected: tuple[str, ...]  # the limits that it breaks
    rank: int | None  # 1 for the least fuel among those allowed


@sweeps
def slip(speed_mps: float, pitch_m: float, shaft_rpm: float) -> float:
    """The apparent slip S = 1 − v/(P·n), as a share: equation (1).

    >>> round(slip(1.821, 0.7869, 287.8), 4)
    0.5176
    """
    screw_mps = positive("pitch_m", pitch_m) * positive("shaft_rpm", shaft_rpm) / 60
    return 1 - within("speed_mps", speed_mps, 0) / screw_mps


@sweeps
def at_speed(factors: Factors, pitch_m: float, speed_mps: float) -> Corrected:
    """The rpm, power and fuel that a pitch's factors give at a speed: equations (3), (5) and (7).

    >>> at_speed(Factors(0.008, 0.02, 2e7), pitch_m=1.0, speed_mps=2.0)
    Corrected(rpm=250.0, power_w=312500.0, fuel_kg_s=0.015625)
    """
    screw = positive("speed_mps", speed_mps) / positive("the speed factor", factors.speed)
    power_w = positive("the power factor", factors.power) * screw**3
    fuel_kg_s = power_w / positive("the fuel factor", factors.fuel)
    return Corrected(screw / positive("pitch_m", pitch_m), power_w, fuel_kg_s)


def correct(run: Run, speed_mps: float) -> Run:
    """One run by itself at another speed, at most half as much again: the first correction.

    >>> run = correct(Run(16, 1.123, 242.4, 1.914, 0.0185), 1.826)
    >>> round(run.rpm, 1), round(run.fuel_kg_s * 3600, 1)
    (231.3, 57.8)
    """
    low, high = run.speed_mps / _MAX_CORRECTION, run.speed_mps * _MAX_CORRECTION
    ratio = within("speed_mps", speed_mps, low, high) / run.speed_mps
    return replace(
        run,
        rpm=run.rpm * ratio,
        speed_mps=speed_mps,
        fuel_kg_s=run.fuel_kg_s * ratio**3,
        readings={name: y * ratio ** RPM_POWERS[name] for name, y in run.readings.items()},
    )


def fair(runs: Sequence[Run], speed_mps: float) -> list[Run]:
    """One run for each pitch, at one speed, from factors faired over pitch: the second correction.

    The paper draws its curves (4), (6), (8), (10) and (13) through the runs that were nearest the
    wanted speed. Here they are least-squares parabolas, and a line for K_B, that weigh such runs
    most. A reading that some run lacks is left out.

    >>> runs = [Run(12, 0.787, 287.8, 1.82, 0.0209), Run(15, 1.038, 254.8, 1.83, 0.0191)]
    >>> [round(run.rpm) for run in fair(runs, 1.826)]
    [289, 254]
    """
    pitches = {run.pitch: run.pitch_m for run in runs}
    if len(pitches) < 2:
        raise OutOfRangeError(f"the runs are at {len(pitches)} pitch; at least 2 are needed")
    weights = [
        1 / math.hypot(_RUN_ERROR, correct(run, speed_mps).rpm / run.rpm - 1) for run in runs
    ]
    names = [name for name in RPM_POWERS if all(name in run.readings for run in runs)]

    def curve(values: Sequence[float], degree: int = 2) -> Callable[[float], float]:
        from numpy.polynomial import Polynomial

        xs = [run.pitch for run in runs]
        fitted = Polynomial.fit(xs, values, min(degree, len(pitches) - 1), w=weights)
        return lambda pitch: float(fitted(pitch))

    measured = [_factors(run, "power_w" in names) for run in runs]
    speed = curve([factors.speed for factors in measured])
    log_power = curve([math.log(factors.power) for factors in measured])
    fuel = curve([factors.fuel for factors in measured], degree=1)
    others = {
        name: curve([run.readings[name] / run.rpm ** RPM_POWERS[name] for run in runs])
        for name in names
    }
    faired = []
    for pitch, pitch_m in sorted(pitches.items()):
        factors = Factors(speed(pitch), math.exp(log_power(pitch)), fuel(pitch))
        rpm, power_w, fuel_kg_s = at_speed(factors, pitch_m, speed_mps)
        readings = {n: max(others[n](pitch), 0.0) * rpm ** RPM_POWERS[n] for n in names}
        if "power_w" in names:
            readings["power_w"] = power_w
        faired.append(Run(pitch, pitch_m, rpm, speed_mps, fuel_kg_s, readings))
    return faired


def choose(
    runs: Sequence[Run], engine: Engine, limits: Mapping[str, tuple[float, float]] | None = None
) -> list[Verdict]:
    """Judge runs at one speed by the engine's limits, and rank those allowed by fuel: section 3.3.

    `limits` gives a reading's least and greatest value. A broken one is named as `exhaust_c high`.

    >>> runs = [Run(16, 1.12, 234, 1.83, 0.0169), Run(17, 1.21, 209, 1.83, 0.0137)]
    >>> [verdict[1:] for verdict in choose(runs, Engine(barred_rpm=(170, 210)))]
    [((), 1), (('inside the barred range',), None)]
    """
    broken = [_broken_limits(run, engine, limits or {}) for run in runs]
    fuels = sorted(run.fuel_kg_s for run, why in zip(runs, broken, strict=True) if not why)
    return [
        Verdict(run, why, None if why else fuels.index(run.fuel_kg_s) + 1)
        for run, why in zip(runs, broken, strict=True)
    ]


def _factors(run: Run, has_power: bool) -> Factors:
    # Fuel goes as power, so it can stand in where power was not measured.
    power = run.readings["power_w"] if has_power else run.fuel_kg_s
    screw = run.pitch_m * run.rpm
    return Factors(run.speed_mps / screw, power / screw**3, power / run.fuel_kg_s)


def _broken_limits(
    run: Run, engine: Engine, limits: Mapping[str, tuple[float, float]]
) -> tuple[str, ...]:
    broken = engine.broken_limits(run.readings.get("power_w", 0.0), run.rpm)
    for name, (low, high) in limits.items():
        if name not in run.readings:
            raise OutOfRangeError(f"{name} has a limit, but not every run has that reading")
        if not low <= run.readings[name] <= high:
            broken.append(f"{name} {'low' if run.readings[name] < low else 'high'}")
    return tuple(broken)

"""The period of a roll, and whether it is the ship's own or the sea's.

A ship answers each frequency f of the sea's push with the gain of a resonance at her own f₀. So the
roll's spectrum, divided by that gain, is the push that she must have had. If the roll's peak is her
own, that push is plausible: it is level across the peak, or it has the shape of a sea that shows in
another instrument. If the peak is the sea's, the push needs a hole or a hump that nothing explains,
or the roll keeps step with the waves.
"""

import math
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from trawlmon.physics.checks import NoSolutionError, OutOfRangeError

_Array = NDArray[np.float64]
_Waves = NDArray[np.complex128]

LEAST_S = 240  # one stretch of the record; the spectra of overlapping stretches are averaged
_TAPER, _STRIDE_S, _SAMPLES = np.hanning(LEAST_S), 60, 1024
_HERTZ = np.fft.rfftfreq(_SAMPLES)
_PERIODS_S = (2.5, 30.0)
_DRIFT_HZ = (1 / 45, 1 / 25)
_LEAST_ROLL_DEG = 0.4  # root mean square
_WILD = 7.0  # times the median distance from the middle
_PEAK, _CLEAR_SHARE = 0.15, 0.55  # how near to one frequency, and how much of the roll
_DAMPING = 0.06  # of critical
# Bands of frequency, as shares of the peak's, which is in the fifth.
_BANDS = np.array([0.4, 0.52, 0.64, 0.76, 0.88, 1.12, 1.3, 1.6, 2.0, 2.6])
_CORE, _NEAR, _FAR_ABOVE = slice(3, 6), slice(1, 7), slice(7, 9)
# Limits on the ratios between bands, chosen on simulated ships: see benchmarks/roll.py.
_LEVEL, _REACH, _HUMP, _SKIRT, _SLOWER, _QUICKER = 6.0, 50.0, 3.0, 0.2, 2.0, 4.0
_IN_STEP = 0.85  # coherence
_PERIOD_SD, _SCATTER = 0.025, 0.17  # lasting, and for a single roll


class Roll(NamedTuple):
    period_s: float
    period_sd: float  # as a share
    rms_deg: float
    is_own: bool  # shown to be the ship's natural period
    keeps_step: bool = False  # with the waves in another instrument, so shown to be the sea's


def measure_roll(rolls_deg: _Array, seas: Iterable[_Array] = ()) -> Roll:
    """From one sample a second. `seas` are records of the same time that the waves may show in.

    Raises NoSolutionError if there is no one clear period.

    >>> regular = measure_roll(4 * np.sin(np.arange(300) * math.tau / 7))
    >>> round(regular.period_s, 1), regular.is_own
    (7.0, False)
    """
    if len(rolls_deg) < LEAST_S:
        raise OutOfRangeError(f"the roll must be watched for {LEAST_S} s")
    rolls_deg = _tamed(rolls_deg)
    if (rms_deg := float(rolls_deg.std())) < _LEAST_ROLL_DEG:
        raise NoSolutionError("the ship hardly rolls")
    waves = _waves(rolls_deg)
    power = _power(waves)
    peak_hz = _peak_hz(power)
    tuning = _HERTZ / peak_hz
    edges = tuning.searchsorted(_BANDS).clip(max=len(tuning) - 1)
    gain = 1 / ((1 - tuning**2) ** 2 + (2 * _DAMPING * tuning) ** 2)
    push = _banded(power - 2 * _noise(power), edges) / _banded(gain, edges)

    # A slower period could hide where the sea has no power, so the push must reach far down.
    is_level = push[_NEAR].max() < min(_LEVEL * push[_NEAR].min(), _REACH * push[0])
    has_quicker_peak = push[_FAR_ABOVE].max() > _HUMP * push[_CORE].max()
    heard = [_waves(_tamed(sea)) for sea in seas]
    across_peak = slice(edges[_CORE.start], edges[_CORE.stop])
    in_step = any(_keeps_step(waves[:, across_peak], sea[:, across_peak]) for sea in heard)
    is_own = (
        not has_quicker_peak
        and (bool(is_level) or any(_explains(_power(sea), push[_CORE], edges) for sea in heard))
        and not in_step
    )
    period_sd = math.hypot(_PERIOD_SD, _SCATTER / math.sqrt(len(rolls_deg) * peak_hz))
    return Roll(1 / peak_hz, period_sd, rms_deg, is_own, in_step)


def _tamed(record: _Array) -> _Array:
    """About its middle, with wild readings cut down."""
    # numpy's own median would load its masked arrays in the middle of a tick, at several MB.
    record = record - median(record.tolist())
    limit = _WILD * median(np.abs(record).tolist())
    tamed: _Array = record.clip(-limit, limit)
    return tamed


def _waves(record: _Array) -> _Waves:
    """The amplitude and phase at each frequency, in each stretch."""
    stretches = sliding_window_view(record, LEAST_S)[::-_STRIDE_S]
    return np.fft.rfft((stretches - stretches.mean(axis=1, keepdims=True)) * _TAPER, _SAMPLES)


def _power(waves: _Waves) -> _Array:
    power: _Array = (np.abs(waves) ** 2).mean(axis=0)
    return power


def _peak_hz(power: _Array) -> float:
    power = np.where(_DRIFT_HZ[0] < _HERTZ, power, 0.0) + 1e-12  # a change of list is not a roll
    centre = float(_HERTZ[np.convolve(power, np.hanning(9), "same").argmax()])
    for _ in range(3):
        near = np.abs(_HERTZ / centre - 1) <= _PEAK
        centre = float(_HERTZ[near] @ power[near] / power[near].sum())
    is_clear = power[near].sum() >= _CLEAR_SHARE * power.sum()
    if is_clear and _PERIODS_S[0] * centre <= 1 <= _PERIODS_S[1] * centre:
        return centre
    raise NoSolutionError("the roll has no clear period")


def _explains(power: _Array, push: _Array, edges: NDArray[np.intp]) -> bool:
    """Whether she answers these waves far more at the peak than to either side, as at resonance."""
    if push.min() <= _SKIRT * push[1]:  # narrower than damping allows
        return False
    # What the helm and the winches do falls off as the square of the frequency.
    slow = slice(*_HERTZ.searchsorted(_DRIFT_HZ))
    drift = (power[slow] * _HERTZ[slow] ** 2).mean() / np.maximum(_HERTZ, _DRIFT_HZ[0]) ** 2
    floor = _banded(_noise(power) + drift, edges)[_CORE]
    waves = _banded(power, edges)[_CORE] - floor
    if (waves <= 2 * floor).any():
        return False
    slower, peak, quicker = push / waves
    # Surge and heave show long waves better than short, which flatters the quicker side.
    return bool(slower < _SLOWER * peak and quicker < _QUICKER * peak)


def _keeps_step(roll: _Waves, sea: _Waves) -> bool:
    """A forced roll follows wave for wave. Across a resonance, the lag turns by half a circle."""
    return bool(abs(np.vdot(roll, sea)) > _IN_STEP * np.linalg.norm(roll) * np.linalg.norm(sea))


def _noise(power: _Array) -> float:
    """The sensor's own: the mean of the quietest part."""
    return float(power[1:].reshape(8, -1).mean(axis=1).min())


def _banded(power: _Array, edges: NDArray[np.intp]) -> _Array:
    """The mean in each band."""
    means: _Array = np.add.reduceat(power, edges)[:-1] / np.diff(edges).clip(min=1)
    return means

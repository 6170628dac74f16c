"""Fits the gear to hauls from a logbook: warp length, speed and depth, all rough.

The fit is the most probable one under the gear's priors and Student's t errors, in the logarithm
of depth. The scatter has a prior too, so that three hauls never make a confident fit.
"""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trawlmon.monitor.learning.gear_model import (
    EXPONENT,
    OFFSET,
    GearModel,
    Load,
    logbook_scale_m,
)
from trawlmon.physics.checks import NoSolutionError

FEWEST_HAULS = 3

# A logbook's speed is mostly over ground, which flattens the drag's rise with it; and its depth
# may be that of the headrope, the footrope or the fish.
_EXPONENT_PRIOR = (1.0, 0.6)
_OFFSET_SD_M = 20.0
_SCATTER_PRIOR, _SCATTER_PRIOR_HAULS = 0.15, 3.0
_DEGREES_OF_FREEDOM = 4
_MOST_FOLDS = 40
_MAX_ROUNDS = 200


class Haul(NamedTuple):
    length_m: float
    speed_mps: float
    depth_m: float


class Check(NamedTuple):
    """A haul beside what was predicted for it without it."""

    haul: Haul
    predicted_m: float
    sd_m: float


def fitted(model: GearModel, hauls: Sequence[Haul]) -> GearModel:
    """A copy of the model that has learnt from these hauls."""
    model = copy.deepcopy(model)
    belief = model.belief
    prior, prior_covariance = np.array(belief.mean), belief.covariance.copy()
    if not belief.lessons:
        prior[EXPONENT] = _EXPONENT_PRIOR[0]
        prior_covariance[EXPONENT, EXPONENT] = _EXPONENT_PRIOR[1] ** 2
        prior_covariance[OFFSET, OFFSET] = _OFFSET_SD_M**2
    prior_precision = np.linalg.inv(prior_covariance)
    loads = [Load(haul.length_m, haul.speed_mps) for haul in hauls]
    seen = np.log([logbook_scale_m(haul.depth_m) for haul in hauls])

    constants, scatter = prior, _SCATTER_PRIOR
    for done in range(_MAX_ROUNDS):
        trial = constants.tolist()
        scales = np.array([logbook_scale_m(model.depth_m(load, trial)) for load in loads])
        slopes = np.array([model.slopes(load, trial) for load in loads]) / scales[:, None]
        errors = seen - np.log(scales)
        # The first rounds trust every haul, so that a far prior does not make them all look wild.
        weights = _robust_weights(errors / scatter) if done > 2 else np.ones(len(hauls))
        information = slopes.T * weights @ slopes / scatter**2
        covariance = np.linalg.inv(prior_precision + information)
        pull = slopes.T @ (weights * errors) / scatter**2 - prior_precision @ (constants - prior)
        step = covariance @ pull
        size = float(np.abs(step / np.sqrt(prior_covariance.diagonal())).max())
        constants = constants + step / max(size, 1.0) / (1 + done / 20)
        if done > 2:
            free = len(hauls) - float(np.trace(covariance @ information))
            squares = float(weights @ errors**2)
            doubt = _SCATTER_PRIOR_HAULS * _SCATTER_PRIOR**2
            last, scatter = scatter, math.sqrt((doubt + squares) / (_SCATTER_PRIOR_HAULS + free))
            if size < 2e-3 and abs(scatter / last - 1) < 2e-3:
                break
    else:
        raise NoSolutionError("the fit to these hauls did not converge")

    belief.mean, belief.covariance = constants.tolist(), (covariance + covariance.T) / 2
    belief.lessons += len(hauls)
    # From the scale of Student's t to the standard deviation that it has.
    belief.scatter = scatter * math.sqrt(_DEGREES_OF_FREEDOM / (_DEGREES_OF_FREEDOM - 2))
    return model


def _robust_weights(errors_sds: NDArray[np.float64]) -> NDArray[np.float64]:
    """How much each haul counts under Student's t, so that a wild one weighs little."""
    return (_DEGREES_OF_FREEDOM + 1) / (_DEGREES_OF_FREEDOM + errors_sds**2)


def check(model: GearModel, hauls: Sequence[Haul]) -> list[Check]:
    checks = []
    for haul in hauls:
        depth_m, sd_m, _ = model.predict(haul.length_m, haul.speed_mps)
        checks.append(Check(haul, depth_m, sd_m))
    return checks


def left_out(model: GearModel, hauls: Sequence[Haul]) -> list[Check]:
    """Each haul as predicted by a fit to the others. A long logbook is left out in batches."""
    folds = len(hauls) if len(hauls) <= _MOST_FOLDS else 5
    checks = []
    for fold in range(folds):
        others = [haul for index, haul in enumerate(hauls) if index % folds != fold]
        checks += check(fitted(model, others), hauls[fold::folds])
    return checks

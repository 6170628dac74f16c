"""What is believed before the witnesses are heard: at a start, and one step after the last."""

import math

import numpy as np

from trawlmon.monitor.estimator import state
from trawlmon.monitor.estimator.bank import Bank
from trawlmon.monitor.estimator.evidence import Evidence
from trawlmon.monitor.learning import Knowledge

# For a warp whose shape is not known: most lead down at 10° to 30°.
USUAL_ANGLE_DEG, _USUAL_SLOPE_SD = 20.0, 0.45
_WATER = [state.CURRENT_NORTH, state.CURRENT_EAST, state.LOG_GAIN]
_SEEN_DRIFT, _USUAL_CHANGE = 0.1, 0.4


def first(knowledge: Knowledge, seen: Evidence, before: Bank | None) -> Bank:
    """From what was learnt, and what `before` knew of the water."""
    model = knowledge.towed
    mean, sds = np.zeros(state.SIZE), state.SDS.copy()
    sds[state.LENGTH_GAIN] = max(sds[state.LENGTH_GAIN], seen.scene.length_sd)
    # A logbook's scatter is how far one tow differs from the next.
    scatter = model.belief.scatter / state.SLOPE_PER_LOAD
    sds[state.TOW_DRAG] = math.hypot(sds[state.TOW_DRAG], scatter)
    # The first tow is the one that later ones differ from.
    sds[[state.TOW_DRAG, state.TOW_WEIGHT]] *= bool(model.belief.lessons)
    sds[state.THRUST_DRIFT] *= bool(knowledge.ship.propeller.lessons)
    sds[state.FRESH] *= 4  # their starts are only where to look
    covariance = np.diag(sds**2)
    mean[state.LEARNT], covariance[state.LEARNT, state.LEARNT] = knowledge.joint()
    if "drag_t" in model.gear.guessed and not model.belief.lessons:
        covariance[state.DRAG, state.DRAG] *= 100  # a rule of thumb is no witness
    if before:
        water = np.ix_(_WATER, _WATER)
        mean[_WATER], covariance[water] = before.means[0, _WATER], before.covariances[0][water]

    # Where to start looking: the faster speed, and the middle one of the views of the pull.
    speeds = [seen.means[name] for name in ("speed_mps", "ahead_mps") if name in seen.means]
    speed_mps = max([speed.value for speed in speeds], default=2.0)
    views_n = [model.end_drag_n(speed_mps), *seen.scene.gauges.values()]
    views_n += [seen.forces.push_n / model.gear.warps] if seen.forces else []
    mean[state.SPEED] = speed_mps
    mean[state.TENSION] = math.log(max(sorted(views_n)[len(views_n) // 2], 100.0))
    return Bank([frozenset()], np.ones(1), mean[None], covariance[None])


def carry_on(
    bank: Bank, knowledge: Knowledge, seen: Evidence, before: Evidence, step_s: float, watched: bool
) -> None:
    """`watched` says that a sensor shows the net's depth."""
    kept, variances = state.drift(step_s)
    if watched:
        # Most of that drift stands for jumps that nobody sees. Those that are seen are stories.
        variances[state.TOW_WEIGHT] *= _SEEN_DRIFT
    priors = knowledge.prior_variances
    surer = bank.covariances[0].diagonal()[state.LEARNT] < priors
    variances[state.LEARNT] = surer * priors * min(state.FORGETTING * step_s / 3600, 1.0)
    variances[state.IMBALANCE] += (0.1 * max(min(seen.unsteady_sd, 0.5) - 0.02, 0.0)) ** 2
    bank.drift(kept, variances)

    for part in state.FRESH:
        bank.forget(part, state.SDS[part])
    # Starting the search where the gauges point often saves a second round of it.
    now_n, then_n = (sum(each.scene.gauges.values()) for each in (seen, before))
    if abs(now_n - then_n) < _USUAL_CHANGE * then_n:
        bank.means[:, state.TENSION] += math.log(now_n / then_n)
    if not seen.scene.near_seabed:
        bank.forget(state.GROUND, state.SDS[state.GROUND], 0.0)
    length_sd = seen.scene.length_sd
    if not length_sd / 2 <= before.scene.length_sd <= 2 * length_sd:
        bank.forget(state.LENGTH_GAIN, max(length_sd, state.SDS[state.LENGTH_GAIN]), 0.0)


def forget_slope(bank: Bank, length_is_known: bool) -> None:
    """The model finds it again, if it has a length."""
    usual = math.log(math.sin(math.radians(USUAL_ANGLE_DEG)))
    bank.forget(state.SLOPE, 0.0 if length_is_known else _USUAL_SLOPE_SD, usual)

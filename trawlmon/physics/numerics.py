"""Interpolation and root finding on plain floats, and sweeps over arrays.

The daemon calls the physics every second on a small computer, so numpy is loaded only when an
array is passed.
"""

import functools
import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, ParamSpec, TypeVar

from trawlmon.physics.checks import NoSolutionError, OutOfRangeError, within

P = ParamSpec("P")
R = TypeVar("R")

_SEQUENCES = frozenset([list, tuple, range])


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def extend(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Interpolate along straight lines, and carry the first and last on past the ends.

    >>> extend(3.0, [0, 1, 2], [0, 10, 30])
    50.0
    """
    i = bisect_right(xs, x, 1, len(xs) - 1)
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


def interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Interpolate along straight lines, and hold the end values.

    >>> interpolate(3.0, [0, 1, 2], [0, 10, 30])
    30.0
    """
    return extend(clamp(x, xs[0], xs[-1]), xs, ys)


def check_rising(name: str, xs: Sequence[float]) -> None:
    """Refuse a table's first column unless it can be interpolated in."""
    if len(xs) < 2:
        raise OutOfRangeError(f"{name} needs at least 2 rows")
    for row, (before, after) in enumerate(pairwise(xs), 2):
        if within(name, after) <= within(name, before):
            raise OutOfRangeError(f"{name} must rise from row to row, and row {row} does not")


def solve(
    error: Callable[[float], float], low: float, high: float, what: str, tolerance: float = 1e-9
) -> float:
    """The x from `low` to `high` where `error(x)` is zero, by Chandrupatla's method.

    `tolerance` is a share of the bracket. Raises NoSolutionError, naming `what`, if the ends have
    the same sign or the search does not close in.

    >>> round(solve(lambda x: x * x - 2, 0, 2, "root"), 6)
    1.414214
    """
    a, b, at_a, at_b = low, high, error(low), error(high)
    if at_a == 0 or at_b == 0:
        return a if at_a == 0 else b
    if not at_a * at_b < 0:
        raise NoSolutionError(f"no {what} from {low:g} to {high:g} fits")
    close, small = tolerance * abs(high - low), 0.01 * abs(at_a - at_b)
    share = 0.5
    for _ in range(100):
        x = a + share * (b - a)
        if not math.isfinite(at_x := error(x)):
            break
        # The root stays between a and b, and c is the point that was dropped.
        if (at_x > 0) == (at_a > 0):
            c, at_c = a, at_a
        else:
            c, at_c, b, at_b = b, at_b, a, at_a
        a, at_a = x, at_x
        if at_a == 0 or abs(b - a) <= 2 * close:
            if min(abs(at_a), abs(at_b)) > small:
                break  # a step, not a root
            return a if abs(at_a) < abs(at_b) else b
        along, up = (a - b) / (c - b), (at_a - at_b) / (at_c - at_b)
        share = 0.5
        if up * up < along and (1 - up) ** 2 < 1 - along:
            share = at_a / (at_b - at_a) * at_c / (at_b - at_c)
            share += (c - a) / (b - a) * at_a / (at_c - at_a) * at_b / (at_c - at_b)
        least = close / abs(b - a)
        share = clamp(share, least, 1 - least)
    raise NoSolutionError(f"the search for the {what} did not converge")


def sweeps(function: Callable[P, R]) -> Callable[P, R]:
    """Let a function of floats take lists and arrays too, broadcast as numpy does.

    A float result becomes an array, and a named tuple becomes a named tuple of arrays.

    >>> sweeps(math.hypot)([3, 5], [4, 12])
    array([ 5., 13.])
    """

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        for value in (*args, *kwargs.values()) if kwargs else args:
            kind = type(value)
            if kind is not float and (kind in _SEQUENCES or getattr(value, "ndim", 0) > 0):
                swept: R = _sweep(function, args, kwargs)
                return swept
        return function(*args, **kwargs)

    return wrapper


def _is_array(value: object) -> bool:
    return type(value) in _SEQUENCES or getattr(value, "ndim", 0) > 0


def _sweep(function: Callable[..., Any], args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    import numpy as np

    values = [*args, *kwargs.values()]
    places = [place for place, value in enumerate(values) if _is_array(value)]
    cases = np.broadcast(*(np.asarray(values[place], dtype=float) for place in places))
    results = []
    for case in cases:
        for place, number in zip(places, case, strict=True):
            values[place] = float(number)
        named = dict(zip(kwargs, values[len(args) :], strict=True))
        results.append(function(*values[: len(args)], **named))
    if results and isinstance(results[0], tuple):
        columns = zip(*results, strict=True)
        return type(results[0])(*(np.reshape(column, cases.shape) for column in columns))
    return np.reshape(results, cases.shape)

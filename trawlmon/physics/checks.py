"""The library's two errors, and the checks that raise the first."""

import math


class OutOfRangeError(ValueError):
    """A value that is not physically possible. The message names it and its range."""


class NoSolutionError(ValueError):
    """No answer exists, or a solver did not reach one."""


def within(name: str, value: float, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` if it is finite and from `low` to `high`.

    >>> within("wake_fraction", 1.2, 0, 0.9)
    Traceback (most recent call last):
    trawlmon.physics.checks.OutOfRangeError: wake_fraction is 1.2; it must be from 0 to 0.9
    """
    if low <= value <= high and math.isfinite(value):
        return value
    if high < math.inf:
        expected = f"from {low:g} to {high:g}"
    else:
        expected = f"finite and at least {low:g}" if low > -math.inf else "finite"
    raise OutOfRangeError(f"{name} is {value:g}; it must be {expected}")


def positive(name: str, value: float) -> float:
    """Return `value` if it is finite and above zero.

    >>> positive("diameter_m", 2.1)
    2.1
    """
    if 0 < value < math.inf:
        return value
    raise OutOfRangeError(f"{name} is {value:g}; it must be finite and above 0")

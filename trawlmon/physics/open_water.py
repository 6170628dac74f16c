"""Open-water curves: K_T and K_Q against the advance ratio J, at any pitch.

    J = v_a/(nD)      T = K_T·ρn²D⁴      Q = K_Q·ρn²D⁵

A polynomial is wild outside its data, so each is followed only as far as it behaves, and carried
on from there by blade theory. The result then says that it extrapolates.
"""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

from trawlmon.physics.checks import OutOfRangeError, positive, within
from trawlmon.physics.numerics import check_rising, clamp, extend, sweeps
from trawlmon.physics.tables import read_rows

# Below this P/D the polynomials' torque stops falling with pitch.
_LOWEST_POLYNOMIAL_PITCH = 0.3
_Term = tuple[float, int, int]  # coefficient, power of J, power of P/D


class Coefficients(NamedTuple):
    kt: float
    kq: float
    extrapolates: str  # why this lies outside what was tested; empty if it does not


Curve = Callable[[float], Coefficients]


class OpenWater(Protocol):
    def at_pitch(self, pitch_ratio: float) -> Curve:
        """K_T and K_Q as a function of J."""


class Series:
    """A systematic series for one blade number and area: K = Σ c·J^s·(P/D)^t."""

    def __init__(
        self,
        name: str,
        kt: Iterable[_Term],
        kq: Iterable[_Term],
        tested_pitch: tuple[float, float],
        extrapolates: str = "",
    ) -> None:
        self.name, self.tested_pitch, self._extrapolates = name, tested_pitch, extrapolates
        self._kt, self._kq = _by_powers(kt), _by_powers(kq)
        self._curve = functools.lru_cache(maxsize=256)(self._make_curve)

    def at_pitch(self, pitch_ratio: float) -> Curve:
        return self._curve(pitch_ratio)

    @sweeps
    def coefficients(self, j: float, pitch_ratio: float) -> Coefficients:
        """K_T and K_Q at an advance ratio of 0 or more and a pitch ratio from 0 to 3."""
        return self._curve(pitch_ratio)(within("j", j, 0))

    def _make_curve(self, pitch_ratio: float) -> Curve:
        within("pitch_ratio", pitch_ratio, 0, 3)
        low, high = self.tested_pitch
        note = self._extrapolates
        if not low <= pitch_ratio <= high:
            note = f"P/D {pitch_ratio:.2f} is outside the {self.name}'s tested {low} to {high}"
        pitch = clamp(pitch_ratio, _LOWEST_POLYNOMIAL_PITCH, high)
        t0, t1, t2, t3, _ = _in_j(self._kt, pitch)
        q0, q1, q2, q3, q4 = _in_j(self._kq, pitch)
        # Thrust vanishes near J = P/D, and Newton's method is there in a few steps.
        last_j = pitch
        for _ in range(4):
            kt_slope = t1 + last_j * (2 * t2 + 3 * t3 * last_j)
            last_j -= (t0 + last_j * (t1 + last_j * (t2 + last_j * t3))) / kt_slope
        kq_slope = q1 + last_j * (2 * q2 + last_j * (3 * q3 + 4 * q4 * last_j))
        # Taking pitch off meets the water as raising J does.
        shift = last_j * max(1 - pitch_ratio / pitch, 0.0)

        def curve(advance: float) -> Coefficients:
            j = advance + shift
            past = 0.0
            if j > last_j:
                j, past = last_j, j - last_j
            return Coefficients(
                t0 + j * (t1 + j * (t2 + j * t3)) + kt_slope * past,
                q0 + j * (q1 + j * (q2 + j * (q3 + j * q4))) + kq_slope * past,
                f"J is past the {self.name}'s zero thrust" if past else note,
            )

        return _stretched(curve, pitch_ratio / high, note) if pitch_ratio > high else curve


class OwnCurve:
    """The ship's own open-water test: rows of J, K_T and K_Q, measured at `pitch_ratio`.

    Straight lines join the rows and carry on past the ends.

    >>> OwnCurve([(0, 0.30, 0.04), (0.5, 0.10, 0.02)]).at_pitch(1.0)(0.25)
    Coefficients(kt=0.2, kq=0.03, extrapolates='')
    """

    def __init__(self, rows: Sequence[Sequence[float]], pitch_ratio: float = 1.0) -> None:
        self._pitch_ratio = positive("pitch_ratio", pitch_ratio)
        self._j = [within("J", row[0], 0, 5) for row in rows]
        self._kt = [within("K_T", row[1], -2, 2) for row in rows]
        self._kq = [within("K_Q", row[2], -0.5, 0.5) for row in rows]
        check_rising("J", self._j)
        if not self._kt[0] > max(self._kt[-1], 0):
            raise OutOfRangeError("K_T must start above 0 and fall as J rises")
        if not 0 < self._kq[0] < self._kt[0] / 2:
            raise OutOfRangeError("K_Q must start above 0 and well below K_T; is it 10·K_Q?")

    def at_pitch(self, pitch_ratio: float) -> Curve:
        ratio = within("pitch_ratio", pitch_ratio, 0, 3) / self._pitch_ratio
        if abs(ratio - 1) < 0.005:
            return self._measured
        return _stretched(self._measured, max(ratio, 0.01), "the curve is for another pitch")

    def _measured(self, j: float) -> Coefficients:
        inside = self._j[0] <= j <= self._j[-1]
        note = "" if inside else f"J is outside the curve's {self._j[0]:g} to {self._j[-1]:g}"
        return Coefficients(extend(j, self._j, self._kt), extend(j, self._j, self._kq), note)


def b_series(blades: int, area_ratio: float) -> Series:
    """The Wageningen B-series at Reynolds number 2·10⁶.

    Tested for 2 to 7 blades, area ratios of 0.30 to 1.05, P/D of 0.5 to 1.4, and J from 0 to zero
    thrust. Source: Oosterveld and van Oossanen (1975), Int. Shipbuilding Progress 22(251).

    >>> kt, kq, _ = b_series(3, 0.40).coefficients(0.2, 0.5)
    >>> round(kt, 6), round(kq, 7)
    (0.135395, 0.0125396)
    """
    within("blades", blades, 2, 7)
    area = clamp(within("area_ratio", area_ratio, 0.1, 2), 0.3, 1.05)
    note = f"area ratio {area_ratio:g} is outside the B-series's tested 0.3 to 1.05"
    kt, kq = (
        [
            _term(row, area ** int(row["exp_ear"]) * blades ** int(row["exp_z"]))
            for row in read_rows(f"wageningen_b_{quantity}")
        ]
        for quantity in ("kt", "kq")
    )
    return Series("B-series", kt, kq, (0.5, 1.4), "" if area == area_ratio else note)


def ka_19a(blades: int = 4) -> Series:
    """The Ka 4-70, or with five blades or more the Ka 5-75, in nozzle 19A.

    K_T is that of propeller and nozzle together. Tested for P/D of 0.6 to 1.4 and J from 0 to zero
    thrust. Source: Oosterveld (1970), Wake adapted ducted propellers.

    >>> kt, kq, _ = ka_19a().coefficients(0.3, 1.0)
    >>> round(kt, 5), round(kq, 5)
    (0.3612, 0.041)
    """
    note = "" if blades in (4, 5) else f"the Ka series has 4 or 5 blades here, not {blades}"
    return Series("Ka series", _ka_terms(blades, "KT"), _ka_terms(blades, "KQ"), (0.6, 1.4), note)


@sweeps
def nozzle_kt(j: float, pitch_ratio: float, blades: int = 4) -> float:
    """The part of `ka_19a`'s K_T that the nozzle gives, for P/D of 0.6 to 1.4.

    >>> round(nozzle_kt(0.3, 1.0), 5)
    0.12406
    """
    within("j", j, 0, 1.2)
    within("pitch_ratio", pitch_ratio, 0.6, 1.4)
    return sum(c * j**s * pitch_ratio**t for c, s, t in _ka_terms(blades, "KTN"))


@sweeps
def efficiency(j: float, kt: float, kq: float) -> float:
    """Open-water efficiency, η₀ = J·K_T/(2π·K_Q), for K_Q above 0.

    >>> round(efficiency(0.3, 0.10180, 0.010499), 3)
    0.463
    """
    return within("j", j, 0) * within("kt", kt) / (2 * math.pi * positive("kq", kq))


@sweeps
def ideal_efficiency(j: float, kt: float) -> float:
    """The efficiency of an ideal disc, 2/(1 + √(1 + 8K_T/πJ²)), which no propeller reaches.

    From momentum theory. In a nozzle, `kt` is the propeller's own part.

    >>> round(ideal_efficiency(0.3, 0.10180), 3)
    0.673
    """
    return 2 * within("j", j, 0) / (j + math.sqrt(j * j + 8 * positive("kt", kt) / math.pi))


def _stretched(curve: Curve, ratio: float, note: str) -> Curve:
    """The curve at `ratio` times its pitch: at equal slip, K_T goes as pitch and K_Q as pitch²."""

    def stretched(j: float) -> Coefficients:
        kt, kq, _ = curve(j / ratio)
        return Coefficients(kt * ratio, kq * ratio * ratio, note)

    return stretched


@functools.cache
def _ka_terms(blades: int, quantity: str) -> list[_Term]:
    wanted = ("Ka5-75" if within("blades", blades, 2, 7) >= 5 else "Ka4-70", quantity)
    rows = read_rows("ka_nozzle19a")
    return [_term(row) for row in rows if (row["propeller"], row["quantity"]) == wanted]


def _term(row: dict[str, str], factor: float = 1.0) -> _Term:
    return float(row["coefficient"]) * factor, int(row["exp_j"]), int(row["exp_pd"])


def _by_powers(terms: Iterable[_Term]) -> list[list[float]]:
    table = [[0.0] * 7 for _ in range(5)]
    for coefficient, of_j, of_pitch in terms:
        table[of_j][of_pitch] += coefficient
    return table


def _in_j(table: list[list[float]], p: float) -> list[float]:
    """The polynomial in J that is left at the pitch ratio `p`."""
    return [
        a + p * (b + p * (c + p * (d + p * (e + p * (f + p * g))))) for a, b, c, d, e, f, g in table
    ]

"""Resistance of the hull in calm water, and what the hull does to the propeller."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from trawlmon.physics.checks import positive, within
from trawlmon.physics.constants import GRAVITY_MPS2, SEA_WATER_KG_M3, SEA_WATER_VISCOSITY_M2_S
from trawlmon.physics.numerics import check_rising, clamp, extend, sweeps
from trawlmon.physics.tables import read_rows

ROUGHNESS_ALLOWANCE = 0.0004  # ΔC_F of Takashima and Muto (1972), section 3
_HIGHEST_FROUDE = 0.5


@sweeps
def schoenherr(reynolds: float) -> float:
    """The friction coefficient C_F from 0.242/√C_F = log₁₀(Re·C_F), for Re of 10⁴ or more.

    Source: Takashima and Muto (1972), section 3.

    >>> round(schoenherr(1e8), 6)
    0.002072
    """
    log_re = math.log10(within("reynolds", reynolds, 1e4))
    # Newton's method on x = 1/√C_F, from the ITTC line, which is already within a few per cent.
    x = (log_re - 2) / math.sqrt(0.075)
    for _ in range(3):
        x -= (0.242 * x + 2 * math.log10(x) - log_re) / (0.242 + 0.8685889638 / x)
    return 1 / (x * x)


@sweeps
def wetted_area(length_m: float, volume_m3: float) -> float:
    """S = 3.223·∇^⅔ + 0.5402·L·∇^⅓ in m², for tugs and trawlers. Source: van Oortmerssen (1971).

    >>> round(wetted_area(35, 456.96), 2)
    336.84
    """
    side_m = math.cbrt(positive("volume_m3", volume_m3))
    return 3.223 * side_m**2 + 0.5402 * positive("length_m", length_m) * side_m


class Interaction(NamedTuple):
    """Between hull and propeller, running free."""

    wake_fraction: float
    thrust_deduction: float


@dataclass(frozen=True)
class Hull:
    """A displacement hull, known by its main dimensions and form.

    >>> hull = Hull(35, 8, 3.2, volume_m3=456.96, wetted_area_m2=336.84)
    >>> round(hull.resistance_n(2.058), -2)
    2200.0
    >>> round(hull.friction_n(2.058), -1), round(hull.residual_n(2.058), -1)
    (1920.0, 230.0)
    """

    length_m: float
    beam_m: float
    draft_m: float
    volume_m3: float
    wetted_area_m2: float
    midship_coefficient: float = 0.85
    lcb_pct: float = -1.0  # centre of buoyancy, forward of mid-length
    entrance_deg: float = 25.0  # half the angle of the waterline at the bow

    def __post_init__(self) -> None:
        for name in ("length_m", "beam_m", "draft_m", "volume_m3", "wetted_area_m2"):
            positive(name, getattr(self, name))
        within("midship_coefficient", self.midship_coefficient, 0.3, 1)
        within("lcb_pct", self.lcb_pct, -15, 15)
        within("entrance_deg", self.entrance_deg, 1, 90)

    @property
    def block_coefficient(self) -> float:
        return self.volume_m3 / (self.length_m * self.beam_m * self.draft_m)

    @property
    def prismatic_coefficient(self) -> float:
        return self.block_coefficient / self.midship_coefficient

    @sweeps
    def resistance_n(self, speed_mps: float) -> float:
        """Friction and residual resistance, without air. It has the sign of the speed."""
        speed = abs(within("speed_mps", speed_mps, -50, 50))
        return math.copysign(self.friction_n(speed) + self.residual_n(speed), speed_mps)

    def friction_n(self, speed_mps: float) -> float:
        """R_F = ½ρSv²(C_F + ΔC_F), with Schoenherr's C_F."""
        reynolds = max(speed_mps * self.length_m / SEA_WATER_VISCOSITY_M2_S, 1e4)
        pressure_pa = 0.5 * SEA_WATER_KG_M3 * speed_mps * speed_mps
        return pressure_pa * self.wetted_area_m2 * (schoenherr(reynolds) + ROUGHNESS_ALLOWANCE)

    def residual_n(self, speed_mps: float) -> float:
        """R_R/ρg∇ = C₁·e^(−mx/9) + e^(−mx)·(C₂ + C₃ sin x + C₄ cos x), with x = Fn⁻².

        Source: van Oortmerssen (1971), Int. Shipbuilding Progress 18(207), with Helmore's (2008)
        correction of one sign. A form outside the regression's range is taken at its edge, and
        above Fn 0.5 the resistance goes on as v².
        """
        froude_squared = speed_mps * speed_mps / (GRAVITY_MPS2 * self.length_m)
        if froude_squared < 1e-6:
            return 0.0
        m, c1, c2, c3, c4 = self.residual_constants
        x = max(1 / froude_squared, _HIGHEST_FROUDE**-2)
        waves = c2 + c3 * math.sin(x) + c4 * math.cos(x)
        share = max(c1, 0.0) * math.exp(-m * x / 9) + max(waves, 0.0) * math.exp(-m * x)
        return share * x * froude_squared * SEA_WATER_KG_M3 * GRAVITY_MPS2 * self.volume_m3

    def extrapolates(self, speed_mps: float) -> str:
        """Why the residual resistance lies outside van Oortmerssen's models; empty if not."""
        if speed_mps**2 > _HIGHEST_FROUDE**2 * GRAVITY_MPS2 * self.length_m:
            return f"the Froude number is above the hull estimate's {_HIGHEST_FROUDE}"
        return self._untested_form

    @cached_property
    def residual_constants(self) -> tuple[float, ...]:
        """Van Oortmerssen's m and C₁ to C₄."""
        _, slender, wide, cp, cm, lcb, entrance = (clamp(*each) for each in self._form.values())
        terms = {"1": 1.0, "cm": cm}
        squared = {"lcb": lcb, "cp": cp, "ld/b": slender, "cwl": entrance * slender, "b/t": wide}
        for name, value in squared.items():
            terms[name] = value
            terms[f"({name})^2" if "/" in name else f"{name}^2"] = value * value
        rows = read_rows("oortmerssen_resistance")
        sums = (sum(float(row[f"d{i}"]) * terms[row["term"]] for row in rows) for i in (1, 2, 3, 4))
        return (0.14347 * cp**-2.1976, *(total / 1000 for total in sums))

    @property
    def _form(self) -> dict[str, tuple[float, float, float]]:
        """Each figure of the form, with the range of the models that were tested."""
        return {
            "length": (self.length_m, 8, 80),
            "L/B": (self.length_m / self.beam_m, 3.0, 6.2),
            "B/T": (self.beam_m / self.draft_m, 1.9, 4.0),
            "prismatic coefficient": (self.prismatic_coefficient, 0.5, 0.725),
            "midship coefficient": (self.midship_coefficient, 0.73, 0.97),
            "centre of buoyancy": (self.lcb_pct, -8, 2.8),
            "entrance angle": (self.entrance_deg, 10, 46),
        }

    @cached_property
    def _untested_form(self) -> str:
        for name, (value, low, high) in self._form.items():
            if not low <= value <= high:
                return f"{name} {value:.3g} is outside the hull estimate's {low:g} to {high:g}"
        return ""


class ResistanceCurve:
    """A hull known by rows of speed in m/s and resistance in N.

    Straight lines join the rows; outside them the resistance goes as v².

    >>> ResistanceCurve([(1, 600), (2, 2300)]).resistance_n([0.5, 1.5, 4])
    array([ 150., 1450., 9200.])
    """

    def __init__(self, rows: Sequence[Sequence[float]]) -> None:
        self._speeds = [within("speed", row[0], 0) for row in rows]
        self._forces = [within("resistance", row[1], 0) for row in rows]
        check_rising("speed", self._speeds)

    @sweeps
    def resistance_n(self, speed_mps: float) -> float:
        """The resistance, which has the sign of the speed."""
        speed = abs(within("speed_mps", speed_mps, -50, 50))
        known = clamp(speed, self._speeds[0], self._speeds[-1])
        force_n = extend(known, self._speeds, self._forces)
        if speed != known:
            force_n *= (speed / known) ** 2
        return math.copysign(force_n, speed_mps)

    def extrapolates(self, speed_mps: float) -> str:
        """Why the speed is not covered; empty if it is."""
        return "the speed is past the resistance curve" if speed_mps > self._speeds[-1] else ""


def holtrop_viscous(hull: Hull, speed_mps: float, stern_shape: float = 0.0) -> float:
    """Holtrop's viscous coefficient C_V = (1 + k)·C_F + C_A, for `holtrop_interaction`.

    >>> hull = Hull(205, 32, 10, 37500, 7381.45, midship_coefficient=0.98, lcb_pct=-0.75)
    >>> round(holtrop_viscous(hull, 12.86, stern_shape=10), 4)
    0.002
    """
    length, lcb = hull.length_m, clamp(hull.lcb_pct, -4, 4)
    cp = clamp(hull.prismatic_coefficient, 0.5, 0.8)
    run_m = length * (1 - cp + 0.06 * cp * lcb / (4 * cp - 1))
    form_factor = 0.93 + 0.487118 * (1 + 0.011 * stern_shape) * math.prod(
        (
            math.pow(hull.beam_m / length, 1.06806),
            math.pow(hull.draft_m / length, 0.46106),
            math.pow(length / run_m, 0.121563),
            math.pow(length**3 / hull.volume_m3, 0.36486),
            math.pow(1 - cp, -0.604247),
        )
    )
    reynolds = within("speed_mps", speed_mps, 0.1, 50) * length / SEA_WATER_VISCOSITY_M2_S
    correlation = 0.006 * math.pow(length + 100, -0.16) - 0.00205
    return form_factor * 0.075 / (math.log10(reynolds) - 2) ** 2 + correlation


def holtrop_interaction(
    hull: Hull, diameter_m: float, viscous: float, stern_shape: float = 0.0
) -> Interaction:
    """Wake fraction and thrust deduction of a single screw, running free.

    `stern_shape` is −10 for V sections, 0 for normal and +10 for U sections. For fishing vessels
    the range quoted is Fn up to 0.38, C_P 0.55 to 0.65 and L/B 3.9 to 6.3; C_P is held within 0.5
    to 0.8. Source: Holtrop (1984), Int. Shipbuilding Progress 31(363).

    >>> hull = Hull(205, 32, 10, 37500, 7381.45, midship_coefficient=0.98, lcb_pct=-0.75)
    >>> [round(share, 4) for share in holtrop_interaction(hull, 8, 0.001963, stern_shape=10)]
    [0.2741, 0.1984]
    """
    length, beam, draft = hull.length_m, hull.beam_m, hull.draft_m
    cm, lcb = hull.midship_coefficient, clamp(hull.lcb_pct, -4, 4)
    cp, cv = clamp(hull.prismatic_coefficient, 0.5, 0.8), positive("viscous", viscous)
    wide, deep = beam / draft, draft / positive("diameter_m", diameter_m)
    c8 = hull.wetted_area_m2 / (length * diameter_m)
    c8 *= wide if wide < 5 else (7 * wide - 25) / (wide - 3)
    c9 = c8 if c8 < 28 else 32 - 16 / (c8 - 24)
    c11 = deep if deep < 2 else 0.0833333 * deep**3 + 1.33333
    if cp < 0.7:
        c19 = 0.12997 / (0.95 - cp * cm) - 0.11056 / (0.95 - cp)
    else:
        c19 = 0.18567 / (1.3571 - cm) - 0.71276 + 0.38648 * cp
    fineness = 1 - (1.45 * cp - 0.315 - 0.0225 * lcb)
    wake = c9 * cv * length / draft * (0.050776 + 0.93405 * c11 * cv / fineness)
    wake += 0.27915 * math.sqrt(beam / (length * fineness)) + c19
    deduction = 0.25014 * (beam / length) ** 0.28956
    deduction *= (math.sqrt(beam * draft) / diameter_m) ** 0.2624
    deduction /= (1 - cp + 0.0225 * lcb) ** 0.01762
    return Interaction(wake * (1 + 0.015 * stern_shape), deduction + 0.0015 * stern_shape)

"""Sections that describe the ship."""

import re
from dataclasses import dataclass
from typing import Literal

from trawlmon.config.keys import BadKeyError, key


@dataclass(frozen=True, kw_only=True)
class VesselConfig:
    id: str = key("Short name for topics and tags: letters, digits, `-`, `_` and `.`")
    name: str = key("Name for people", "")
    length_m: float | None = key("Length at the waterline", None, low=4, high=400)
    beam_m: float | None = key("Beam", None, low=1, high=70)
    draft_m: float | None = key("Mean draft", None, low=0.2, high=30)
    displacement_t: float | None = key("Displacement", None, low=0.5, high=500_000)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}", self.id):
            raise BadKeyError("id", "expected up to 64 letters, digits, '-', '_' or '.'")


@dataclass(frozen=True, kw_only=True)
class HullConfig:
    wake_fraction: float | None = key("Wake fraction w", None, low=0, high=0.6)
    thrust_deduction: float | None = key("Thrust deduction t when towing", None, low=0, high=0.4)
    wetted_area_m2: float | None = key("Wetted area", None, low=1, high=50_000)
    resistance_curve: tuple[tuple[float, float], ...] = key(
        "Rows of knots and kN, in calm water without air; replaces the estimate", (), low=0
    )


@dataclass(frozen=True, kw_only=True)
class WindConfig:
    model: str = key("The nearest of Tsuji's ship models", "stern-trawler-departure")
    front_area_m2: float | None = key("Area above water from ahead", None, low=1, high=5000)
    side_area_m2: float | None = key("Area above water from abeam", None, low=1, high=20_000)


@dataclass(frozen=True, kw_only=True)
class WavesConfig:
    method: Literal["none", "beaufort", "stawave"] = key("How waves are allowed for", "none")


@dataclass(frozen=True, kw_only=True)
class PropellerConfig:
    model: Literal["b-series", "ka-19a", "curve"] = key("Source of K_T and K_Q", "b-series")
    diameter_m: float = key("Diameter", low=0.2, high=12)
    blades: int = key("Number of blades", 4, low=2, high=7)
    area_ratio: float = key("Expanded blade area ratio", 0.55, low=0.2, high=1.3)
    pitch_ratio: float | None = key("P/D, if fixed", None, low=0.2, high=2)
    full_pitch_ratio: float | None = key("P/D at 100 %, if controllable", None, low=0.2, high=2)
    gear_ratio: float | None = key("Engine speed over shaft speed", None, low=0.5, high=30)
    transmission_efficiency: float = key("Shaft power over brake power", 0.97, low=0.5, high=1)
    open_water: tuple[tuple[float, float, float], ...] = key('Rows of J, K_T, K_Q for "curve"', ())
    shafts: int = key("Number of like propellers", 1, low=1, high=2)


@dataclass(frozen=True, kw_only=True)
class EngineConfig:
    rated_power_kw: float | None = key("Rated power of one engine", None, low=5, high=50_000)
    rated_rpm: float | None = key("Rated engine speed", None, low=50, high=6000)
    barred_rpm: tuple[float, float] | None = key("Barred range of engine speed", None, low=0)


@dataclass(frozen=True, kw_only=True)
class StabilityConfig:
    gm_m: float = key("GM in the stability book's condition", low=0.01, high=10)

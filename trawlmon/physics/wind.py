"""Wind forces on a ship, and true wind.

Source of the forces: Tsuji, Takaishi, Kan and Sato (1970), Model test about wind forces acting on
the ships, Tables 2 to 19. Angles are where the wind comes from, clockwise from the bow.
"""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

from trawlmon.physics.checks import OutOfRangeError, positive, within
from trawlmon.physics.constants import AIR_KG_M3
from trawlmon.physics.numerics import extend, sweeps
from trawlmon.physics.tables import read_rows

# These tables print a C_Y that their own C_R and α contradict. In 2 and 5 it is R·sin φ where
# R·sin α is meant, and in 17 it is 8 % low throughout.
_WRONG_SIDE_FORCE = {"2", "5", "17"}
# C_X in a head wind, for the tables without that row: what their k columns are scaled by.
_HEAD_WIND_CX = {"16": 0.76, "17": 0.71}


class WindCoefficients(NamedTuple):
    cx: float  # on the front area
    cy: float  # on the side area
    cm: float  # on the side area and the length


class WindForce(NamedTuple):
    along_n: float  # positive holds the ship back
    side_n: float  # positive in a wind from starboard, which pushes her to port
    yaw_moment_nm: float  # about mid-length; positive turns the bow to port


class TrueWind(NamedTuple):
    speed_mps: float
    angle_deg: float  # 0 to 360


@dataclass(frozen=True)
class WindModel:
    """One of the paper's models: its full-scale size, and its coefficients from 0° to 180°."""

    name: str
    table: int
    front_area_m2: float
    side_area_m2: float
    length_m: float
    angles_deg: tuple[float, ...]
    cx: tuple[float, ...]
    cy: tuple[float, ...]
    cm: tuple[float, ...]

    @sweeps
    def coefficients(self, angle_deg: float) -> WindCoefficients:
        """C_X, C_Y and C_M at any angle. The port side mirrors the starboard.

        >>> [round(c, 3) for c in wind_model("stern-trawler-departure").coefficients(270)]
        [0.442, -1.412, 0.011]
        """
        angle, side = within("angle_deg", angle_deg) % 360, 1.0
        if angle > 180:
            angle, side = 360 - angle, -1.0
        return WindCoefficients(
            extend(angle, self.angles_deg, self.cx),
            extend(angle, self.angles_deg, self.cy) * side,
            extend(angle, self.angles_deg, self.cm) * side,
        )


@dataclass(frozen=True)
class Windage:
    """A ship above water: the nearest model, at the ship's own size."""

    model: WindModel
    front_area_m2: float
    side_area_m2: float
    length_m: float

    def __post_init__(self) -> None:
        for name in ("front_area_m2", "side_area_m2", "length_m"):
            positive(name, getattr(self, name))

    @sweeps
    def force(self, speed_mps: float, angle_deg: float, air_kg_m3: float = AIR_KG_M3) -> WindForce:
        """X = q·A·C_X, Y = q·B·C_Y and N = q·B·L·C_M, with q = ½ρV², in the apparent wind.

        The apparent wind holds the ship's own speed, so add no still-air drag to this.

        >>> trawler = Windage(wind_model("stern-trawler-departure"), 31.6, 101, 29)
        >>> trawler.force(20, [0, 30, 90, 150]).along_n.round()
        array([ 6662.,  4575.,  3424., -9634.])
        """
        pressure_pa = 0.5 * positive("air_kg_m3", air_kg_m3)
        pressure_pa *= within("speed_mps", speed_mps, 0, 150) ** 2
        cx, cy, cm = self.model.coefficients(angle_deg)
        side_n = pressure_pa * self.side_area_m2
        return WindForce(
            pressure_pa * self.front_area_m2 * cx, side_n * cy, side_n * self.length_m * cm
        )


@functools.cache
def wind_models() -> dict[str, WindModel]:
    """All the paper's models, by name.

    >>> len(wind_models())
    18
    """
    tables: dict[str, list[dict[str, str]]] = {}
    for row in read_rows("tsuji_wind"):
        tables.setdefault(row["model"], []).append(row)
    return {name: _model(rows) for name, rows in tables.items()}


def wind_model(name: str) -> WindModel:
    """One model by its name.

    >>> wind_model("tuna-boat").side_area_m2
    100.0
    """
    if name not in wind_models():
        raise OutOfRangeError(f"no wind model {name!r}; known: {', '.join(wind_models())}")
    return wind_models()[name]


@sweeps
def true_wind(
    apparent_mps: float, apparent_deg: float, ship_mps: float, drift_deg: float = 0.0
) -> TrueWind:
    """The apparent wind less the wind of the ship's own motion, with its angle from the bow.

    `drift_deg` is course less heading. Speed over ground gives the wind over ground; add the
    heading for its direction from north.

    >>> [round(value, 1) for value in true_wind(5.0, 53.13, 3.0)]
    [4.0, 90.0]
    """
    within("apparent_mps", apparent_mps, 0, 150)
    within("ship_mps", ship_mps, -50, 50)
    apparent = math.radians(within("apparent_deg", apparent_deg))
    drift = math.radians(within("drift_deg", drift_deg))
    ahead = apparent_mps * math.cos(apparent) - ship_mps * math.cos(drift)
    abeam = apparent_mps * math.sin(apparent) - ship_mps * math.sin(drift)
    return TrueWind(math.hypot(ahead, abeam), math.degrees(math.atan2(abeam, ahead)) % 360)


@sweeps
def air_density(pressure_pa: float, temperature_c: float) -> float:
    """ρ = p/(RT) in kg/m³, for dry air as an ideal gas.

    >>> round(air_density(101_325, 15), 3)
    1.225
    """
    kelvin = within("temperature_c", temperature_c, -90, 70) + 273.15
    return positive("pressure_pa", pressure_pa) / (287.05 * kelvin)


def _model(rows: list[dict[str, str]]) -> WindModel:
    table = rows[0]["table"]
    front, side, length = (float(rows[0][k]) for k in ("front_area_m2", "side_area_m2", "length_m"))
    points = {}
    for row in rows:
        phi, alpha = math.radians(float(row["phi_deg"])), math.radians(float(row["alpha_deg"]))
        # X comes from C_R and α, because the k column has misprints.
        resultant = float(row["c_r"]) * (front * math.cos(phi) ** 2 + side * math.sin(phi) ** 2)
        cy = resultant * math.sin(alpha) / side if table in _WRONG_SIDE_FORCE else float(row["c_y"])
        points[float(row["phi_deg"])] = (resultant * math.cos(alpha) / front, cy, float(row["c_m"]))
    # End on, a ship has no side force or yaw: what is printed there is the model's asymmetry.
    points[0.0] = (_HEAD_WIND_CX.get(table) or points[0.0][0], 0.0, 0.0)
    points[180.0] = (points[max(points)][0], 0.0, 0.0)
    angles = tuple(sorted(points))
    columns = zip(*(points[angle] for angle in angles), strict=True)
    return WindModel(rows[0]["model"], int(table), front, side, length, angles, *columns)

"""The wind of a case, given as the anemometer reads it or as the forecast does."""

from trawlmon.cli.calc.cases import Case, Input
from trawlmon.errors import UserError
from trawlmon.physics.wind import TrueWind, true_wind
from trawlmon.quantities.units import KNOT_MPS

SPEEDS = ("wind_kn", "wind_mps", "true_wind_kn")
INPUTS = (
    Input("wind_kn", "apparent wind speed", 0, 150),
    Input("wind_mps", "the same in m/s", 0, 80),
    Input("true_wind_kn", "true wind speed, in place of the apparent", 0, 150),
    Input("wind_angle_deg", "where that wind comes from, clockwise from the bow", -360, 360),
)


def true_wind_of(case: Case, ship_mps: float | None) -> TrueWind:
    """A calm if the case has no wind, and a head wind if it has no angle."""
    angle_deg = case.get("wind_angle_deg") or 0.0
    name = case.either(*SPEEDS)
    if name is None:
        if "wind_angle_deg" in case.given:
            raise case.missing(*SPEEDS)
        return TrueWind(0.0, 0.0)
    speed_mps = case.need(name, 1.0 if name == "wind_mps" else KNOT_MPS)
    if name == "true_wind_kn":
        return TrueWind(speed_mps, angle_deg)
    if ship_mps is None:
        raise UserError(f"with no ship's speed, give the wind as {case.spelt('true_wind_kn')}")
    return true_wind(speed_mps, angle_deg, ship_mps)


def apparent(wind: TrueWind, ship_mps: float) -> tuple[float, float]:
    """Speed and angle at the anemometer."""
    return true_wind(wind.speed_mps, wind.angle_deg, -ship_mps)

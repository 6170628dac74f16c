"""The units that people and instruments use, each as its size in SI."""

from typing import NamedTuple

NAUTICAL_MILE_M = 1852.0
KNOT_MPS = NAUTICAL_MILE_M / 3600
FOOT_M = 0.3048
FATHOM_M = 1.8288
KGF_N = 9.80665
TONNE_FORCE_N = 1000 * KGF_N
POUND_FORCE_N = 4.448222
METRIC_HORSEPOWER_W = 735.5
HOUR_S = 3600.0
LITRE_M3 = 0.001


class Unit(NamedTuple):
    """How a value is shown to people: `value / size` in `symbol`."""

    symbol: str
    size: float = 1.0
    decimals: int = 0

    def show(self, value: float) -> str:
        return f"{value / self.size:.{self.decimals}f} {self.symbol}".rstrip()


KNOTS = Unit("kn", KNOT_MPS, 1)
METRES = Unit("m", 1.0, 1)
METRES_A_MINUTE = Unit("m/min", 1 / 60, 1)
TONNES = Unit("t", TONNE_FORCE_N, 2)
KILOWATTS = Unit("kW", 1000.0)
KILONEWTON_METRES = Unit("kN·m", 1000.0, 1)
DEGREES = Unit("°", 1.0, 1)
POSITION = Unit("°", 1.0, 5)
RPM = Unit("rpm")
PERCENT = Unit("%")
SECONDS = Unit("s", 1.0, 1)
MINUTES = Unit("min", 60.0, 1)
CELSIUS = Unit("°C", 1.0, 1)
HECTOPASCALS = Unit("hPa", 100.0)
LITRES_AN_HOUR = Unit("L/h", LITRE_M3 / HOUR_S)
LITRES_A_MILE = Unit("L/NM", LITRE_M3 / NAUTICAL_MILE_M, 1)
LITRES_AN_HOUR_A_TONNE = Unit("L/h/t", LITRE_M3 / HOUR_S / TONNE_FORCE_N, 1)
MONEY_AN_HOUR = Unit("/h", 1 / HOUR_S)
KG_AN_HOUR = Unit("kg/h", 1 / HOUR_S)
KG_A_MILE = Unit("kg/NM", 1 / NAUTICAL_MILE_M, 1)
RATIO = Unit("", 1.0, 2)

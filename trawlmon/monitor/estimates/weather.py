"""True wind, and the force of the wind on the ship."""

import math
from collections import deque
from operator import add

from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import Smooth
from trawlmon.physics import wind
from trawlmon.physics.constants import AIR_KG_M3
from trawlmon.physics.wind import Windage

_ADRIFT_MPS = 0.3  # below this a missing course does not matter


class Weather:
    def __init__(self, windage: Windage | None) -> None:
        self._windage = windage
        self._gusts: deque[tuple[float, float, float]] = deque(maxlen=2)
        self._along, self._side = Smooth(), Smooth()

    def update(self, sheet: Sheet) -> None:
        self._steady_apparent(sheet)
        _true_wind(sheet)
        if self._windage:
            with sheet.working_out("wind_force_n", "wind_side_force_n"):
                speed_mps, angle_deg, caveat = _apparent(sheet)
                force = self._windage.force(speed_mps, angle_deg, _air_kg_m3(sheet))
                sheet.put("wind_force_n", self._along.add(sheet.time_s, force.along_n), caveat)
                sheet.put("wind_side_force_n", self._side.add(sheet.time_s, force.side_n), caveat)

    def _steady_apparent(self, sheet: Sheet) -> None:
        """The mean of two seconds. Angles are averaged as vectors: 358° and 2° make 0°."""
        speed_mps = sheet.values.get("wind_apparent_speed_mps")
        angle_deg = sheet.values.get("wind_apparent_angle_deg")
        if speed_mps is None or angle_deg is None:
            self._gusts.clear()
            return
        angle = math.radians(angle_deg)
        self._gusts.append((speed_mps, math.cos(angle), math.sin(angle)))
        total_mps, ahead, abeam = map(add, self._gusts[0], self._gusts[-1])
        sheet.values["wind_apparent_speed_mps"] = total_mps / 2
        if math.hypot(ahead, abeam) > 0.1:
            sheet.values["wind_apparent_angle_deg"] = math.degrees(math.atan2(abeam, ahead)) % 360


def _true_wind(sheet: Sheet) -> None:
    """Our own where it can be worked out, else what an instrument gives."""
    values = sheet.values
    try:
        speed_mps = sheet.need("wind_apparent_speed_mps")
        angle_deg = sheet.need("wind_apparent_angle_deg")
        ship_mps, drift_deg, caveat = _way(sheet)
        true = wind.true_wind(speed_mps, angle_deg, ship_mps, drift_deg)
        sheet.put("wind_true_speed_mps", true.speed_mps, caveat)
        sheet.put("wind_true_angle_deg", true.angle_deg, caveat)
        if values["bow_deg"] is None and values.get("wind_true_direction_deg") is not None:
            sheet.why["wind_true_direction_deg"] = "as the instrument gives it"
            return
    except UnknownError as unknown:
        for name in ("wind_true_speed_mps", "wind_true_angle_deg", "wind_true_direction_deg"):
            if values.get(name) is None:
                sheet.lose(name, str(unknown))
            else:
                sheet.why[name] = "as the instrument gives it"
        direction_deg, bow_deg = values["wind_true_direction_deg"], values["bow_deg"]
        if direction_deg is not None:
            if bow_deg is not None and values["wind_true_angle_deg"] is None:
                caveat = sheet.caveats("wind_true_direction_deg", "bow_deg")
                sheet.put("wind_true_angle_deg", (direction_deg - bow_deg) % 360, caveat)
            return
    with sheet.working_out("wind_true_direction_deg"):
        direction_deg = (sheet.need("wind_true_angle_deg") + sheet.need("bow_deg")) % 360
        caveat = sheet.caveats("wind_true_angle_deg", "bow_deg")
        sheet.put("wind_true_direction_deg", direction_deg, caveat)


def _way(sheet: Sheet) -> tuple[float, float, str]:
    """The ship's speed over ground, its direction from the bow, and a caveat."""
    ground_mps = sheet.values.get("speed_ground_mps")
    if ground_mps is None:
        return sheet.need("speed_now_mps"), 0.0, "the log stands in for speed over ground"
    course_deg, heading_deg = sheet.values.get("course_deg"), sheet.values.get("heading_deg")
    if course_deg is None or heading_deg is None:
        return ground_mps, 0.0, "leeway is taken as nil" if ground_mps > _ADRIFT_MPS else ""
    return ground_mps, course_deg - heading_deg, ""


def _apparent(sheet: Sheet) -> tuple[float, float, str]:
    """As measured, or else from an instrument's true wind and the ship's own way."""
    values = sheet.values
    true_mps, true_deg = values["wind_true_speed_mps"], values["wind_true_angle_deg"]
    if values.get("wind_apparent_speed_mps") is None and None not in (true_mps, true_deg):
        ship_mps, drift_deg, caveat = _way(sheet)
        true = (sheet.need("wind_true_speed_mps"), sheet.need("wind_true_angle_deg"))
        # Taking away the opposite motion adds the ship's own wind back.
        speed_mps, angle_deg = wind.true_wind(*true, ship_mps, drift_deg + 180)
        return speed_mps, angle_deg, join("from the instrument's true wind", caveat)
    return sheet.need("wind_apparent_speed_mps"), sheet.need("wind_apparent_angle_deg"), ""


def _air_kg_m3(sheet: Sheet) -> float:
    pressure_pa = sheet.values.get("air_pressure_pa")
    temperature_c = sheet.values.get("air_temperature_c")
    if pressure_pa is None or temperature_c is None:
        return AIR_KG_M3
    return wind.air_density(pressure_pa, temperature_c)

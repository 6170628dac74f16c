"""Thrust, power and fuel, from the speed and pitch of one or two shafts."""

from typing import NamedTuple

from trawlmon.monitor.learning.ship_model import ShipModel
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.monitor.smoothing import Deadband
from trawlmon.ship import Propulsion, Ship

_SIDES = ("", "_port", "_stbd")
_SIDED = [
    [name.format(side) for side in _SIDES]
    for name in ("engine{}_rpm", "shaft{}_rpm", "pitch{}_pct")
]
_NAMES = dict(zip(_SIDES, zip(*_SIDED, strict=True), strict=True))  # engine, shaft and pitch
_SLOWEST_MPS = 0.25
_NUDGE_MPS = 0.1


class _Shaft(NamedTuple):
    speed_mps: float
    rps: float
    pitch_ratio: float


class Thrust:
    """Writes thrust and power, and notes on the propeller's working point."""

    def __init__(self, shafts: Propulsion) -> None:
        self._shafts = shafts
        self._per_mps, self._causes = 0.0, Deadband(0.05)

    def update(self, sheet: Sheet, learnt: ShipModel) -> None:
        shafts = self._shafts
        with sheet.working_out("thrust_n", "brake_power_w"):
            each = [_shaft(sheet, shafts, side) for side in _sides(sheet, shafts)]
            caveats = [sheet.why.get("speed_mps", "")]
            if len(each) < shafts.shafts:
                caveats.append("one shaft's readings stand for both")
            if each[0] == each[-1]:
                del each[1:]
            thrust_n = power_w = slip = pitch_ratio = 0.0
            share, off_curve = 1 / len(each), False
            for shaft in each:
                working = shafts.propeller.working(*shaft)
                thrust_n += share * shafts.shafts * working.thrust_n
                power_w += share * shafts.shafts * working.brake_power_w
                pitch_ratio += share * shaft.pitch_ratio
                if shaft.pitch_ratio > 0:
                    slip += share * (1 - working.advance_ratio / shaft.pitch_ratio)
                if working.extrapolates:
                    off_curve = True
                    caveats.append(working.extrapolates)
            if self._causes.moved(
                abs(each[0].speed_mps) + 1, each[0].rps, each[-1].rps, pitch_ratio
            ):
                faster = [shafts.propeller.working(v + _NUDGE_MPS, *rest) for v, *rest in each]
                faster_n = share * shafts.shafts * sum([working.thrust_n for working in faster])
                self._per_mps = (faster_n - thrust_n) / _NUDGE_MPS

            factor, caveat = learnt.thrust_factor(slip, pitch_ratio), join(*caveats)
            sheet.put("thrust_n", factor * thrust_n, caveat)
            sheet.put("brake_power_w", max(power_w, 0.0), caveat)
            sheet.values.update(
                slip=slip,
                pitch_ratio=pitch_ratio,
                thrust_factor=factor,
                thrust_per_mps=self._per_mps,
                off_curve=off_curve,
            )


def complete_speeds(sheet: Sheet, shafts: Propulsion | None) -> None:
    """Give two shafts a mean, and the engine's speed from the shaft's or the other way round."""
    values = sheet.values
    if not shafts:
        return
    if shafts.gear_ratio:
        for side in _SIDES if shafts.shafts == 2 else ("",):
            engine, shaft, _ = _NAMES[side]
            _convert(sheet, shaft, engine, shafts.gear_ratio)
            _convert(sheet, engine, shaft, 1 / shafts.gear_ratio)
    for mean, port, stbd in _SIDED if shafts.shafts == 2 else ():
        if (port in values or stbd in values) and values.get(mean) is None:
            with sheet.working_out(mean):
                pair = sheet.need(port), sheet.need(stbd)
                # Twin screws turn opposite ways, which a sign on the rpm may show.
                sheet.put(mean, sum(map(abs, pair) if mean.endswith("rpm") else pair) / 2)


def work_out_fuel(sheet: Sheet, ship: Ship) -> None:
    values = sheet.values
    if "fuel_flow_port_m3_s" in values or "fuel_flow_stbd_m3_s" in values:
        with sheet.working_out("fuel_flow_m3_s"):
            both = sheet.need("fuel_flow_port_m3_s") + sheet.need("fuel_flow_stbd_m3_s")
            sheet.put("fuel_flow_m3_s", both)
    if "fuel_flow_m3_s" not in values and not ship.propulsion:
        return
    with sheet.working_out("fuel_rate_kg_s", "fuel_per_distance_kg_m"):
        if values.get("fuel_flow_m3_s") is not None or not ship.propulsion:
            rate_kg_s, caveat = sheet.need("fuel_flow_m3_s") * ship.fuel_density_kg_m3, ""
        else:
            engines, rpm = ship.propulsion.shafts, values.get("engine_rpm")
            each_w = sheet.need("brake_power_w") / engines
            rate_kg_s = engines * ship.engine.fuel_kg_s(each_w, rpm and abs(rpm))
            caveat = "estimated from the propeller's power"
        sheet.put("fuel_rate_kg_s", rate_kg_s, caveat)
        speed_mps = values.get("speed_ground_mps")
        if speed_mps is None:
            speed_mps = sheet.need("speed_mps")
            caveat = join(caveat, "per mile through the water")
        if speed_mps < _SLOWEST_MPS:
            raise UnknownError("the ship makes no way")
        sheet.put("fuel_per_distance_kg_m", rate_kg_s / speed_mps, caveat)


def _convert(sheet: Sheet, known: str, wanted: str, factor: float) -> None:
    if known in sheet.values and sheet.values.get(wanted) is None:
        rpm = sheet.values[known]
        if rpm is not None:
            sheet.put(wanted, rpm * factor)
        elif wanted not in sheet.values:
            sheet.lose(wanted, sheet.reason(known))


def _sides(sheet: Sheet, shafts: Propulsion) -> tuple[str, ...]:
    heard = ("engine_port_rpm", "engine_stbd_rpm", "shaft_port_rpm", "shaft_stbd_rpm")
    if shafts.shafts == 2 and not sheet.values.keys().isdisjoint(heard):
        return "_port", "_stbd"
    return ("",)


def _shaft(sheet: Sheet, shafts: Propulsion, side: str) -> _Shaft:
    values = sheet.values
    engine, shaft, pitch = _NAMES[side]
    if not shafts.gear_ratio and shaft not in values and engine in values:
        raise UnknownError("engine speed needs propeller.gear_ratio")
    rpm = sheet.need(shaft)
    pitch = pitch if pitch in values else "pitch_pct"
    pitch_ratio = shafts.pitch_ratio(values.get(pitch), values.get("pitch_deg"))
    if pitch_ratio is None:
        raise UnknownError(sheet.reason("pitch_deg" if "pitch_deg" in values else pitch))
    if shafts.controllable:
        rpm = abs(rpm)  # it turns one way only, so the sign tells its hand, not astern
    speed_mps = sheet.need("speed_mps")
    if -_SLOWEST_MPS < speed_mps < 0:
        speed_mps = 0.0  # the log's noise at rest
    return _Shaft(speed_mps, rpm / 60, pitch_ratio)

"""Thrust, power and fuel, from the speed and pitch of one or two shafts."""

import math
from typing import NamedTuple

from trawlmon.monitor.learning.ship_model import ShipModel
from trawlmon.monitor.sheet import Sheet, UnknownError, join
from trawlmon.ship import Propulsion, Ship

_SIDED = ("engine{}_rpm", "shaft{}_rpm", "pitch{}_pct")
_SLOWEST_MPS = 0.25
_NUDGE_MPS = 0.1


class _Shaft(NamedTuple):
    thrust_n: float
    thrust_per_mps: float
    brake_power_w: float
    slip: float
    pitch_ratio: float
    extrapolates: str


def work_out_thrust(sheet: Sheet, shafts: Propulsion, learnt: ShipModel) -> None:
    """Writes thrust and power, and notes on the propeller's working point."""
    sides = _sides(sheet, shafts)
    with sheet.working_out("thrust_n", "brake_power_w"):
        each = [_shaft(sheet, shafts, side) for side in sides]
        scale = shafts.shafts / len(each)
        slip = sum([shaft.slip for shaft in each]) / len(each)
        pitch_ratio = sum([shaft.pitch_ratio for shaft in each]) / len(each)
        factor = learnt.thrust_factor(slip, pitch_ratio)
        caveat = join(sheet.why.get("speed_mps", ""), *[shaft.extrapolates for shaft in each])
        if scale > 1:
            caveat = join(caveat, "one shaft's readings stand for both")
        sheet.put("thrust_n", factor * scale * sum([shaft.thrust_n for shaft in each]), caveat)
        power_w = scale * sum([shaft.brake_power_w for shaft in each])
        sheet.put("brake_power_w", max(power_w, 0.0), caveat)
        sheet.values.update(slip=slip, pitch_ratio=pitch_ratio, thrust_factor=factor)
        sheet.values["thrust_per_mps"] = scale * sum([shaft.thrust_per_mps for shaft in each])
        sheet.values["off_curve"] = any(shaft.extrapolates for shaft in each)


def complete_speeds(sheet: Sheet, shafts: Propulsion | None) -> None:
    """Give two shafts a mean, and the engine's speed from the shaft's or the other way round."""
    values = sheet.values
    if not shafts:
        return
    if shafts.gear_ratio:
        for side in ("", "_port", "_stbd") if shafts.shafts == 2 else ("",):
            engine, shaft = f"engine{side}_rpm", f"shaft{side}_rpm"
            _convert(sheet, shaft, engine, shafts.gear_ratio)
            _convert(sheet, engine, shaft, 1 / shafts.gear_ratio)
    for pattern in _SIDED if shafts.shafts == 2 else ():
        mean, port, stbd = pattern.format(""), pattern.format("_port"), pattern.format("_stbd")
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
    if shafts.shafts == 2 and any(name in sheet.values for name in heard):
        return "_port", "_stbd"
    return ("",)


def _shaft(sheet: Sheet, shafts: Propulsion, side: str) -> _Shaft:
    values = sheet.values
    if not shafts.gear_ratio and f"shaft{side}_rpm" not in values and f"engine{side}_rpm" in values:
        raise UnknownError("engine speed needs propeller.gear_ratio")
    rpm = sheet.need(f"shaft{side}_rpm")
    pitch = f"pitch{side}_pct" if f"pitch{side}_pct" in values else "pitch_pct"
    pitch_ratio = shafts.pitch_ratio(values.get(pitch), values.get("pitch_deg"))
    if pitch_ratio is None:
        raise UnknownError(sheet.reason("pitch_deg" if "pitch_deg" in values else pitch))
    if shafts.controllable:
        rpm = abs(rpm)  # it turns one way only, so the sign tells its hand, not astern
    speed_mps = sheet.need("speed_mps")
    if -_SLOWEST_MPS < speed_mps < 0:
        speed_mps = 0.0  # the log's noise at rest
    thrust_n, power_w, advance, note = shafts.propeller.working(speed_mps, rpm / 60, pitch_ratio)
    slip = 1 - advance / pitch_ratio if pitch_ratio > 0 and math.isfinite(advance) else 0.0
    faster_n = shafts.propeller.working(speed_mps + _NUDGE_MPS, rpm / 60, pitch_ratio).thrust_n
    return _Shaft(thrust_n, (faster_n - thrust_n) / _NUDGE_MPS, power_w, slip, pitch_ratio, note)

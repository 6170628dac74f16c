"""The ship, the gear and the sea. The defaults are a 29 m stern trawler towing in midwater.

`Annotated[float, low, high]` gives the range that a scenario may set.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

Bearing = Annotated[float, -720, 720]  # past 360 so that a turn may cross north either way
Flow = Annotated[float, 0, 5]


@dataclass(frozen=True)
class Ship:
    id: str = "bench"
    name: str = "Bench ship"
    length_m: Annotated[float, 8, 150] = 29.0
    beam_m: Annotated[float, 2, 30] = 6.36
    draft_m: Annotated[float, 0.5, 12] = 2.55
    displacement_t: Annotated[float, 5, 20_000] = 290.0
    friction_n_s2_m2: Annotated[float, 10, 20_000] = 537.0  # slow-speed resistance over speed²
    wake_fraction: Annotated[float, 0, 0.5] = 0.2
    thrust_deduction: Annotated[float, 0, 0.4] = 0.07
    front_area_m2: Annotated[float, 1, 1000] = 31.6
    side_area_m2: Annotated[float, 1, 5000] = 101.0
    gm_m: Annotated[float, 0.05, 3] = 0.7
    roll_factor: Annotated[float, 0.5, 1.1] = 0.8  # period = factor × beam / √GM
    list_deg: Annotated[float, -30, 30] = 0.0  # starboard down


@dataclass(frozen=True)
class Propeller:
    """A four-bladed Wageningen B screw of area ratio 0.55."""

    diameter_m: Annotated[float, 0.4, 6] = 2.1
    pitch_ratio: Annotated[float, 0.5, 1.4] = 1.0  # at 100 %, if controllable
    controllable: bool = True
    gear_ratio: Annotated[float, 1, 12] = 4.0
    transmission_efficiency: Annotated[float, 0.5, 1] = 0.97
    thrust_factor: Annotated[float, 0.1, 2] = 1.0  # below 1 when fouled
    rated_power_kw: Annotated[float, 10, 20_000] = 1200.0
    rated_rpm: Annotated[float, 100, 4000] = 1000.0
    barred_from_rpm: Annotated[float, 0, 4000] = 560.0
    barred_to_rpm: Annotated[float, 0, 4000] = 640.0
    second_gear_ratio: Annotated[float, 0, 12] = 0.0  # 0 with a gearbox of one speed


@dataclass(frozen=True)
class Engine:
    """A turbocharged diesel. Its rating is with the propeller that is matched to it."""

    torque_rise_pct: Annotated[float, 0, 60] = 20.0  # peak over rated torque
    friction_pct: Annotated[float, 0, 30] = 12.0  # of rated torque, at rated speed
    fuel_g_kwh: Annotated[float, 140, 400] = 215.0  # at the rating
    fuel_density_kg_m3: Annotated[float, 700, 1050] = 840.0
    pto_kw: Annotated[float, 0, 10_000] = 0.0  # taken off ahead of the gearbox
    shaft_generator: bool = False  # the config then says that the speed must be held
    winch_pump: bool = False  # hauling takes its power from this engine too


@dataclass(frozen=True)
class Gear:
    type: Literal["midwater", "bottom"] = "midwater"
    warps: Annotated[int, 1, 3] = 2
    warp_diameter_mm: Annotated[float, 6, 60] = 20.0
    warp_weight_in_water_kg_m: Annotated[float, -0.2, 15] = 1.45
    breaking_load_t: Annotated[float, 1, 500] = 28.0
    end_weight_in_water_kg: Annotated[float, 20, 20_000] = 800.0  # per warp
    drag_t: Annotated[float, 0.05, 200] = 5.2  # of doors and net together, at drag_speed_kn
    drag_speed_kn: Annotated[float, 1, 6] = 3.5
    drag_exponent: Annotated[float, 1.2, 2.5] = 2.0
    block_height_m: Annotated[float, 0, 12] = 0.0
    door_spread_m: Annotated[float, 0, 300] = 60.0
    opening_m: Annotated[float, 0.5, 150] = 18.0
    imbalance_pct: Annotated[float, -190, 190] = 0.0  # port less starboard tension, over the mean
    length_difference_m: Annotated[float, -50, 50] = 0.0  # port less starboard
    fast: bool = False  # the net is caught on the seabed
    stretch_n_m: Annotated[float, 100, 50_000] = 8000.0  # stiffness of a caught net, per warp
    door_lift_pct: Annotated[float, 0, 100] = 0.0  # of the end's weight, at drag_speed_kn
    door_heel_deg: Annotated[float, -60, 60] = 0.0  # outward, which makes the doors dive
    catch_t: Annotated[float, 0, 500] = 0.0  # as weighed in air
    fast_side: Literal["both", "port", "stbd"] = "both"  # the warp that a snag loads
    doors_below_pct: Annotated[float, 0, 100] = 0.0  # of the opening, below the headrope
    depth_sensor_on: Literal["headrope", "footrope", "doors"] = "headrope"
    rig: Literal["otter", "twin", "bridles", "pair"] = "otter"
    clump_weight_in_water_kg: Annotated[float, 20, 20_000] = 1200.0  # of a twin rig
    centre_pull_pct: Annotated[float, 10, 70] = 47.0  # a twin rig's centre warp, of all three
    centre_longer_m: Annotated[float, -50, 50] = 0.0  # than the other two
    bridle_m: Annotated[float, 2, 500] = 40.0
    pair_distance_m: Annotated[float, 10, 2000] = 200.0
    partner_side: Literal["port", "stbd"] = "port"


@dataclass(frozen=True)
class Sea:
    depth_m: Annotated[float, 5, 6000] = 400.0
    # Rows of distance run over the ground and depth, in metres; they replace depth_m.
    seabed: tuple[tuple[Annotated[float, 0, 1e7], Annotated[float, 5, 6000]], ...] = ()
    wind_kn: Annotated[float, 0, 90] = 20.0
    wind_from_deg: Bearing = 35.0
    gust_pct: Annotated[float, 0, 40] = 10.0
    current_kn: Flow = 0.4
    current_to_deg: Bearing = 140.0
    undercurrent_kn: Flow = 0.0  # added to the current, in full from 100 m down
    undercurrent_to_deg: Bearing = 0.0
    swell_pct: Annotated[float, 0, 50] = 5.0  # the greatest amplitude, as a share of tension
    swell_period_s: Annotated[float, 4, 25] = 9.0
    roll_deg: Annotated[float, 0, 20] = 3.0  # root mean square
    latitude_deg: Annotated[float, -85, 85] = 60.2  # at the start; an event puts her there
    longitude_deg: Annotated[float, -180, 180] = 3.3583
    seabed_friction: Annotated[float, 0, 2] = 0.5  # over the weight that the ground carries
    forced_roll_deg: Annotated[float, 0, 20] = 0.0  # root mean square, at the swell's own period


@dataclass(frozen=True)
class Helm:
    """The skipper's orders."""

    engine_rpm: Annotated[float, 0, 4000] = 900.0
    pitch_pct: Annotated[float, 0, 100] = 80.0
    # Above 0, the pitch (or the engine, with a fixed screw) is worked to hold this water speed.
    hold_speed_kn: Annotated[float, 0, 20] = 0.0
    heading_deg: Bearing = 0.0
    warp_m: Annotated[float, 0, 5000] = 400.0  # 0 brings the gear aboard
    winch_speed_mps: Annotated[float, 0.05, 2] = 0.7
    hunt_m: Annotated[float, 0, 20] = 0.0  # how far an autotrawl works either side of warp_m
    hunt_period_s: Annotated[float, 10, 3600] = 90.0
    gearbox: Literal["ahead", "neutral", "astern"] = "ahead"
    second_gear: bool = False
    render_t: Annotated[float, 0, 500] = 0.0  # above 0, a winch gives way at this tension
    render_speed_mps: Annotated[float, 0.05, 5] = 2.5  # the fastest that it can

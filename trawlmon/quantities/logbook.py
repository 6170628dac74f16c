"""What the logbook keeps for years: tows, catches and marks, as plain JSON in SI."""

from typing import Literal, NamedTuple, TypedDict

MarkKind = Literal["snag", "hazard", "mark"]
WARNED_OF: tuple[MarkKind, ...] = ("snag", "hazard")


class Mark(TypedDict):
    id: int
    kind: MarkKind  # where the gear came fast; or the skipper's own, to be warned of or not
    name: str
    note: str
    latitude_deg: float
    longitude_deg: float
    utc_s: int | None
    tow_id: int | None  # of the tow that it was made in
    tow: int | None  # that tow's number


class Hazard(NamedTuple):
    """A mark as the monitor is told of it."""

    latitude_deg: float
    longitude_deg: float
    name: str
    utc_s: int | None


class Catch(TypedDict):
    species: str
    mass_kg: float


class Standard(TypedDict):
    """What a comparison needs of a tow: means over its steady seconds."""

    speed_mps: float  # through the water, as towed
    drag_n: float  # of the gear, at that speed
    seconds: int
    basis: str  # the instruments; their errors cancel between tows that share them
    own_sd: float  # the share by which this tow's figure may err and another's not
    friction_n: float  # the part of the drag that is the ground's, by the model
    scope: float | None  # warp over depth
    fuel_m3_s: float | None  # at the standard speed
    fuel_per_drag_m3_s_n: float | None


class TowRecord(TypedDict):
    """A figure that is not known is None, and `why` has the reason; or a caveat, if it is known."""

    id: int  # in its logbook; tow numbers can start again
    trip: int
    tow: int
    vessel: str
    gear: str
    start_utc_s: int
    end_utc_s: int
    ended: bool
    duration_s: int  # from shooting to hauling
    towing_s: int
    bottom_time_s: float | None
    distance_m: float | None
    swept_area_m2: float | None
    net_depth_m: float | None  # this and the next two are means while towing
    speed_mps: float | None
    drag_n: float | None
    drag_standard_n: float | None
    drag_standard_sd_n: float | None
    standard_speed_mps: float | None
    drag_trend_pct: float | None  # as the towing ended
    fuel_kg: float | None
    fuel_m3: float | None
    cost: float | None
    currency: str
    catch_kg: float | None
    fuel_per_catch_m3_kg: float | None
    catch: list[Catch]
    note: str
    alarms: dict[str, int]  # how often each was raised
    coverage: dict[str, float]  # by figure: the share of the time that it rests on
    why: dict[str, str]
    standard: Standard | None

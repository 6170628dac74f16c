"""Logbooks to look at: of made-up tows whose sums can be done in the head, or of any snapshots."""

import dataclasses

from tests.support.trips import T0, stretch, write_journal
from trawlmon.journal.book import open_book
from trawlmon.outputs.logbook import open_logbook

KNOT = 1852 / 3600


def made_up_tow(
    number, start_s, *, seconds=300, gear="default", standard_n=60_000, knots=3.5, **changes
):
    """Towing due north from 60°N 3°W with gauges and a log at 180 L/h, then 30 s of steaming."""
    speed_mps = knots * KNOT
    drag_n = standard_n * (knots / 3.5) ** 1.8
    alarms = changes.pop("alarms", ())
    values = {
        "speed_water_mps": speed_mps,
        "speed_ground_mps": speed_mps,
        "net_depth_m": 120.0,
        "door_spread_m": 80.0,
        "drag_warp_n": 1.1 * drag_n,
        "drag_n": 1.1 * drag_n,
        "drag_gear_n": drag_n,
        "drag_standard_n": standard_n,
        "drag_standard_sd_n": 0.05 * standard_n,
        "standard_speed_mps": 3.5 * KNOT,
        "fuel_rate_kg_s": 0.0425,
        "fuel_rate_m3_s": 5e-5,
        "fuel_standard_m3_s": 5e-5 * standard_n / 60_000,
        "fuel_per_drag_m3_s_n": 5e-5 / 60_000,
        "longitude_deg": -3.0,
        "net_longitude_deg": -3.0,
    } | changes
    snapshots = stretch(start_s, seconds, "towing", number, alarms, **values)
    for second, snapshot in enumerate(snapshots):
        latitude = 60 + second * speed_mps / 111_120
        snapshot.values.setdefault("latitude_deg", latitude)
        snapshot.values.setdefault("net_latitude_deg", latitude - 0.004)
    snapshots += stretch(start_s + seconds, 30, "steaming", number)
    return [dataclasses.replace(each, gear=gear) for each in snapshots]


def write_logbook(path, snapshots, config=None):
    """A journal of these snapshots, with its summaries made."""
    write_journal(path, snapshots)
    with open_logbook(path, config, wait=True):
        return path


def repeat_tows(path, count, *, in_a_trip=20):
    """Make a logbook `count` tows long with copies of its tows, as if the cap had their seconds."""
    with open_book(path, read_only=False) as (book, _):
        stored = book.tows(None, count)[::-1]
        details = [book.details(each.summary["id"]) for each in stored]
        place = book.fact("logbook")
        with book.writing() as pen:
            for id in range(len(stored) + 1, count + 1):
                summary = stored[id % len(stored)].summary
                start_s = max(T0, stored[-1].summary["end_utc_s"]) + id * 4 * 3600
                copy = summary | {
                    "id": id,
                    "tow": id,
                    "trip": 1 + (id - 1) // in_a_trip,
                    "start_utc_s": start_s,
                    "end_utc_s": start_s + summary["duration_s"],
                }
                pen.tow(copy, details[id % len(stored)], 0, 0)
            trip = 1 + (count - 1) // in_a_trip
            pen.fact("logbook", place | {"tow_id": count, "trip": trip, "from_id": None})
    return path

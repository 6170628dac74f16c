"""Chromium, and a bridge page that is fed made-up snapshots, for states a tow seldom reaches."""

import asyncio
import contextlib
import dataclasses
import itertools
import shutil
import threading

from playwright.sync_api import sync_playwright

from tests.support import config, free_port
from trawlmon.outputs.bridge import BridgePage
from trawlmon.quantities import Snapshot

SCREENS = {"monitor": (1920, 1080), "panel": (800, 480), "phone": (390, 844)}
NOON = 1_772_366_400  # 2026-03-01T12:00:00Z

TOWING = {
    "speed_water_mps": 2.0,
    "speed_ground_mps": 1.9,
    "current_mps": -0.1,
    "heading_deg": 47.0,
    "water_depth_m": 290.0,
    "wind_apparent_speed_mps": 11.0,
    "wind_true_speed_mps": 9.5,
    "wind_true_direction_deg": 85.0,
    "wind_true_angle_deg": 38.0,
    "wind_force_n": 3100.0,
    "engine_rpm": 740.0,
    "pitch_pct": 74.0,
    "brake_power_w": 910_000.0,
    "hull_resistance_n": 6300.0,
    "wave_resistance_n": 4000.0,
    "share_gear_pct": 90.3,
    "share_hull_pct": 4.6,
    "share_wind_pct": 2.2,
    "share_waves_pct": 2.9,
    "fuel_rate_kg_s": 0.052,
    "fuel_rate_m3_s": 6.1e-5,
    "warp_tension_port_n": 68_600.0,
    "warp_tension_stbd_n": 63_700.0,
    "warp_tension_n": 66_150.0,
    "warp_length_port_m": 600.0,
    "warp_length_stbd_m": 602.0,
    "warp_length_m": 601.0,
    "warp_angle_deg": 21.0,
    "warp_angle_sensor_deg": 21.4,
    "drag_thrust_n": 126_000.0,
    "drag_warp_n": 124_000.0,
    "drag_n": 124_500.0,
    "drag_standard_n": 101_000.0,
    "standard_speed_mps": 1.8,
    "drag_trend_pct": 12.0,
    "net_depth_m": 183.0,
    "net_depth_sd_m": 6.0,
    "headrope_depth_m": 171.0,
    "footrope_depth_m": 195.0,
    "layback_m": 570.0,
    "net_water_depth_m": 262.0,
    "seabed_clearance_m": 67.0,
    "net_depth_sensor_m": 188.0,
    "door_spread_m": 92.0,
    "net_opening_m": 24.0,
    "target_depth_m": 220.0,
    "advice_warp_length_m": 705.0,
    "advice_speed_mps": 1.8,
    "advice_pitch_pct": 78.0,
    "advice_engine_rpm": 720.0,
    "advice_fuel_saving_pct": 4.0,
    "roll_period_s": 7.8,
    "gm_m": 0.62,
    "gm_sd_m": 0.05,
    "list_deg": -2.5,
    "stability_factor": 1.3,
    "warp_heel_deg": 1.2,
}
ON_BOTTOM = TOWING | {
    "water_depth_m": 183.0,
    "net_water_depth_m": 183.0,
    "net_depth_sensor_m": 178.0,
    "net_opening_m": 5.2,
    "headrope_depth_m": 177.8,
    "footrope_depth_m": 183.0,
    "seabed_clearance_m": 0.0,
    "bottom_contact_pct": 97.0,
    "bottom_time_s": 4800.0,
    "lift_off_warp_length_m": 480.0,
    "lift_off_speed_mps": 2.572,
    "target_depth_m": None,
}
FAST = {
    "snag_side": 1.0,
    "snag_latitude_deg": 60.2051,
    "snag_longitude_deg": -3.99999,
    "fast_heel_deg": 16.0,
    "flooding_angle_deg": 32.0,
}
RESTS_ON = {
    "net_depth_m": ["net sensor", "gauges", "propeller", "counters", "log"],
    "drag_n": ["gauges", "propeller"],
}


def snapshot(second=0, *, lost=None, values=TOWING, **fields):
    """A steady tow, some seconds after noon. `lost` gives the reason for each null."""
    values = values | dict.fromkeys(lost or {})
    steady = Snapshot("test", NOON + second, second, "towing", 3, values, dict(lost or {}))
    return dataclasses.replace(steady, **{"rests_on": RESTS_ON} | fields)


def doubting(suspects, second=0, **fields):
    """As the monitor tells of suspects: with their values as heard, and the reasons in `why`."""
    return snapshot(second, suspects=suspects, **{"why": suspects} | fields)


@contextlib.contextmanager
def chromium():
    """The system's Chromium. Playwright turns its background networking off."""
    path = shutil.which("chromium")
    assert path, "chromium is not installed; `make servers` installs it"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


def stop_clock(page):
    """The test then moves the page's time, so a busy machine cannot make a snapshot go stale."""
    page.clock.install(time=0)
    page.clock.pause_at(3600)


@contextlib.contextmanager
def fed_page(
    snapshot_at, *, past=(), submit=lambda name, text: None, web=None, logbook=None, **sections
):
    """A running BridgePage that publishes `snapshot_at(0)`, `snapshot_at(1)`… twice a second."""
    web = {"listen": f"127.0.0.1:{free_port()}", **(web or {})}
    page = BridgePage(config(web=web, **sections), submit, logbook)
    page.preload(past)
    started, finished = threading.Event(), threading.Event()

    async def feed():
        await page.start()
        started.set()
        for second in itertools.takewhile(lambda _: not finished.is_set(), itertools.count()):
            if each := snapshot_at(second):
                page.publish(each)
            await asyncio.sleep(0.5)
        await page.stop()

    thread = threading.Thread(target=lambda: asyncio.run(feed()))
    thread.start()
    try:
        assert started.wait(30)
        yield page
    finally:
        finished.set()
        thread.join()

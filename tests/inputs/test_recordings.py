"""Real logs. The expected values are read off the raw lines."""

import pytest

from tests.support import RECORDINGS, needs_recordings
from tests.support.fuzzing import check_readings
from tests.support.wire import KN, LBF
from trawlmon.inputs import Decoders
from trawlmon.inputs.logs import read_logs, read_untimed
from trawlmon.quantities import iso_time

pytestmark = needs_recordings

# For each log: its first and last time, and some values by line number.
LOGS = {
    "06062017.log": ("2017-06-05T23:59:58Z", "2017-06-06T00:18:08Z", {
        1: {"latitude_deg": 58 + 14.4411 / 60, "speed_ground_mps": 9.45 * KN},
        2: {"water_depth_m": 23.38},
    }),
    "20220811-00Za.marp": ("2022-08-11T00:00:00Z", "2022-08-11T00:59:59Z", {
        5: {"course_deg": 273.17}, 2554: {"door_spread_m": 4.7}, 3715: {"net_temperature_c": 7.8},
    }),
    "NBP1406_s330-2014-08-01": ("2014-08-01T00:00:00Z", "2014-08-01T00:10:24Z", {
        4: {"latitude_deg": -22 - 0.110899 / 60, "magnetic_variation_deg": -24.7},
        1: {"gnss_time_s": 1406851200.17}, 2: {"longitude_deg": -17 - 56.359432 / 60},
        8: {"roll_deg": 0.35, "heading_deg": 218.26},
    }),
    "NBP1406_twnc-2014-08-01": ("2014-08-01T00:00:00Z", "2014-08-01T00:04:11Z", {
        2: {"warp_tension_n": 60 * LBF, "warp_length_m": -34},
    }),
    "marulc.log": ("1970-01-01T11:07:59Z", "1970-01-01T11:09:26Z", {
        2: {"air_pressure_pa": 102_280}, 3: {"air_pressure_pa": 102_280}, 9: {"engine_rpm": 0},
        19: {"heading_magnetic_deg": 0},
    }),
    "merrimac-ydwg-2020.raw": ("1970-01-01T00:29:58Z", "1970-01-01T00:30:01Z", {
        2: {"wind_true_speed_mps": 0x01A4 / 100}, 4: {"heading_magnetic_deg": 0x3A16 * 0.00572958},
    }),
    "northwest-explorer-haul-529.log": ("2026-08-06T02:56:16Z", "2026-08-06T03:52:20Z", {
        1: {"course_deg": 253.89}, 1622: {"net_depth_sensor_m": 499.67},
    }),
    "northwest-explorer-haul-531.log": ("2026-08-07T16:32:37Z", "2026-08-07T17:24:08Z", {
        503: {"door_spread_m": 22.08}, 504: {"wing_spread_m": 10.63},
        631: {"warp_tension_port_n": 35304, "warp_tension_stbd_n": 34323},
    }),
    "pgn127489.txt": ("2022-09-23T11:05:05Z", "2022-09-23T11:05:20Z", {2: {"fuel_flow_m3_s": 0}}),
    "plaka.log": ("1970-01-01T09:55:59Z", "1970-01-01T14:03:24Z", {
        1: {"speed_water_mps": 6.11 * KN}, 6: {"heading_deg": None}, 10: {"water_depth_m": 10.44},
        5: {"wind_true_angle_deg": 360 - 39}, 11: {"latitude_deg": 60 + 5.071 / 60},
        20: {"wind_true_angle_deg": 313, "wind_true_speed_mps": 8.16 * KN},
    }),
    "sikuliaq.log": ("2018-12-06T00:00:00Z", "2018-12-06T00:11:53Z", {
        6: {"wind_apparent_angle_deg": 356, "wind_apparent_speed_mps": 12.7 * KN},
        17: {"speed_water_mps": 9.7 * KN}, 21: {"water_depth_m": None},
        1: {"heading_deg": 92.34}, 5: {"wind_true_direction_deg": 75.2},
        1337: {"water_depth_m": 109.2},
    }),
}  # fmt: skip


@pytest.mark.parametrize("name", LOGS)
def test_a_real_log_decodes_to_what_its_lines_say(name):
    path = str(RECORDINGS / "logs" / name)
    first, last, by_line = LOGS[name]
    decoders, given, junk = Decoders(None), {}, 0
    for number, heard in enumerate(read_untimed(path, "log"), start=1):
        readings = decoders.decode(heard)
        check_readings(readings)
        junk += heard.line.startswith(b"$G") and not heard.line.startswith((b"$GP", b"$GN"))
        if number in by_line:
            given[number] = {reading.quantity: reading.value for reading in readings}
    for number, expected in by_line.items():
        assert {key: given[number][key] for key in expected} == pytest.approx(expected)
    # The only damage in these logs is pieces of a binary recording that happen to start with $G.
    assert decoders.by_input["log"].counts.rejected == junk

    times_s = [heard.time_s for heard in read_logs([path], None)]
    assert (iso_time(times_s[0]), iso_time(times_s[-1])) == (first, last)
    assert times_s == sorted(times_s)

"""Faults that other ship-data programs have met: wrong dates, and old values that look live."""

import asyncio
import time
from datetime import datetime
from itertools import pairwise

import pytest

from tests.support import config, sentence, wait_for
from tests.support.daemon import Daemon, Instrument, next_snapshot
from tests.support.journals import T0, fill
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.service import daemon
from trawlmon.service.clock import Clock
from trawlmon.service.live import LiveMonitor
from trawlmon.service.replay import replay

ROLLED_OVER = "GPRMC,1015{:02}.00,A,6012.3000,N,00321.5000,E,3.5,45.0,070507,,,A"
VOID_FIX = "$GPRMC,000012.00,V,,,,,,,060180,,,N*71"


def live(system_time, lines):
    """Hear a line each second, with the system clock at `system_time` for the first tick."""
    monitor, clock = LiveMonitor(config(), None, None, 0), Clock()
    system_s = datetime.fromisoformat(system_time).timestamp()
    for n, line in enumerate(lines):
        monitor.hear(n + 0.9, "gps", line.encode())
        utc_s = clock.stamp(n + 1, system_s + n, monitor.pipeline.gnss_time)
        snapshot = monitor.tick(n + 1, utc_s).snapshot.to_dict()
    return snapshot, clock.basis


@pytest.mark.parametrize("system_time", ["2026-12-21T10:15:00Z", "1970-01-01T00:00:30Z"])
def test_a_rolled_over_receiver_gives_position_speed_and_the_true_date(system_time):
    snapshot, basis = live(system_time, [sentence(ROLLED_OVER.format(n)) for n in range(10)])
    assert snapshot["time"] == "2026-12-21T10:15:09Z"
    assert snapshot["values"]["latitude_deg"] == pytest.approx(60.205)
    assert snapshot["values"]["speed_ground_mps"] == pytest.approx(1.8, abs=0.01)
    assert "rollover" in basis


def test_a_replayed_log_keeps_its_own_date(tmp_path):
    log = tmp_path / "old.log"
    log.write_text("".join(f"{sentence(ROLLED_OVER.format(n))}\n" for n in range(10)))
    assert list(replay([log], config()))[-1].to_dict()["time"] == "2007-05-07T10:15:09Z"


def test_a_fix_from_before_midnight_is_not_stamped_a_day_ahead():
    fix = "$GPGGA,235959.00,6012.3000,N,00321.5000,E,1,10,0.9,12.0,M,45.0,M,,*54"
    snapshot, _ = live("2027-01-01T00:00:00.4Z", [fix])
    assert snapshot["time"] == "2027-01-01T00:00:00Z"
    assert snapshot["values"]["latitude_deg"] == pytest.approx(60.205)


def test_a_receiver_that_turns_the_date_a_second_late_moves_no_stamp():
    said = [(f"2359{n}", "311226") for n in range(54, 60)] + [("000000", "311226")]
    said += [(f"00000{n}", "010127") for n in range(1, 4)]
    lines = [sentence(f"GPRMC,{t}.00,A,6012.3,N,00321.5,E,3.5,45.0,{d},,,A") for t, d in said]
    assert live("2026-12-31T23:59:54Z", lines[:7])[0]["time"] == "2027-01-01T00:00:00Z"
    assert live("2026-12-31T23:59:54Z", lines)[0]["time"] == "2027-01-01T00:00:03Z"


def test_time_from_a_void_fix_is_ignored():
    snapshot, basis = live("2026-12-21T10:15:00Z", [VOID_FIX] * 10)
    assert snapshot["time"] == "2026-12-21T10:15:09Z"
    assert "not checked" in basis


async def test_a_slow_clock_and_its_steps_stall_no_tick_and_overwrite_no_tow(tmp_path, monkeypatch):
    path = tmp_path / "journal.db"
    with JournalWriter(path, 10) as writer:
        earlier = fill(writer, range(100))
    wrong_by_s = [T0 - time.time()]  # three days slow, and so inside that tow
    monkeypatch.setattr(daemon, "system_time", lambda: time.time() + wrong_by_s[0])

    def recorded():
        with JournalReader(path) as journal:
            return list(journal.snapshots())

    with Instrument(tmp_path, [VOID_FIX, sentence("HEHDT,42.5,T")]) as cable:
        vessel = config(input=[cable.input], journal={"path": str(path)})
        running = asyncio.create_task(daemon.run(vessel))
        for step_s in (0, 3 * 86_400, -3600):
            wrong_by_s[0] += step_s
            wanted = len(recorded()) + 3
            await asyncio.to_thread(wait_for, lambda n=wanted: len(recorded()) >= n, "ticks")
        running.cancel()
        await asyncio.wait([running])

    snapshots = recorded()
    assert snapshots[:100] == earlier
    assert all(before.utc_s < after.utc_s for before, after in pairwise(snapshots))
    assert snapshots[-1].utc_s - T0 == pytest.approx(3 * 86_400, abs=200)
    assert {each.values["heading_deg"] for each in snapshots[102:]} == {42.5}
    with JournalWriter(path, 10) as writer:
        reports = [entry.health for entry in writer.cursor("x").read(999) if entry.health]
    flags = [report["clock"].startswith("untrusted") for report in reports]
    assert (flags[0], False in flags, flags[-1]) == (True, True, True)


def test_a_dead_sensor_and_a_dead_daemon_leave_no_number_behind(tmp_path, mosquitto):
    display, name = mosquitto.subscribe(), "warp_tension_port_n"
    with (
        Instrument(tmp_path, ["$SCWTP,4.2,T*3F", sentence("HEHDT,42.5,T")]) as cable,
        Daemon(tmp_path, input=[cable.input], mqtt={"url": mosquitto.url}) as running,
    ):
        next_snapshot(display, "a tension", lambda each: each["values"].get(name))
        del cable.lines[0]
        lost = next_snapshot(display, "its loss", lambda each: each["values"][name] is None)
        assert lost["why"][name]
        assert lost["values"].get("drag_n") is None
        assert lost["values"]["heading_deg"] == 42.5
        wait_for(lambda: display.last(f"value/{name}") == "", "an empty value")
        running.kill()
    wait_for(lambda: (display.last("status"), display.last("alarms")) == ("offline", ""), "wills")
    latecomer = mosquitto.subscribe()
    mosquitto.publish("trawlmon/test/marker", "after all that is retained")
    wait_for(lambda: latecomer.last("marker"), "the marker")
    retained = [(m.topic, m.text) for m in latecomer.messages if m.retained]
    assert retained == [("trawlmon/test/status", "offline")]

"""Starting, stopping and restarting `trawlmon run`."""

import http.client
import json
import os
import socket
import sqlite3
import time
from contextlib import closing

import pytest

from tests.support import free_port, sentence, trawlmon, wait_for
from tests.support.daemon import Daemon, Instrument, alarms, next_snapshot, utc_s
from tests.support.journals import second
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.outputs.bridge.history import ROW
from trawlmon.quantities import Command, Heard

GEAR = {"warp_diameter_mm": 20, "end_weight_in_water_kg": 800}
TOWING = [
    sentence("VWVHW,,T,,M,4.00,N,7.41,K"),
    sentence("WIXDR,N,36195,N,WARP_PORT,N,36195,N,WARP_STBD"),
]


def test_a_kill_in_mid_tow_keeps_the_tow_the_settings_and_the_acknowledgement(tmp_path, mosquitto):
    display = mosquitto.subscribe()
    sections = {
        "gear": GEAR,
        "alarms": {"overload_warning_t": 3, "overload_alarm_t": 9},
        "mqtt": {"url": mosquitto.url, "allow_set": True},
    }
    with (
        Instrument(tmp_path, TOWING) as cable,
        Daemon(tmp_path, input=[cable.input], **sections) as daemon,
    ):
        next_snapshot(display, "a snapshot")
        for name, text in [
            ("warp_length_m", "400"),
            ("warp_length_m", "-1"),
            ("learning", "frozen"),
        ]:
            mosquitto.publish(f"trawlmon/test/set/{name}", text)
        mosquitto.publish("trawlmon/test/set/recording_fault", "not the operator's to say")
        next_snapshot(display, "a tow", lambda each: each["tow"] and "overload" in alarms(each))
        mosquitto.publish("trawlmon/test/set/acknowledge", "overload")
        before = next_snapshot(display, "quiet", lambda s: alarms(s)["overload"]["acknowledged"])
        daemon.kill()
        killed_at = len(daemon.recorded())
        daemon.start()
        wait_for(lambda: len(daemon.recorded()) > killed_at + 6, "the daemon to go on")
        daemon.stop()

    recorded = daemon.recorded()
    after = recorded[killed_at:]
    assert before in recorded
    assert after[0]["seq"] == recorded[killed_at - 1]["seq"] + 1
    assert {(each["tow"], each["learning"]) for each in after} == {(1, "frozen")}
    assert {each["values"]["warp_length_m"] for each in after} == {400}
    assert alarms(after[-1])["overload"]["acknowledged"]
    assert all(alarm["acknowledged"] for each in after for alarm in each["alarms"])
    assert after[-1]["values"]["net_depth_m"] == pytest.approx(
        before["values"]["net_depth_m"], 0.02
    )
    assert daemon.replayed() == recorded
    with JournalReader(daemon.journal) as journal:
        commands = [each.text for each in journal.events() if isinstance(each, Command)]
    assert commands == ["400", "frozen", "overload"]


def test_systemd_hears_of_readiness_each_tick_and_the_stop(tmp_path):
    address = f"trawlmon-test-{os.getpid()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"\0{address}")
        manager.settimeout(30)
        with Daemon(tmp_path, env={**os.environ, "NOTIFY_SOCKET": f"@{address}"}) as daemon:
            heard = [manager.recv(99) for _ in range(4)]
            daemon.stop()
        while len(heard) < len(daemon.recorded()) + 2:
            heard.append(manager.recv(99))
    assert heard.count(b"READY=1") == heard.count(b"STOPPING=1") == 1
    assert heard.count(b"WATCHDOG=1") == len(daemon.recorded())


def test_a_second_daemon_on_the_journal_is_refused_and_the_first_goes_on(tmp_path):
    with Daemon(tmp_path) as daemon:
        refusal = trawlmon("run", "--config", daemon.config, status=2, timeout=60)
        before = len(daemon.recorded())
        daemon.stop()
    assert "another trawlmon" in refusal.stderr
    assert len(daemon.recorded()) > before


def test_a_newer_journal_or_a_busy_port_stops_the_start(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        daemon = Daemon(tmp_path, web={"listen": f"127.0.0.1:{taken.getsockname()[1]}"})
        assert "web.listen" in trawlmon("run", "--config", daemon.config, status=2).stderr
    with closing(sqlite3.connect(daemon.journal)) as db:
        db.execute("PRAGMA user_version = 999")
    assert "newer" in trawlmon("run", "--config", daemon.config, status=2).stderr


def test_a_burst_of_lines_and_the_last_before_a_stop_are_all_recorded(tmp_path):
    lines = [sentence(f"HEHDT,{n / 100:.2f},T").encode() for n in range(6000)]
    with socket.create_server(("127.0.0.1", 0)) as gateway:
        gateway.settimeout(30)
        feed = {"name": "gyro", "url": f"tcp://127.0.0.1:{gateway.getsockname()[1]}"}
        with Daemon(tmp_path, input=[feed]) as daemon, gateway.accept()[0] as link:
            for start in range(0, len(lines), 100):
                link.sendall(b"\r\n".join(lines[start : start + 100]) + b"\r\n")
                time.sleep(0.05)  # 2,000 lines a second
            daemon.stop()
    with JournalReader(daemon.journal) as journal:
        assert [each.line for each in journal.events() if isinstance(each, Heard)] == lines


def test_dead_inputs_and_servers_leave_the_rest_running_and_show_in_health(tmp_path, mosquitto):
    display = mosquitto.subscribe()
    outputs = {
        "mqtt": {"url": mosquitto.url},
        "influxdb": {"url": f"http://127.0.0.1:{mosquitto.reserve_port()}", "database": "x"},
    }
    gone = {"name": "winch", "url": f"serial://{tmp_path}/gone?baud=4800"}
    with (
        Instrument(tmp_path, [sentence("HEHDT,42.5,T"), "$HEHDT,43.5,T*00"]) as cable,
        Daemon(tmp_path, input=[cable.input, gone], **outputs),
    ):

        def troubled_health():
            health = json.loads(display.last("health") or "null")
            return health and health["backlog"] and health["inputs"]["cable"]["used"] and health

        health = wait_for(troubled_health, "a health report")
        assert next_snapshot(display, "a snapshot")["values"]["heading_deg"] == 42.5
    assert list(health["problems"]) == ["influxdb"]
    assert health["journal_bytes"] > 0 < health["disk_free_bytes"]
    assert health["inputs"]["cable"]["rejected_per_s"] > 0
    assert not health["inputs"]["winch"]["connected"]
    assert health["inputs"]["winch"]["silent_s"] is None


def test_influxdb_is_fed_from_memory_when_there_is_no_journal(tmp_path, influxdb, mosquitto):
    display = mosquitto.subscribe()
    influxdb.stop()
    outputs = {"mqtt": {"url": mosquitto.url}, "influxdb": influxdb.section}
    with Daemon(tmp_path, journal=None, **outputs) as daemon:
        early = next_snapshot(display, "a snapshot")
        influxdb.start()
        query = f"SELECT tow FROM trawl WHERE time = {utc_s(early)}s"
        wait_for(lambda: influxdb.query(query), "the backlog")
        daemon.stop()
    assert not daemon.journal.exists()


def test_the_page_gets_the_whole_of_a_tow_that_began_before_the_restart(tmp_path):
    port, now_s = free_port(), int(time.time())
    stamps = [now_s - 20_000, now_s - 7200, now_s - 600]
    with JournalWriter(tmp_path / "journal.db", 10) as writer:
        for n, tow in enumerate([1, 2, 2]):
            writer.record(*second(n, utc_s=stamps[n], tow=tow))

    def earlier_rows():
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as page:
            page.request("GET", "/api/history?edition=0&after=0")
            return [row[0] for row in ROW.iter_unpack(page.getresponse().read()) if row[0] < now_s]

    with Daemon(tmp_path, web={"listen": f"127.0.0.1:{port}"}):
        assert wait_for(earlier_rows, "the history") == stamps[1:]

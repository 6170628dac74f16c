"""The bench command against the real daemon and Mosquitto."""

import socket
import tomllib
from concurrent.futures import ThreadPoolExecutor

from tests.support import wait_for
from tests.support.daemon import Daemon
from tests.support.simulator import trawlsim

RUN = ("steady", "--set", "sea.swell_pct=0", "--set", "sea.gust_pct=0")


def verdict(folder, mosquitto, status, **winch):
    """Bench a daemon whose winch input has these settings. The folder names its vessel."""
    folder.mkdir()
    words = (*RUN, "--set", f"ship.id={folder.name}", "--pty", folder / "ports")
    tables = tomllib.loads(trawlsim("config", *words).stdout)
    next(each for each in tables["input"] if each["name"] == "winch").update(winch)
    subscriber = mosquitto.subscribe(f"trawlmon/{folder.name}/state")
    with Daemon(folder, **tables, mqtt={"url": mosquitto.url}, journal=None):
        wait_for(subscriber.snapshots, "the daemon", 90)
        timing = ("--seconds", 36, "--settle", 16)
        return trawlsim("bench", *words, *timing, "--broker", mosquitto.url, status=status).stdout


def test_a_right_config_passes_and_a_counter_in_the_wrong_unit_fails(tmp_path, mosquitto):
    with ThreadPoolExecutor() as pool:  # each takes its real time
        right = pool.submit(verdict, tmp_path / "right", mosquitto, 0)
        wrong = pool.submit(verdict, tmp_path / "wrong", mosquitto, 1, length_unit="ft")
    assert right.result().endswith("alarms: none\nPASS\n")
    last = wrong.result().splitlines()[-1]
    assert last.startswith("FAIL: warp_length_m")
    assert "layback_m" in last  # the depth may be saved by the net sensor


def test_a_retained_snapshot_is_no_daemon(tmp_path, mosquitto):
    old = '{"phase": "towing", "values": {}, "why": {}, "alarms": []}'
    mosquitto.publish("trawlmon/bench/state", old, retain=True)
    words = ("--pty", tmp_path / "ports", "--broker", mosquitto.url, "--seconds", 2, "--settle", 0)
    assert "no snapshot on trawlmon/bench/state" in trawlsim("bench", *words, status=1).stdout


def test_a_missing_broker_is_named(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"mqtt://127.0.0.1:{deaf.getsockname()[1]}"
        assert "refused" in trawlsim("bench", "--pty", tmp_path, "--broker", url, status=1).stderr

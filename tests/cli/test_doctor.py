import re
import time

import pytest

from tests.support import free_port, sentence, trawlmon
from tests.support.cables import Cable, Talker
from tests.support.daemon import Daemon
from trawlmon.cli.machine import DoubtError, probe_clock, probe_disk
from trawlmon.config.journal import JournalConfig
from trawlmon.errors import UserError
from trawlsim.toml_text import toml_text

HEADING = "$HEHDT,42.5,T*1C"


def doctor(folder, status, **sections):
    (folder / "v.toml").write_text(toml_text({"vessel": {"id": "a"}, **sections}))
    return trawlmon("doctor", "--config", folder / "v.toml", "--seconds", 2, status=status).stdout


def test_a_sound_installation_passes(tmp_path, mosquitto, influxdb):
    with Talker(tmp_path / "a", [HEADING, sentence("SIWCT,612,610,0,6.3,6.4,0.0")]) as cable:
        report = doctor(
            tmp_path,
            0,
            input=[{"name": "nav", "url": cable.url}],
            gear={"type": "midwater"},
            mqtt={"url": mosquitto.url},
            influxdb=influxdb.section,
            journal={"path": "data/journal.db", "max_size_mb": 10},
        )
    for subject in ("input nav: Compass, Silecmar", "broker", "database", "disk"):
        assert re.search(f"^ok +{subject}", report, re.M), report
    assert re.search("yes +drag_warp_n", report)
    assert re.search("no +wind_true_speed_mps +needs an anemometer", report)
    assert re.search("no +snag +needs a speed log or GNSS\n", report)
    assert "Sensors on the net are not heard while it is aboard" in report
    assert not (tmp_path / "data").exists()


def test_each_fault_comes_with_what_to_do_and_no_secret_is_shown(tmp_path):
    (tmp_path / "token").write_text("hunter2")
    (tmp_path / "journal.db").write_text("not a journal")
    closed = f"127.0.0.1:{free_port()}"
    with (
        Talker(tmp_path / "fast", [HEADING], 38_400),
        Talker(tmp_path / "blind", ["$SDDPT,,4.5*78"]),
        Cable(tmp_path / "silent"),
    ):
        names = ("fast", "blind", "silent", "gone")
        report = doctor(
            tmp_path,
            1,
            input=[{"name": name, "url": f"serial://{tmp_path}/{name}"} for name in names],
            mqtt={"url": f"mqtt://{closed}"},
            influxdb={"url": f"http://{closed}", "org": "o", "bucket": "b", "token_file": "token"},
            signalk={"url": f"signalk://{closed}", "token_file": "token"},
            web={"listen": f"127.0.0.1:{free_port()}", "chart_file": "journal.db"},
            journal={"path": "journal.db"},
        )
    for line in (
        "FAILED +input fast: .*baud rate",
        "warning +input blind: .*no bottom",
        "FAILED +input silent: .*check the cable",
        "FAILED +input gone: .*check the plug",
        "FAILED +broker",
        "FAILED +database",
        "FAILED +Signal K .*connection refused",
        "FAILED +chart: .*journal.db",
        "FAILED +disk: .*journal.db",
    ):
        assert re.search(f"^{line}", report, re.M), report
    assert "hunter2" not in report


def test_a_token_that_the_daemon_would_refuse_fails(tmp_path):
    (tmp_path / "token").write_text("hunter2")
    report = doctor(tmp_path, 1, web={"listen": f"127.0.0.1:{free_port()}", "token_file": "token"})
    assert re.search("^FAILED +bridge page: .*8 to 200", report, re.M), report
    assert "hunter2" not in report


def test_the_ports_of_a_daemon_with_no_journal_are_left_alone(tmp_path):
    with Talker(tmp_path / "a", [HEADING]) as cable:
        inputs = [{"name": "nav", "url": cable.url}]
        with Daemon(tmp_path, input=inputs, journal=None) as daemon:
            report = trawlmon("doctor", "--config", daemon.config).stdout
    assert "stop it to test them" in report
    assert "busy" not in report


def test_the_clock_is_held_against_gnss(monkeypatch):
    assert "agrees" in probe_clock(0.4)
    assert "rollover" in probe_clock(7168 * 86_400 - 0.4)
    with pytest.raises(DoubtError, match="GNSS says"):
        probe_clock(-3 * 86_400)
    monkeypatch.setattr(time, "time", lambda: 12.0)
    with pytest.raises(UserError, match=r"1970.*set it"):
        probe_clock(None)


def test_a_journal_that_would_outgrow_the_disk_is_pointed_out(tmp_path):
    with pytest.raises(DoubtError, match="max_size_mb"):
        probe_disk(JournalConfig(path=tmp_path / "journal.db", max_size_mb=1e12))


def test_a_topic_that_is_only_retained_or_never_comes_is_named(tmp_path, mosquitto):
    mosquitto.publish("engine/rpm", "900", retain=True)
    topics = [
        {"topic": "engine/rpm", "value": "engine_rpm"},
        {"topic": "engine/laod", "value": "engine_load_pct"},
    ]
    report = doctor(tmp_path, 0, input=[{"name": "er", "url": mosquitto.url, "topic": topics}])
    assert re.search("^warning +input er: .*no engine_rpm: .*only a retained", report, re.M), report
    assert re.search("^warning +input er: nothing on engine/laod; `trawlmon scan", report, re.M)

import contextlib
import fcntl
import json

import pytest

from tests.support import REFERENCE, sentence, trawlmon
from tests.support.cables import Cable, Talker


def with_even_parity(text):
    return bytes(byte | byte.bit_count() % 2 << 7 for byte in text.encode())


def test_unlabelled_ports_are_named_and_nothing_is_written_to_them(tmp_path):
    cables = [
        Talker(tmp_path / "a", ["$HEHDT,42.5,T*1C", "$SDDPT,182.4,4.5*59"]),
        Talker(tmp_path / "b", [sentence("SIWCT,612,610,0,6.3,6.4,0.0")], 38_400),
        Talker(tmp_path / "c", ["US,GS,+0006300kg"], 9600, with_even_parity),
        Talker(tmp_path / "d", ["@IITDS,72.4,M", "$IIDBS,,,187.5,M,,*3D"]),
        Talker(tmp_path / "e", ["LOAD 6300 kg"], 19_200),
        Talker(tmp_path / "f", ["$HEHDT,42.5,T*1C"], 300),
        Cable(tmp_path / "g"),
        Cable(tmp_path / "h"),
    ]
    with contextlib.ExitStack() as stack:
        for cable in cables:
            stack.enter_context(cable)
        fcntl.flock(cables[-1].far, fcntl.LOCK_EX)
        a, b, c, d, e, f, g, h = trawlmon("scan", tmp_path, "--seconds", 2).stdout.split("\n\n")
        assert not any(cable.received() for cable in cables)
    for report, *parts in (
        (a, f'"{cables[0].url}?baud=4800"', "Compass", "42.5 °", "Echo sounder", "186.9 m"),
        (b, '?baud=38400"', "Silecmar", "warp_tension_port_n", "6.30 t", "metric tonnes"),
        (c, "?baud=9600&bits=7&parity=E", '"load-cell"', "6.30 t"),
        (d, '"simrad-iti"', "net_depth_sensor_m"),
        (e, "?baud=19200", "LOAD 6300 kg", '"pattern"'),
        (f, "junk at every rate"),
        (g, "silent"),
        (h, "is busy"),
    ):
        assert all(part in report for part in parts), report


def test_a_log_gives_equipment_and_rates():
    report = json.loads(trawlmon("scan", REFERENCE / "example" / "tow.log", "--json").stdout)
    engine = report["equipment"]["Engine or shaft"]["engine_rpm"]
    assert (engine["value"], engine["rate_hz"]) == (900, pytest.approx(1, abs=0.01))
    assert report["lines"] == {"used": 1440, "ignored": 0, "rejected": 0}


def test_a_log_with_no_time_has_no_rates(tmp_path):
    (tmp_path / "winch.log").write_text("RD,00006300,000000.0,000612.0,1492\n")
    report = json.loads(trawlmon("scan", tmp_path / "winch.log", "--json").stdout)
    assert report["equipment"]["LCI-90"]["warp_length_m"]["rate_hz"] is None


def test_a_wrong_place_is_named(tmp_path):
    assert "nowhere" in trawlmon("scan", tmp_path / "nowhere", status=2).stderr
    assert "name the ports" in trawlmon("scan", tmp_path, status=2).stderr
    assert "tcp://host:port" in trawlmon("scan", "tcp://127.0.0.1", status=2).stderr

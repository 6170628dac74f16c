import json
import socket
import time

import pytest

from tests.support.simulator import playing, trawlsim
from trawlsim import load, shipped


def test_a_log_has_its_truth_beside_it_and_is_the_same_each_time(tmp_path):
    log, truth = tmp_path / "tow.log", tmp_path / "truth.jsonl"
    trawlsim("play", "steady", "--seconds", 5, "--log", log, "--truth", truth)
    assert trawlsim("play", "steady", "--seconds", 5).stdout == log.read_text()
    assert log.read_text().startswith("2026-03-01T04:00:00.")
    rows = [json.loads(line) for line in truth.read_text().splitlines()]
    assert [row["time"] for row in rows] == [f"2026-03-01T04:00:0{n}Z" for n in range(1, 6)]
    assert rows[-1]["phase"] == "towing"


def test_each_port_can_have_its_own_log(tmp_path):
    words = "play steady --seconds 3 --set winch.speaks=load-cell --log {port}.log"
    trawlsim(*words.split(), cwd=tmp_path)
    assert len(list(tmp_path.iterdir())) == 5
    assert (tmp_path / "winch-stbd.log").read_text().count("US,GS") == 3


def test_a_speed_up_never_runs_ahead_of_its_clock():
    started = time.monotonic()
    trawlsim("play", "steady", "--seconds", 20, "--speed", 10)
    assert time.monotonic() - started > 2


def test_sigterm_removes_the_links(tmp_path):
    with playing(tmp_path, "steady", "--pty", tmp_path / "ports"):
        assert (tmp_path / "ports" / "nav").is_char_device()
    assert not list((tmp_path / "ports").iterdir())


@pytest.mark.parametrize("name", ["line-faults", "demo", "coming-fast"])
def test_show_prints_a_file_that_gives_the_same_scenario(tmp_path, name):
    path = tmp_path / "copy.toml"
    path.write_text(trawlsim("show", name, "--set", "ship.name=Sjø", "--seed", 0).stdout)
    assert load(path) == load(name).changed({"ship.name": "Sjø", "seed": 0})


def test_list_names_every_scenario():
    assert [line.split()[0] for line in trawlsim("list").stdout.splitlines()] == shipped()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("play missing.toml", "missing.toml: No such file"),
        ("play --set gear", "expected KEY=VALUE"),
        ("play --seconds 0", "duration_s: expected"),
        ("play --speed fast", "expected a number above 0"),
        ("play --log nowhere/tow.log", "cannot write it"),
        ("play --set winch.speaks=modbus", "has no log"),
        ("bench", "--pty or --send"),
        ("bench --pty ports --seconds 30", "--settle: expected less"),
        ("bench --pty ports --broker http://127.0.0.1", "--broker: expected"),
    ],
)
def test_mistakes_exit_with_2(tmp_path, words, message):
    assert message in trawlsim(*words.split(), status=2, cwd=tmp_path).stderr


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        url = f"tcp://127.0.0.1:{taken.getsockname()[1]}"
        assert f"{url}: Address already in use" in trawlsim("play", "--send", url, status=2).stderr

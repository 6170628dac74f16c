import csv
import gzip
import io
import json
import os
import sys

import pytest

from tests.support import REFERENCE, trawlmon, wait_for
from tests.support.daemon import utc_s
from trawlmon.cli import progress
from trawlmon.config import load_config
from trawlmon.inputs.logs import read_logs
from trawlmon.journal import JournalReader, JournalWriter
from trawlmon.quantities import Heard, Tick
from trawlmon.service.live import LiveMonitor
from trawlmon.service.replay import with_ticks

EXAMPLE = REFERENCE / "example"
LOG, CONFIG = EXAMPLE / "tow.log", EXAMPLE / "vessel.toml"


def replay(*args, config=CONFIG, **options):
    return trawlmon("replay", *args, "--config", config, **options)


def parsed(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def config_with(folder, text):
    (folder / "vessel.toml").write_text(CONFIG.read_text() + text)
    return folder / "vessel.toml"


@pytest.fixture(scope="module")
def example():
    return replay(LOG)


def record(path, runs, cap_mb=10, rounds=1):
    """The example tow, as a daemon would have journalled it in each of several runs."""
    config, state, written = load_config(CONFIG), None, []
    events = list(with_ticks(read_logs([str(LOG)], config)))
    for run in range(runs):
        with JournalWriter(path, cap_mb) as writer:
            monitor = LiveMonitor(config, None, state, events[0].time_s)
            if not run:
                monitor.command(events[0].time_s, "target_depth_m", "150")
            for shift_s in range(0, 180 * rounds, 180):
                for event in events:
                    if isinstance(event, Heard):
                        monitor.hear(event.time_s + shift_s, event.input, event.line)
                    elif isinstance(event, Tick):
                        second = monitor.tick(event.time_s + shift_s, 10**9 + len(written))
                        writer.record(*second)
                        written.append(second.snapshot.to_dict())
        with JournalReader(path) as reader:
            state = reader.state()
    return written


def test_the_example_gives_a_snapshot_a_second_and_counts_its_lines(example):
    snapshots = parsed(example)
    assert (len(snapshots), snapshots[-1]["time"]) == (180, "2026-03-01T04:03:00Z")
    expected = json.loads((EXAMPLE / "expected.json").read_text())
    assert {name: snapshots[-1]["values"][name] for name in expected} == pytest.approx(
        expected, 0.01
    )
    assert example.stderr == "lines: 1440 used, 0 ignored, 0 rejected\n"


def test_csv_holds_the_same_numbers(example):
    rows = list(csv.DictReader(io.StringIO(replay(LOG, "--format", "csv").stdout)))
    assert [row["time"] for row in rows] == [each["time"] for each in parsed(example)]
    assert float(rows[-1]["net_depth_m"]) == parsed(example)[-1]["values"]["net_depth_m"]


def test_gzip_and_standard_input_give_the_same(example, tmp_path):
    (tmp_path / "tow.log.gz").write_bytes(gzip.compress(LOG.read_bytes()))
    assert replay(tmp_path / "tow.log.gz").stdout == example.stdout
    piped = replay("-", input=LOG.read_text() + "$HEHDT,1.0,T*00\n")
    assert parsed(piped)[-1]["values"] == parsed(example)[-1]["values"]
    assert "1 rejected" in piped.stderr


def test_it_touches_no_output_and_loads_no_library_of_one(tmp_path):
    outputs = '[journal]\npath="j.db"\n[mqtt]\nurl="mqtt://127.0.0.1:1"\n[web]\n'
    env = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    done = replay(LOG, config=config_with(tmp_path, outputs), cwd=tmp_path, env=env)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "trawlmon.monitor" in loaded
    assert not loaded & {"aiomqtt", "aiohttp", "influxdb_client"}
    assert os.listdir(tmp_path) == ["vessel.toml"]


def test_a_journal_of_several_runs_gives_the_live_snapshots_and_all_its_counts(tmp_path):
    written = record(tmp_path / "journal.db", runs=3)
    done = replay(tmp_path / "journal.db")
    assert parsed(done) == written
    assert f"{3 * 1440} used" in done.stderr
    fishing = [each for each in written if each["phase"] == "towing"]
    assert parsed(replay(tmp_path / "journal.db", "--tow", 1)) == fishing


def test_a_journal_whose_start_is_gone_replays_from_a_saved_state(tmp_path):
    written = record(tmp_path / "journal.db", runs=1, cap_mb=0.15, rounds=4)
    replayed = parsed(replay(tmp_path / "journal.db"))
    assert 60 < len(replayed) < len(written)
    for name in ("time", "seq", "tow"):
        assert [each[name] for each in replayed] == [
            each[name] for each in written[-len(replayed) :]
        ]
    assert replayed[-1]["values"]["target_depth_m"] == 150
    ours, published = replayed[-1]["values"], written[-1]["values"]
    for band in ("drag_sd_n", "net_depth_sd_m"):  # these rest on the whole tow so far
        assert ours.pop(band) == pytest.approx(published.pop(band), rel=0.1)
    for name in [name for name, value in published.items() if value is None]:
        assert ours.pop(name) is published.pop(name)
    assert ours == pytest.approx(published, rel=0.01, abs=0.01)


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["missing.log"], "missing.log"),
        ([LOG, "--tow", 4], "only tow 1"),
        ([LOG, "--speed", 2], "need --publish"),
        ([LOG, "--publish", "--speed", "nan"], "from 0.5 to 1000"),
        ([LOG, "--publish"], "nowhere to publish"),
        ([LOG, "--publish", "--listen", "here"], "--listen"),
        ([LOG, "--calibration", "missing.toml"], "missing.toml"),
        (["empty.db"], "is empty"),
        (["empty.db", LOG], "cannot be merged"),
    ],
)
def test_a_mistake_is_named(tmp_path, args, message):
    with JournalWriter(tmp_path / "empty.db", 1):
        done = replay(*args, status=2, cwd=tmp_path)
    assert message in done.stderr
    assert not done.stdout


def test_progress_is_drawn_on_a_terminal_and_wiped(monkeypatch):
    terminal = io.StringIO()
    monkeypatch.setattr(terminal, "isatty", lambda: True)
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "EVERY_S", 0)
    with progress.progress_bar(shares_stdout=False) as show:
        show(0.5)
    assert "50%" in terminal.getvalue()
    assert terminal.getvalue().endswith("\r\x1b[K")


def test_publish_loads_influxdb_at_the_logs_own_times_and_again_without_doubling(
    example, tmp_path, influxdb
):
    config = config_with(tmp_path, f'[influxdb]\nurl="{influxdb.url}"\ndatabase="trawlmon"\n')
    for _ in range(2):
        assert not replay(LOG, "--publish", config=config).stdout
    points = influxdb.query("SELECT tow, drag_n FROM trawl")
    assert [(point["time"], point["drag_n"]) for point in points] == [
        (utc_s(each), each["values"]["drag_n"]) for each in parsed(example)
    ]
    (summary,) = influxdb.query("SELECT tow, towing_s FROM trawl_summary")
    towing = [utc_s(each) for each in parsed(example) if each["phase"] == "towing"]
    assert summary == {"time": towing[0], "tow": 1, "towing_s": len(towing)}
    influxdb.stop()
    assert influxdb.url in replay(LOG, "--publish", config=config, status=1).stderr


def test_publish_plays_to_mqtt_marked_and_apart_from_live_topics(example, tmp_path, mosquitto):
    display = mosquitto.subscribe()
    # Nothing listens there, so the replay would fail if it tried Signal K.
    signalk = f'[signalk]\nurl="signalk://127.0.0.1:{mosquitto.reserve_port()}"\n'
    config = config_with(tmp_path, f'[mqtt]\nurl="{mosquitto.url}"\n{signalk}')
    replay(LOG, "--publish", "--speed", 60, config=config)
    wait_for(lambda: display.last("status") == "offline", "the goodbye")
    assert display.snapshots()[-1] == parsed(example)[-1] | {"replay": True}
    assert all(each.topic.startswith("trawlmon/example/replay/") for each in display.messages)
    assert json.loads(display.last("replay/tow"))["tow"] == 1
    assert "trawlmon/example/replay/tow" not in mosquitto.retained()
    mosquitto.stop()
    assert "mqtt" in replay(LOG, "--publish", "--speed", 1000, config=config, status=1).stderr

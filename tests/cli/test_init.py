import contextlib
import os
import subprocess
import sys

import pytest

from tests.support import free_port, trawlmon, wait_for
from tests.support.cables import Cable, Talker
from tests.support.daemon import Ship, steady_tow
from trawlmon.config import load_config
from trawlmon.errors import UserError
from trawlmon.journal import JournalReader

FEED = ("--input", "nav=tcp://127.0.0.1:9")
LCI = ["RD,00006300,000000.0,000612.0,1492"]


def test_from_unlabelled_cables_to_live_drag_and_depth(tmp_path):
    scenario = steady_tow(**{"winch.speaks": "rapp", "net_sensor.speaks": "simrad-iti"})
    flags = ["--id", "bench", "--warp-diameter-mm", 20, "--end-weight-kg", 800]
    with Ship(tmp_path, scenario) as ship:
        trawlmon(
            "init", "ports", *flags, "--yes", "--web", f"127.0.0.1:{free_port()}", cwd=tmp_path
        )
        names = [each.name for each in load_config(tmp_path / "vessel.toml").input]
        assert sorted(names) == ["engine", "nav", "net", "winch"]

        run = [sys.executable, "-m", "trawlmon", "run", "--config", "vessel.toml"]
        with subprocess.Popen(run, cwd=tmp_path, stderr=subprocess.DEVNULL) as daemon:
            try:
                values = wait_for(lambda: tenth_snapshot(tmp_path), "ten snapshots", 90).values
                doctor = trawlmon("doctor", "--config", tmp_path / "vessel.toml").stdout
            finally:
                daemon.terminate()
    for name in ("drag_n", "net_depth_m"):
        assert values[name] == pytest.approx(ship.truth[-1][name], rel=0.05)
    assert f"running as process {daemon.pid}" in doctor
    assert "input winch: Rapp Hydema" in doctor


def tenth_snapshot(folder):
    with contextlib.suppress(UserError), JournalReader(folder / "journal.db") as journal:
        last = journal.last_snapshot()
        return last if last and last.seq >= 10 else None


def test_flags_alone_make_a_config_and_text_stays_text(tmp_path):
    name = 'Bjørn "II"\\ # 🐟'
    flags = ["--id", "f1", "--name", name, "--length-m", "28,5", "--gear", "Bottom"]
    flags += ["--propeller-diameter-m", 2.1, "--pitch-ratio", 0.8, "--mqtt", "mqtt://127.0.0.1"]
    trawlmon("init", *FEED, *flags, "--yes", "--influxdb", "http://127.0.0.1:8086", cwd=tmp_path)
    config = load_config(tmp_path / "vessel.toml")
    assert (config.vessel.name, config.vessel.length_m, config.gear.type) == (name, 28.5, "bottom")
    assert (config.propeller.pitch_ratio, config.influxdb.database) == (0.8, "trawlmon")
    assert config.input[0].url == "tcp://127.0.0.1:9"


def test_it_overwrites_nothing_unasked(tmp_path):
    (tmp_path / "vessel.toml").write_text("mine")
    assert (
        "--force" in trawlmon("init", *FEED, "--id", "a", cwd=tmp_path, status=2, input="").stderr
    )
    trawlmon("init", *FEED, "--id", "a b", "--force", cwd=tmp_path, status=2, input="")
    assert (tmp_path / "vessel.toml").read_text() == "mine"
    trawlmon("init", *FEED, "--id", "a", "--force", cwd=tmp_path, input="")
    assert load_config(tmp_path / "vessel.toml").vessel.id == "a"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "--id"),
        (["--id", "a", "--end-weight-kg", "1,200"], "--end-weight-kg: expected a plain number"),
        (["--id", "a", "--length-m", "2"], "--length-m: expected a number from 4"),
        (["--id", "a", "--pitch-ratio", "1"], "--propeller-diameter-m: missing"),
        (["--id", "a", "--input", "serial:///x?baud=4800"], "NAME=URL"),
        (["--id", "a", "--side", "nav=left"], "--side takes"),
        (["--id", "a", "--rig", "pair"], "--pair-distance-m: missing"),
        (["--id", "a", "--rig", "twin", "--warps", "1"], "--warps: a twin rig"),
        (["--id", "a", "--gear", "bottom", "--opening-m", "90"], "--opening-m: no bottom trawl"),
    ],
)
def test_a_wrong_flag_is_named_and_nothing_is_written(tmp_path, flags, message):
    assert message in trawlmon("init", *FEED, *flags, cwd=tmp_path, status=2, input="").stderr
    assert not list(tmp_path.iterdir())


def test_on_a_terminal_it_asks_and_asks_again_after_a_wrong_answer(tmp_path):
    sides, vessel = ["left", "stbd", "port"], ["", "f1", "", "2", "29"]
    with Talker(tmp_path / "a", LCI), Talker(tmp_path / "b", LCI), Cable(tmp_path / "c"):
        keyboard, terminal = os.openpty()
        os.write(keyboard, "\n".join([*sides, *vessel, *[""] * 20]).encode())
        done = trawlmon("init", "a", "b", "c", "--seconds", 2, cwd=tmp_path, stdin=terminal)
        os.close(keyboard)
        os.close(terminal)
    config = load_config(tmp_path / "vessel.toml")
    assert (config.vessel.id, config.vessel.length_m) == ("f1", 29)
    assert [(each.protocol, each.side) for each in config.input] == [
        ("lci90", "stbd"),
        ("lci90", "port"),
    ]
    assert "expected a number from 4" in done.stderr
    assert f'# url = "serial://{tmp_path}/c?baud=4800"' in (tmp_path / "vessel.toml").read_text()


def test_a_guessed_side_is_marked_as_one(tmp_path):
    with Talker(tmp_path / "a", LCI), Talker(tmp_path / "b", LCI):
        flags = ["--id", "a", "--side", "b=port", "--seconds", 2, "--output", "-", "--yes"]
        done = trawlmon("init", "a", "b", *flags, cwd=tmp_path)
    assert 'side = "stbd"  # A GUESS' in done.stdout
    assert 'side = "port"\n' in done.stdout


def test_it_asks_only_what_is_on_a_plate_and_takes_the_plates_units(tmp_path):
    vessel, gear = ["f1", "", "46 ft"], ["bottom", "", "Dyneema", "16", "0,3 t", ""]
    engine = ["300 PS", "1800 rpm", ""]
    screw = ['51"', "4.5:1", "", "maybe", "y", "c", "40 kN", ""]
    keyboard, terminal = os.openpty()
    os.write(keyboard, "\n".join([*vessel, *gear, *engine, *screw, *[""] * 9]).encode())
    asked = trawlmon("init", *FEED, cwd=tmp_path, stdin=terminal).stderr
    os.close(keyboard)
    os.close(terminal)
    config = load_config(tmp_path / "vessel.toml")
    gear, screw = config.gear, config.propeller
    assert (config.vessel.length_m, gear.warp_material, gear.door_weight_kg) == (
        14.02,
        "dyneema",
        300,
    )
    assert config.engine.rated_power_kw == pytest.approx(220.6, abs=0.11)
    assert (screw.diameter_m, screw.gear_ratio, screw.bollard_pull_t) == (1.295, 4.5, 4.079)
    assert (screw.model, screw.controllable) == ("ka-19a", True)
    assert "expected yes or no" in asked
    assert "over diameter" not in asked
    assert "in water" not in asked


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (
            ["bottom 90", "bottom, 10 ft", "twin 2", "Twin", "", "", "600", "0.9 t"],
            {"opening_m": 3.048, "rig": "twin", "warps": 3, "clump_weight_kg": 900},
        ),
        (
            ["", "bridles", "", "20 fm", "", "", "90"],
            {"opening_m": None, "warps": 1, "bridle_m": 36.58, "door_weight_kg": 90},
        ),
        (
            ["midwater 30", "pair 1", "0.1 nm", "", "starboard", "", "", "1200"],
            {"warps": 1, "pair_distance_m": 185.2, "partner_side": "stbd", "clump_weight_kg": 1200},
        ),
    ],
)
def test_the_opening_and_the_rig_share_a_prompt_and_a_rig_asks_for_what_it_needs(
    tmp_path, typed, expected
):
    keyboard, terminal = os.openpty()
    os.write(keyboard, "\n".join(["f1", "", "", *typed, *[""] * 12]).encode())
    trawlmon("init", *FEED, cwd=tmp_path, stdin=terminal)
    os.close(keyboard)
    os.close(terminal)
    gear = load_config(tmp_path / "vessel.toml").gear
    assert {name: getattr(gear, name) for name in expected} == expected


def test_a_price_of_fuel_unlocks_its_cost(tmp_path):
    boat = ("--id", "f1", "--propeller-diameter-m", 1.3, "--pitch-ratio", 0.8, *FEED)
    plain = trawlmon("init", *boat, cwd=tmp_path).stdout
    assert "no   fuel_cost_per_s        needs fuel.price_per_litre" in plain
    assert "# [fuel]" in (tmp_path / "vessel.toml").read_text()
    trawlmon("init", *boat, "--fuel-price", "8,50", "--currency", "kr", "--force", cwd=tmp_path)
    fuel = load_config(tmp_path / "vessel.toml").fuel
    assert (fuel.price_per_litre, fuel.currency) == (8.5, "kr")
    assert "yes  fuel_cost_per_s" in trawlmon("check", "--config", tmp_path / "vessel.toml").stdout

import csv
import io
import json

import pytest

from tests.support import REFERENCE, trawlmon
from tests.support.monitoring import Bridge
from tests.support.simulator import trawlsim
from trawlmon.journal import JournalWriter

HEADER = "warp_length_m,speed_kn,net_depth_m\n"
HAULS = HEADER + "400,3.5,100\n600,3.4,170\n800,3.6,230\n"
BARE = '[vessel]\nid = "havbris"\n[gear]\ntype = "midwater"\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ship.toml").write_text(BARE)
    (tmp_path / "hauls.csv").write_text(HAULS)
    return tmp_path


def calibrate(*inputs, **options):
    return trawlmon(
        "calibrate", *inputs, "--config", "ship.toml", "--output", "cal.toml", **options
    )


def predicted(folder, *cases):
    (folder / "cases.csv").write_text("warp_length_m,speed_kn\n" + "\n".join(cases))
    flags = "--config ship.toml --calibration cal.toml --table cases.csv"
    rows = csv.DictReader(io.StringIO(trawlmon("calc", "depth", *flags.split()).stdout))
    return [(float(row["net_depth_m"]), float(row["net_depth_sd_m"])) for row in rows]


def test_three_hauls_and_the_gears_type_are_enough(folder):
    report = calibrate("hauls.csv", "--plot", "fit.png").stdout
    assert "On 3 hauls, each left out" in report
    assert "The speed hardly varies" in report
    assert (folder / "fit.png").read_bytes().startswith(b"\x89PNG")
    (depth_m, sd_m), (far_m, far_sd_m) = predicted(folder, "700,3.5", "700,2")
    assert depth_m == pytest.approx(200, rel=0.07)
    assert sd_m > 0.1 * depth_m, "three hauls never make a confident fit"
    assert far_sd_m / far_m > sd_m / depth_m


def test_a_logbook_as_a_spreadsheet_saves_it_gives_the_same_calibration(folder):
    calibrate("hauls.csv")
    clean = (folder / "cal.toml").read_text()
    text = "Hauls 2026\r\n" + HAULS.upper().replace(",", ";").replace(".", ",").replace(
        "\n", "\r\n;;\r\n"
    )
    (folder / "hauls.txt").write_bytes(text.encode("utf-16"))
    calibrate("hauls.txt")
    assert (folder / "cal.toml").read_text() == clean


def test_impossible_rows_are_named_and_left_out(folder):
    (folder / "hauls.csv").write_text(HAULS + "300,3.5,900\n500,35,100\n500,,100\n")
    done = calibrate("hauls.csv")
    assert "from 3 observations" in done.stdout
    for problem in (
        "row 5: net_depth_m is 900",
        "row 6: speed_kn is 35",
        "row 7: speed_kn is empty",
    ):
        assert problem in done.stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("400,3.5,100\n600,3.4,170\n", "too few hauls: 2 usable"),
        ("400,3.5,100\n" * 5, "all the hauls are the same"),
        ("400,3.5,deep\n", "row 2: net_depth_m is 'deep'"),
    ],
)
def test_a_useless_logbook_writes_nothing(folder, rows, message):
    (folder / "hauls.csv").write_text(HEADER + rows)
    assert message in calibrate("hauls.csv", status=2).stderr
    assert not (folder / "cal.toml").exists()


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (BARE.replace("havbris", "nordlys"), "made for the vessel 'havbris', not 'nordlys'"),
        (BARE + 'name = "herring"', "made for the gear 'default', but the config has 'herring'"),
        (
            BARE + "end_weight_in_water_kg = 900",
            "end_weight_in_water_kg was not given and is now 900",
        ),
    ],
)
def test_a_calibration_for_another_vessel_or_gear_is_refused_by_name(folder, other, message):
    calibrate("hauls.csv")
    (folder / "ship.toml").write_text(other)
    log = REFERENCE / "example" / "tow.log"
    done = trawlmon("replay", log, "--config", "ship.toml", "--calibration", "cal.toml", status=2)
    assert message in done.stderr


def test_a_log_calibrates_a_wrong_config(folder):
    files = "--log", "tow.log", "--truth", "truth.jsonl", "--config", "ship.toml"
    trawlsim("play", "steady", "--seconds", 600, *files)
    text = (folder / "ship.toml").read_text()
    (folder / "ship.toml").write_text(text.replace("in_water_kg = 800", "in_water_kg = 1000"))
    report = calibrate("tow.log").stdout
    assert "Propeller, from" in report
    truth = json.loads((folder / "truth.jsonl").read_text().splitlines()[29])

    lines = (folder / "tow.log").read_text().splitlines(keepends=True)
    (folder / "blind.log").write_text("".join(line for line in lines if "$MPMSD" not in line))

    def depth_m(*flags):
        lines = trawlmon("replay", "blind.log", "--config", "ship.toml", *flags).stdout.splitlines()
        return json.loads(lines[29])["values"]["net_depth_m"]

    assert depth_m() > 1.1 * truth["net_depth_m"]
    assert depth_m("--calibration", "cal.toml") == pytest.approx(truth["net_depth_m"], rel=0.02)


def test_a_log_with_nothing_to_learn_says_what_it_takes(folder):
    assert "It takes 200 s" in calibrate(REFERENCE / "example" / "tow.log", status=2).stderr


def test_learnt_shows_and_saves_what_the_journal_holds(folder):
    bridge = Bridge()
    last = bridge.run(300, net_depth_sensor_m=lambda t: 135 + t // 10 % 3 / 10)
    with JournalWriter(folder / "j.sqlite", 10) as journal:
        journal.record([], last, bridge.monitor.state())
    vessel = (REFERENCE / "example" / "vessel.toml").read_text()
    (folder / "ship.toml").write_text(vessel + '\n[journal]\npath = "j.sqlite"\n')
    assert (
        "end weight" in trawlmon("learnt", "--config", "ship.toml", "--output", "cal.toml").stdout
    )
    assert predicted(folder, "400,4")[0][0] == pytest.approx(135, rel=0.03)

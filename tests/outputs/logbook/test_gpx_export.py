"""`export --format gpx`, read back by gpxpy."""

import dataclasses
import os
import re
import shutil
from xml.etree import ElementTree

import gpxpy
import pytest

import trawlsim
from tests.support.daemon import snag_then_second_pass
from tests.support.logbooks import KNOT, made_up_tow, write_logbook
from tests.support.trips import T0, stretch, write_journal
from trawlmon.cli import main
from trawlmon.journal import JournalWriter
from trawlmon.outputs.logbook import open_logbook
from trawlmon.outputs.logbook.gpx.reading import GpxReader
from trawlmon.quantities import iso_time
from trawlsim.toml_text import toml_text

NAME = '<b>Tom & "Ann"</b> ]]> 🐟'
MARKS = [
    {"kind": "snag", "name": NAME, "note": "A door\nlost", "latitude_deg": 60.001, "utc_s": T0},
    {"kind": "hazard", "name": "Far", "latitude_deg": -45.5, "longitude_deg": 180},
    {"kind": "mark", "name": "Home", "latitude_deg": 58.0, "utc_s": T0 + 2100},
]
# The children of a point and of a track, in the order of gpx.xsd 1.1.
ORDER = {
    "gpx": "(wpt )*(rte )*(trk )*",
    "wpt": "(ele )?(time )?(name )?(cmt )?(desc )?(sym )?(type )?",
    "trk": "(name )?(cmt )?(desc )?(type )?(trkseg )*",
    "trkseg": "(trkpt )*",
    "trkpt": "(ele )?(time )?",
}


@pytest.fixture(scope="module")
def journal(tmp_path_factory):
    """Tow 1 loses the ship's position for a minute. Tow 2 is a degree to the east."""
    first = made_up_tow(1, 0, seconds=900)
    for snapshot in first[300:360]:
        snapshot.values["latitude_deg"] = None
    second = made_up_tow(2, 2000, gear="a\x07<b>", longitude_deg=-2.0, net_longitude_deg=-2.0)
    path = write_logbook(tmp_path_factory.mktemp("gpx") / "journal.db", first + second)
    with open_logbook(path) as logbook:
        logbook.add_marks([{"longitude_deg": -3.01} | mark for mark in MARKS])
    return path


@pytest.fixture
def export(tmp_path):
    def export(*arguments):
        assert main(["export", *map(str, arguments), "-o", str(tmp_path / "out.GPX")]) == 0
        text = (tmp_path / "out.GPX").read_text(encoding="utf-8")
        for element in ElementTree.fromstring(text).iter():
            space, _, tag = element.tag.partition("}")
            assert space == "{http://www.topografix.com/GPX/1/1"
            children = "".join(f"{child.tag.partition('}')[2]} " for child in element)
            assert re.fullmatch(ORDER.get(tag, ""), children)
            assert -180 <= float(element.get("lon", 0)) < 180
        return gpxpy.parse(text)

    return export


def test_marks_come_back_whole(journal, export, tmp_path):
    home, far, snag = export(journal).waypoints
    assert (snag.name, snag.description, snag.time.timestamp()) == (NAME, "A door\nlost", T0)
    assert (snag.latitude, snag.longitude, far.longitude, far.time) == (60.001, -3.01, -180, None)
    again = GpxReader().feed((tmp_path / "out.GPX").read_bytes())
    assert [(each["kind"], each["name"]) for each in again[::-1]] == [
        (each["kind"], each["name"]) for each in MARKS
    ]
    assert home.symbol != far.symbol != snag.symbol


@pytest.mark.parametrize("has_seconds", [True, False])
def test_tracks_are_where_she_was_and_broken_at_gaps(journal, export, tmp_path, has_seconds):
    if not has_seconds:
        journal = shutil.copy(journal, tmp_path)
        with JournalWriter(journal, 1) as writer:
            for snapshot in stretch(3000, 400, "steaming", 2):
                snapshot.why["noise"] = os.urandom(4000).hex()
                writer.record([], snapshot)
        with open_logbook(journal) as logbook:
            assert not logbook.has_seconds(2)
    assert export(journal, "--tow", "last").tracks[0].name == "Tow 2 ship"
    ship, net, *others = export(journal).tracks
    assert [each.name for each in (ship, net, *others)] == [
        f"Tow {tow} {of}" for tow in (1, 2) for of in ("ship", "net")
    ]
    assert (len(ship.segments), len(net.segments)) == (2, 1)
    assert net.length_2d() == pytest.approx(900 * 3.5 * KNOT, rel=0.01)
    assert {point.elevation for point in net.walk(only_points=True)} == {-120}
    assert 80 < ship.get_points_no() < 120
    for point in ship.walk(only_points=True):
        north_m = (point.time.timestamp() - T0) * 3.5 * KNOT
        assert point.latitude == pytest.approx(60 + north_m / 111_120, abs=1e-6)

    [ship, _] = export(journal, "--from", iso_time(T0 + 400), "--to", iso_time(T0 + 500)).tracks
    times = [time.timestamp() - T0 for time in ship.get_time_bounds()]
    assert times == pytest.approx([400, 500], abs=0 if has_seconds else 4)


@pytest.mark.parametrize(
    ("choice", "tracks", "marks"),
    [
        (["--tow", 1], ["Tow 1 ship", "Tow 1 net"], [NAME]),
        (["--tow", "last"], ["Tow 2 ship", "Tow 2 net"], []),
        (["--from", iso_time(T0 + 1500)], ["Tow 2 ship", "Tow 2 net"], ["Home"]),
    ],
)
def test_a_choice_has_the_marks_of_its_ground_and_time(journal, export, choice, tracks, marks):
    gpx = export(journal, *choice)
    assert [[each.name for each in part] for part in (gpx.tracks, gpx.waypoints)] == [tracks, marks]


def test_nothing_to_write_is_said(journal, tmp_path, capsys):
    unplaced = write_journal(tmp_path / "unplaced.db", stretch(0, 20, drag_n=1.0))
    for source, choice, cause in [
        (journal, ["--tow", "9"], "no tow 9"),
        (unplaced, [], "position"),
    ]:
        assert main(["export", str(source), "--format", "gpx", *choice]) == 2
        out, error = capsys.readouterr()
        assert not out
        assert cause in error


def test_a_log_gives_its_tracks_and_its_snag(export, tmp_path):
    scenario = snag_then_second_pass()
    scenario = dataclasses.replace(scenario, duration_s=45, events=scenario.events[:2])
    config = tmp_path / "vessel.toml"
    config.write_text(toml_text(trawlsim.vessel_config(scenario)))
    seconds = list(trawlsim.simulate(scenario))
    lines = (line for second in seconds for line in second.lines)
    log = tmp_path / "tow.log"
    log.write_text("".join(f"{port} {iso_time(s)} {line.decode()}\n" for s, port, line in lines))
    gpx = export(log, "--config", config)
    [snag], [ship, net] = gpx.waypoints, gpx.tracks
    assert (snag.type, ship.name, net.name) == ("snag", "Tow 1 ship", "Tow 1 net")
    # She starts at 60.2°N, heading north with 250 m of warp, and makes some 60 m before the snag.
    assert ship.segments[0].points[0].latitude == pytest.approx(60.2, abs=1e-4)
    assert (snag.latitude - 60.2) * 111_120 == pytest.approx(60 - 250, abs=50)

import os

import pytest

from tests.support.charts import TABLE, VIEW, mbtiles, png
from trawlmon.errors import UserError
from trawlmon.outputs.logbook import tiles
from trawlmon.outputs.logbook.tiles import ChartFile, probe

LAND, SEA = png((240, 220, 160)), png((200, 230, 255))
COLUMNS = "CREATE VIEW tiles (zoom_level, tile_column, tile_row, tile_data) AS "


@pytest.mark.parametrize("layout", [TABLE, VIEW, f"PRAGMA journal_mode = WAL; {TABLE}"])
def test_rows_count_from_the_south_and_a_missing_tile_gives_the_one_above(tmp_path, layout):
    path = mbtiles(tmp_path / "a #1?.mbtiles", {(1, 0, 1): SEA, (3, 2, 6): LAND}, layout)
    before = path.read_bytes()
    chart = ChartFile(path)
    assert chart.tile(3, 2, 1) == (3, "png", LAND)
    assert chart.tile(5, 11, 7) == (3, "png", LAND)
    assert chart.tile(3, 3, 1) == (1, "png", SEA)
    assert chart.tile(3, 2, 6) is None
    assert chart.tile(0, 0, 0) is None
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_metadata_is_plain_text(tmp_path):
    credit = '<a href="https://example.org">&copy; Survey</a><script></script>'
    said = {"name": "Shetland", "attribution": credit, "bounds": "-2,59.5,0,61", "format": "pbf"}
    path = mbtiles(tmp_path / "a.mbtiles", {(6, 31, 45): b"\xff\xd8\xff\xe0"}, **said)
    about = ChartFile(path).about()
    assert (about["attribution"], about["bounds"]) == ("© Survey", [59.5, -2, 61, 0])
    assert probe(path) == "Shetland: JPEG tiles from level 6"


@pytest.mark.parametrize("metadata", [{}, {"bounds": "nan,1,2,3", "name": b"\xff"}])
def test_without_metadata_the_tiles_say_where_the_chart_is(tmp_path, metadata):
    about = ChartFile(mbtiles(tmp_path / "nw.mbtiles", {(1, 0, 1): SEA}, **metadata)).about()
    assert about["name"] == "nw"
    assert about["bounds"] == pytest.approx([0, -180, 85.0511, 0], abs=1e-4)


def cut_short(path):
    mbtiles(path, {(9, 1, row): SEA for row in range(100)})
    os.truncate(path, 10_000)


BAD = {
    "No such file": lambda path: None,
    "not a file": os.mkfifo,
    "not an MBTiles file .file is not": lambda path: path.write_bytes(SEA),
    "not an MBTiles file .no such table": lambda path: path.touch(),
    "damaged": cut_short,
    "no tiles": mbtiles,
    "vector tiles": lambda path: mbtiles(path, {(0, 0, 0): b"\x1f\x8b\x08"}),
    "not a PNG": lambda path: mbtiles(path, {(0, 0, 0): "<svg onload='x'/>"}),
    "not numbered": lambda path: mbtiles(path, {(10**9, 0, 0): SEA}),
    "larger than 2 MB": lambda path: mbtiles(path, {(0, 0, 0): SEA + bytes(2_000_000)}),
    "computed by a view": lambda path: mbtiles(
        path,
        layout=f"{COLUMNS} WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
        "SELECT i, i, i, i FROM n",
    ),
    "by a view": lambda path: mbtiles(
        path, layout=f"CREATE VIEW v AS SELECT 0 x; {COLUMNS} SELECT x, x, x, x FROM v"
    ),
    "not just looked up": lambda path: mbtiles(
        path, layout=COLUMNS + " UNION ALL ".join(["SELECT 0, 0, 0, 0"] * 400)
    ),
    "computed": lambda path: mbtiles(path, layout=f"{COLUMNS} SELECT 0, 0, 0, randomblob(1e9)"),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, cause):
    BAD[cause](tmp_path / "bad.mbtiles")
    with pytest.raises(UserError, match=f"^bad.mbtiles: .*{cause}"):
        probe(tmp_path / "bad.mbtiles")


def test_a_view_that_never_ends_is_refused_until_the_file_is_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(tiles, "MOST_WORK_S", 0.05)
    numbers = ", ".join(f"({n})" for n in range(1, 1000))
    path = mbtiles(
        tmp_path / "slow.mbtiles",
        layout=f"CREATE TABLE n (i); INSERT INTO n VALUES {numbers}; "
        f"{COLUMNS} SELECT a.i + b.i + c.i + d.i + e.i, 0, 0, 0 FROM n a, n b, n c, n d, n e",
    )
    chart = ChartFile(path)
    with pytest.raises(UserError, match="takes too long"):
        chart.about()
    monkeypatch.setattr(tiles, "MOST_WORK_S", 1e6)
    with pytest.raises(UserError, match="takes too long"):
        chart.tile(0, 0, 0)
    mbtiles(tmp_path / "good.mbtiles", {(0, 0, 0): SEA}).replace(path)
    assert chart.tile(0, 0, 0).data == SEA


@pytest.mark.parametrize("place", [(-1, 0, 0), (2, 4, 0), (2, 0, -1), (10**9, 0, 0)])
def test_a_tile_off_the_globe_is_refused(tmp_path, place):
    with pytest.raises(UserError, match="no tile"):
        ChartFile(mbtiles(tmp_path / "a.mbtiles", {(0, 0, 0): SEA})).tile(*place)

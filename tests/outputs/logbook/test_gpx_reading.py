import tracemalloc

import pytest

from trawlmon.errors import UserError
from trawlmon.outputs.logbook.gpx.reading import GpxReader

NOON = 1_772_366_400  # 2026-03-01T12:00:00Z
WRECK = '<wpt lat="60.25" lon="-3.5"><name>Vrak på Ørnø</name></wpt>'


def read(data, size=16_384, reader=None):
    reader = reader or GpxReader()
    data = data.encode() if isinstance(data, str) else data
    pieces = (data[i : i + size] for i in range(0, len(data) + size, size))
    return [waypoint for piece in pieces for waypoint in reader.feed(piece)]


def declared(encoding, inside=WRECK):
    return f'<?xml version="1.0" encoding="{encoding}"?>\r\n<gpx>{" " * 200}{inside}</gpx>\r\n'


@pytest.mark.parametrize("size", [1, 16_384])
@pytest.mark.parametrize(
    ("says", "written"),
    [
        ("UTF-8", "utf-8"),
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-8", "utf-16-be"),
        ("ISO-8859-1", "latin-1"),
        ("ISO-8859-15", "iso8859-15"),
        ("UTF-8", "cp1252"),
        ("utf-16", "utf-8"),
        ("windows-1252", "utf-8"),
    ],
)
def test_encodings_whether_or_not_they_are_declared_rightly(says, written, size):
    [found] = read(declared(says).encode(written), size)
    assert (found["name"], found["latitude_deg"], found["longitude_deg"]) == (
        "Vrak på Ørnø",
        60.25,
        -3.5,
    )


@pytest.mark.parametrize(("encoding", "name"), [("Shift_JIS", "沈船"), ("windows-1251", "Зацеп")])
def test_other_scripts(encoding, name):
    text = declared(encoding, f'<wpt lat="1" lon="2"><name>{name}</name></wpt>')
    assert read(text.encode(encoding), 3)[0]["name"] == name


def test_only_waypoints_are_taken_whatever_is_around_them():
    reader = GpxReader()
    found = read(
        """
        <?xml version="1.0"?><!DOCTYPE gpx>
        <gpx version="1.0" xmlns="http://www.topografix.com/GPX/1/0"><name>All</name>
        <rte><name>Home</name><rtept lat="1" lon="1"><name>Turn</name></rtept></rte>
        <wpt lon=" -3,5 " lat="+60,25">
          <time>2026-03-01T13:00:00.250+01:00</time>
          <name>
            <![CDATA[Tom & <b>]]>\x01 &#x1F41F;
          </name>
          <cmt>Lost a door</cmt><desc>Hard
        ground</desc><link href="x"><text>No</text><type>snag</type></link>
          <extensions><raymarine:Name>No</raymarine:Name><opencpn:viz>1</opencpn:viz></extensions>
        </wpt>
        <trk><trkseg><trkpt lat="2" lon="2"/></trkseg></trk>
        <g:wpt lat="-1e-3" lon="180"><g:time>0001-01-01T00:00:00</g:time></g:wpt>
        <wpt lat="0" lon="0"/><wpt lat="91" lon="0"/><wpt lat="nan" lon="1"/><wpt lat="6"/>
        </gpx>\0\0\x1a""",
        reader=reader,
    )
    assert [tuple(each.values()) for each in found] == [
        ("mark", "Tom & <b> 🐟", "Hard\n        ground\nLost a door", 60.25, -3.5, NOON),
        ("mark", "", "", -0.001, 180, None),
    ]
    assert (reader.waypoints, reader.without_position, reader.tracks_and_routes) == (6, 4, 2)


@pytest.mark.parametrize(
    ("inside", "kind"),
    [
        ("<sym>Shipwreck</sym><type>user</type>", "hazard"),
        ("<sym>Hazard-Rock-Awash</sym><type>WPT</type>", "hazard"),
        ("<sym>rock1</sym>", "hazard"),
        ("<sym>Skull and Crossbones</sym><type>snag</type>", "snag"),
        ("<sym>Rockfish</sym>", "mark"),
        ("<name>Wreck Bay</name><sym>anchor</sym>", "mark"),
    ],
)
def test_the_symbol_tells_a_hazard(inside, kind):
    assert read(f'<gpx><wpt lat="1" lon="2">{inside}</wpt></gpx>')[0]["kind"] == kind


LAUGHS = '<!DOCTYPE gpx [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>'
BAD = {
    "is empty": lambda: " \n",
    "not a GPX file;": lambda: "name,lat,lon\nWreck,60,-3\n",
    "starts with <kml>": lambda: "<kml></kml>",
    "compressed": lambda: b"PK\x03\x04" + bytes(300),
    "entities": lambda: LAUGHS,
    "DOCTYPE": lambda: '<!DOCTYPE gpx SYSTEM "gpx.dtd"><gpx/>',
    "cut short at line 2": lambda: declared("UTF-8")[:-20],
    "damaged at line 2: not well-formed": lambda: declared("UTF-8", "<name>Tom & Ann</name>"),
    "encoding, zlib, is not known": lambda: declared("zlib"),
    "cannot be decoded": lambda: declared("UTF-16").encode("utf-16")[:-1],
    "nested too deeply": lambda: "<gpx>" + "<a>" * 100_000,
    "too many names": lambda: "<gpx>" + "".join(f"<a{n}/>" for n in range(5000)),
    "does not end": lambda: '<gpx><wpt lat="' + "1" * 1_000_000,
    "more than 20,000 waypoints": lambda: "<gpx>" + "<wpt/>" * 20_001,
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_is_refused_with_its_cause(cause):
    with pytest.raises(UserError, match=cause):
        read(BAD[cause]())


def test_long_text_is_cut_as_it_is_read():
    data = f'<gpx><wpt lat="1" lon="2"><name>{"n" * 4_000_000}</name></wpt></gpx>'.encode()
    tracemalloc.start()
    [found] = read(data)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found["name"] == "n" * 80
    assert peak_bytes < 400_000

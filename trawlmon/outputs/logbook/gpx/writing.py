"""Marks and tracks as GPX 1.1, piece by piece."""

import html
import re
from collections.abc import Iterable, Iterator

from trawlmon.outputs.logbook.tracks import Fix, Tracks
from trawlmon.quantities import iso_time
from trawlmon.quantities.logbook import Mark, TowRecord

# Garmin's names, which other plotters copy. `type` has the kind itself.
_SYMBOLS = {"snag": "Skull and Crossbones", "hazard": "Danger Area", "mark": "Waypoint"}
# What XML cannot hold, however it is spelt.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_text(marks: Iterable[Mark], tows: Iterable[tuple[TowRecord, Tracks]]) -> Iterator[str]:
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gpx version="1.1" creator="trawlmon" xmlns="http://www.topografix.com/GPX/1/1"\n'
        '  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"\n'
        '  xsi:schemaLocation="http://www.topografix.com/GPX/1/1 '
        'http://www.topografix.com/GPX/1/1/gpx.xsd">\n'
    )
    yield from map(_waypoint, marks)
    for tow, tracks in tows:
        about = f"{tow['vessel']}, {iso_time(tow['start_utc_s'])[:10]}, gear {tow['gear']}"
        for of, lines in (("ship", tracks.ship), ("net", tracks.net)):
            if lines:
                name = f"Tow {tow['tow']} {of}"
                yield f"<trk>{_elements(name=name, desc=about, type=of)}\n"
                for line in lines:
                    yield f"<trkseg>\n{''.join(map(_point, line))}</trkseg>\n"
                yield "</trk>\n"
    yield "</gpx>\n"


def _waypoint(mark: Mark) -> str:
    inside = _elements(
        time="" if mark["utc_s"] is None else iso_time(mark["utc_s"]),
        name=mark["name"],
        desc=mark["note"],
        sym=_SYMBOLS[mark["kind"]],
        type=mark["kind"],
    )
    return f"<wpt {_position(mark['latitude_deg'], mark['longitude_deg'])}>{inside}</wpt>\n"


def _point(fix: Fix) -> str:
    height = "" if fix.depth_m is None else f"<ele>{-fix.depth_m:z.1f}</ele>"
    position = _position(fix.latitude_deg, fix.longitude_deg)
    return f"<trkpt {position}>{height}<time>{iso_time(fix.utc_s)}</time></trkpt>\n"


def _position(latitude_deg: float, longitude_deg: float) -> str:
    # The schema has 180° W, but not 180° E.
    east_deg = (round(longitude_deg, 7) + 180) % 360 - 180
    return f'lat="{latitude_deg:z.7f}" lon="{east_deg:z.7f}"'


def _elements(**texts: str) -> str:
    """In the order given, which must be the schema's. Empty ones are left out."""
    return "".join(
        f"<{tag}>{html.escape(_NOT_XML.sub(' ', text), quote=False)}</{tag}>"
        for tag, text in texts.items()
        if text
    )

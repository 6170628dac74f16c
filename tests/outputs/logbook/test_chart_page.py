"""The chart in Chromium."""

import asyncio
import contextlib
import dataclasses
import io
import re
import threading
from datetime import timedelta

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support import free_port
from tests.support.charts import mbtiles, png
from tests.support.daemon import Daemon, Ship, snag_then_second_pass
from tests.support.logbooks import made_up_tow, write_logbook
from tests.support.trips import record_simulation
from tests.support.web import serving
from trawlmon.journal import JournalWriter
from trawlmon.outputs.logbook import open_logbook
from trawlmon.outputs.logbook.routes import routes

MARKUP = "<img src=x onerror=alert(1)> & 🐟"


@contextlib.contextmanager
def ashore(logbook, chart_file=None):
    """The chart's address, served from a thread."""
    loop, stack = asyncio.new_event_loop(), contextlib.AsyncExitStack()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        start = stack.enter_async_context(serving(routes(logbook, chart_file, live=False)))
        client = asyncio.run_coroutine_threadsafe(start, loop).result()
        yield f"{client._base_url}logbook/#chart"
    finally:
        asyncio.run_coroutine_threadsafe(stack.aclose(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@pytest.fixture
def logbook(tmp_path):
    """Tow 1 is at 3°W. Tow 2 runs east along 60°N across the date line, for one mile."""
    across = made_up_tow(2, 1000, seconds=121, latitude_deg=60.0, net_latitude_deg=None)
    for second, snapshot in enumerate(across[:121]):
        snapshot.values["longitude_deg"] = (second - 60) / 3600 % 360 - 180
    path = write_logbook(tmp_path / "journal.db", made_up_tow(1, 0, seconds=60) + across)
    with open_logbook(path, wait=True) as logbook:
        yield logbook


def opened(visit, url, screen="panel"):
    page = visit(url, screen)
    page.wait_for_selector(".chart[data-ready]")
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_snag_warns_on_the_next_pass_and_a_mark_outlasts_a_restart(visit, tmp_path):
    now = snag_then_second_pass()
    yesterday = now.start - timedelta(days=1)
    first = dataclasses.replace(now, start=yesterday, duration_s=45, events=now.events[:2])
    with JournalWriter(tmp_path / "journal.db", 100) as journal:
        record_simulation(first, journal)
    again = dataclasses.replace(now, events=()).changed({"sea.latitude_deg": 60.198})
    (tmp_path / "token").write_text("long-enough")
    web = {"listen": f"127.0.0.1:{free_port()}", "token_file": str(tmp_path / "token")}
    with Ship(tmp_path, again) as ship, Daemon(tmp_path, **ship.sections, web=web) as daemon:
        page = opened(visit, f"http://{web['listen']}/logbook/#chart", "monitor")
        snag = page.locator(".chart-mark.snag .symbol")
        expect(page.locator("#alarms")).to_contain_text("Snag, tow 1")
        press(page, "Ahead")
        expect(snag).to_be_visible()
        # One look, since each snapshot draws the ship anew.
        ring, mark, net, hull = page.evaluate(
            """[".live-hazard", ".chart-mark.snag", ".live-net", ".live-ship"]
                .map((each) => document.querySelector(each).getBoundingClientRect().y)"""
        )
        assert ring == pytest.approx(mark, abs=1)
        assert net > max(mark, hull)  # to the south of both
        snag.click()
        expect(page.locator(".told a")).to_have_attribute("href", "#tow/1")

        press(page, "Add mark")
        press(page, "At the net")
        page.get_by_label("Name").fill(MARKUP)
        press(page, "Save")
        page.get_by_label("Token needed").fill("long-enough")
        press(page, "Send")
        expect(page.locator(".told b")).to_have_text(MARKUP)

        daemon.stop()
        expect(page.locator(".live-ship")).to_have_count(0)
        daemon.start()
        page.reload()
        expect(page.locator(".chart-mark.hazard")).to_have_text(MARKUP)
        expect(page.locator(".chart-marks .row").first).to_contain_text(re.compile(r"tow \d"))


def test_across_the_date_line_the_track_the_grid_the_scale_and_a_tap_agree(visit, logbook):
    with ashore(logbook) as url:
        page = opened(visit, url)
        track = page.locator(".trail.ship.chosen")
        scale = page.locator(".scale")
        mile_px = scale.bounding_box()["width"] / float(scale.inner_text().removesuffix(" NM"))
        assert track.evaluate("path => path.getBBox().width") == pytest.approx(mile_px, abs=2)
        x, y = middle(track)
        meridian = page.locator(".grid-label.top > div", has_text="180°00")
        assert middle(meridian)[0] == pytest.approx(x, abs=2)

        page.mouse.click(x + mile_px / 4, y + mile_px / 4)
        press(page, "Mark here")
        press(page, "Save")
        expect(page.locator(".chart-mark.hazard")).to_have_count(1)
        [mark] = logbook.marks()
        assert mark["latitude_deg"] == pytest.approx(60 - 0.25 / 60, abs=2e-4)
        assert mark["longitude_deg"] == pytest.approx(-180 + 0.5 / 60, abs=4e-4)

        press(page, "Edit")
        page.get_by_label("Name").fill("Good ground")
        press(page, "Mark")
        press(page, "Save")
        expect(page.locator(".chart-mark.mark")).to_have_text("Good ground")
        assert logbook.marks() == [mark | {"name": "Good ground", "kind": "mark"}]
        press(page, "Edit")
        press(page, "Delete")
        page.locator("dialog").get_by_role("button", name="Delete").click()
        expect(page.locator(".chart-mark")).to_have_count(0)
        assert logbook.marks() == []

        rows = page.locator(".chart-tows .row b")
        expect(rows).to_have_text(["Tow 2", "Tow 1"])
        press(page, "In view")
        expect(rows).to_have_text(["Tow 2"])
        page.mouse.click(*middle(track))
        page.get_by_role("link", name="Open the tow").click()
        expect(page.locator("[data-view=tow] .trail.ship")).to_have_count(1)


TYPED = {
    **dict.fromkeys(
        (
            "60 12.3 N 3 59.4 W",
            "60°12,3′N 003°59,4′W",
            "n60 12.3, w3 59.4",
            "60-12.3N 003-59.4W",
            "6012.3,N,00359.4,W",
            "60°12'18\"N 3°59'24\"W",
            "Lat: 60°12'.3 N Long: 3°59'.4 V",
            "3 59.4 W 60 12.3 N",
            "60.205, -3.99",
            "60,205 −3,99",
        ),
        (60.205, -3.99),
    ),
    "0 30 S 179 30 E": (-0.5, 179.5),
    "60 12.3 3 59.4": "Give N or S",
    "60 12.3 N 3 59.4 N": "Give N or S",
    "60 12.3 N 3 59.4 O": "Give N or S",
    "60.12.30 N 3.59.40 W": "Write degrees",
    "60.5 12 N 3 W": "Write degrees",
    "-60 S 3 W": "Write degrees",
    "60 61 N 3 W": "Minutes",
    "91.0, 3.0": "A latitude",
}


def test_typed_positions_and_thousands_of_marks_from_a_plotter(visit, logbook):
    with ashore(logbook) as url:
        page = opened(visit, url, "phone")
        read = """async (texts) => {
            const { typedPlace } = await import("./chart/places.js");
            return texts.map((text) => {
                try { return typedPlace(text) } catch (error) { return error.message }
            });
        }"""
        for (text, wanted), got in zip(TYPED.items(), page.evaluate(read, [*TYPED]), strict=True):
            assert wanted in got if isinstance(wanted, str) else got == pytest.approx(wanted), text
        press(page, "Add mark")
        page.get_by_label("Position").fill("60 12.3 N 3 59.4 W")
        expect(page.locator(".mark-form")).to_contain_text("Read as 60°12.30′N 003°59.40′W")
        press(page, "Save")
        expect(page.locator(".told")).to_contain_text("60°12.30′N 003°59.40′W")

        points = (
            f'<wpt lat="{50 + n // 50 / 100}" lon="{(n % 50 - 25) / 100 % 360 - 180}">'
            f"<name>W{n}</name></wpt>"
            for n in range(2000)
        )
        data = f"<gpx>{''.join(points)}<rte/></gpx>".encode("utf-16")
        file = {"name": "marks.gpx", "mimeType": "text/plain", "buffer": data}
        page.get_by_label("GPX file").set_input_files(file)
        press(page, "All")
        expect(page.locator("#question")).to_contain_text("2,000 marks added2,000 of them will")
        press(page, "Close")
        expect(page.locator(".chart-marks")).to_contain_text("2,000 of 2,001 in view")
        expect(page.locator(".dots.hazard")).to_be_visible()
        page.get_by_label("Find a mark").fill("w1999")
        page.locator(".chart-marks .row button").click()
        expect(page.locator(".told")).to_contain_text("50°23.40′N 179°45.60′W")


def test_tiles_are_enlarged_in_their_place_and_dark_at_night(visit, logbook, tmp_path):
    def colour():
        page.wait_for_function(
            "() => document.querySelector('canvas') && "
            "!document.querySelector('canvas:not(.leaflet-tile-loaded)')"
        )
        picture = Image.open(io.BytesIO(page.locator(".chart-map").screenshot())).convert("RGB")
        return max(picture.getcolors(10**6))[1]

    # At level 8, 60°N 3°W is in column 125 and 74.3 rows from the north: a tile's northern half.
    tiles = {(8, 125, 255 - 74): png(north=(255, 255, 255), south=(0, 255, 0))}
    chart = mbtiles(tmp_path / "sea.mbtiles", tiles, attribution="&lt;i&gt;Survey")
    with ashore(logbook, chart) as url:
        page = opened(visit, f"{url}/1")
        expect(page.locator(".credit")).to_have_text("sea · <i>Survey")
        page.evaluate("document.documentElement.dataset.palette = 'day'")
        assert colour() == (255, 255, 255)
        page.evaluate("document.documentElement.dataset.palette = 'night'")
        assert max(colour()) < 30

        chart.write_bytes(b"damaged" * 100)
        page.reload()
        expect(page.locator(".notices")).to_contain_text("sea.mbtiles: not an MBTiles file")
        expect(page.locator(".trail.net")).to_have_count(1)

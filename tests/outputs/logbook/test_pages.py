"""The list, a tow and the comparison, in Chromium against the real servers."""

import contextlib
import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.outputs.bridge.boat import Boat
from tests.outputs.bridge.pages import MISFITS, SNAG, on_each_screen
from tests.support import wait_for
from tests.support.bridge import SCREENS, fed_page, snapshot, stop_clock
from tests.support.logbooks import made_up_tow, repeat_tows, write_logbook
from tests.support.trips import alarm, write_journal
from trawlmon.journal.book import open_book
from trawlmon.outputs.logbook import Logbook, open_logbook
from trawlmon.outputs.review.terms import Terms

TOKEN = "open-sesame"
MARKUP = "<img src=x onerror=alert(1)>"
NEW = f"40 m {MARKUP} doors-with-a-name-that-goes-on-and-on-and-on"
DAY_S = 86_400


@pytest.fixture(scope="module")
def ashore(tmp_path_factory):
    """Tows 1 and 2 are of one gear. Tow 3, a day later, drags a quarter less and lacks a spread."""
    folder = tmp_path_factory.mktemp("ashore")
    first = made_up_tow(1, 0, seconds=1200, gear="old", drag_trend_pct=-12.0)
    for each in first[:300]:
        each.values["door_spread_m"] = None
    second = made_up_tow(2, 2000, seconds=600, gear="old", knots=4)
    third = made_up_tow(3, DAY_S, gear=NEW, standard_n=45_000, alarms=[alarm(text=MARKUP)])
    for each in third:
        each.values.pop("door_spread_m", None)
    journal = write_logbook(folder / "journal.db", first + second + third)
    config = folder / "vessel.toml"
    config.write_text('[vessel]\nid = "test"\n[fuel]\nprice_per_litre = 2\ncurrency = "EUR"\n')
    command = [sys.executable, "-m", "trawlmon", "logbook", journal, "--config", config]
    command += ["--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(line.split()[1] for line in server.stdout if line.startswith("Logbook: "))
        finally:
            server.kill()


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def figure(within, name):
    return within.locator(f'[data-figure="{name}"]')


def fits(page, screens=SCREENS):
    """A name that the list cuts short is whole on the tow's page."""
    for screen in on_each_screen(page, screens):
        page.evaluate(
            "document.querySelectorAll('.list .gear, .track').forEach(e => e.hidden = true)"
        )
        assert not page.evaluate(MISFITS), screen
        assert page.evaluate(
            "(({scrollWidth: s, clientWidth: c}) => s <= c)(document.querySelector('main'))"
        )
    assert page.locator("main img[src=x]").count() == 0


def test_the_list_gives_the_figures_their_gaps_and_the_way_to_a_comparison(ashore, visit):
    page = visit(ashore)
    expect(page.locator("tbody th")).to_have_text(
        [re.compile(f"^{name}") for name in ("Trip 2", "Tow 3", "Trip 1", "Tow 2", "Tow 1")]
    )
    # Ten minutes at 4 kn and 180 L/h, with the doors 80 m apart.
    expect(page.locator('[data-tow="2"] .number')).to_have_text(
        [
            "10 min",
            "0.67 NM",
            "0.099 km²",
            "120 m",
            "4.0 kn",
            "6.12 t at 3.5 kn",
            "30 L",
            "60 EUR*",
            "—",
            "—",
        ]
    )
    expect(figure(page.locator(".trip").last, "fuel_m3")).to_have_text("90 L")
    expect(figure(page.locator('[data-tow="1"]'), "swept_area_m2")).to_contain_text("(75 %)")
    expect(page.locator('[data-tow="3"] .alarms')).to_have_text("Coming fast")
    figure(page.locator('[data-tow="3"]'), "swept_area_m2").get_by_text("—").click()
    expect(page.locator("#question")).to_contain_text("door spread")
    press(page, "Close")
    expect(page.locator("#alarms, #to-bridge").locator("visible=true")).to_have_count(0)
    fits(page, SCREENS | {"laptop": (1280, 720)})

    page.get_by_label("Gear").select_option("old")
    expect(page.locator("tr.tow")).to_have_count(2)
    press(page, "Compare tow 2")
    press(page, "Compare tow 1")
    page.locator(".tray a").click()
    expect(page.locator(".outcome h2")).to_have_text("Too close to call")

    page.get_by_role("link", name="Two gears").click()
    expect(page.locator(".outcome h2")).to_have_text(f"“{NEW}” drags less")
    # A quarter of 180 L/h, at 2 EUR a litre.
    expect(page.locator(".gaps .figure")).to_have_text(["−25%", "−45L/h", "−90EUR/h"])
    expect(page.locator(".curves canvas")).to_be_visible()
    page.evaluate("import('../preferences.js').then(({prefer}) => prefer('length', 'fm'))")
    expect(page.locator(".outcome p")).to_contain_text(NEW)
    fits(page)


def test_the_plots_zoom_together_by_mouse_and_by_touch(ashore, visit):
    page = visit(f"{ashore}#tow/1")
    caption, plots = page.locator(".traces .toolbar p"), page.locator(".plot:visible")
    expect(page.locator(".drift p")).to_contain_text(
        "Down 12 % during the tow. A fall may be damage"
    )
    expect(caption).to_contain_text("steps of 4 s")
    box = plots.first.locator(".u-over").bounding_box()

    def at(share):
        return {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}

    def in_view():
        found = re.findall(r"04:(\d\d):(\d\d)", caption.inner_text())
        return [60 * int(minutes) + int(seconds) for minutes, seconds in found]

    screen = page.context.new_cdp_session(page)

    def touch(*places):
        """Where the fingers land, and where they move to."""
        kinds = ["Start", *["Move"] * (len(places) - 1), "End"]
        for kind, shares in zip(kinds, [*places, ()], strict=True):
            points = [{"id": id, **at(share)} for id, share in enumerate(shares)]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    touch((0.4, 0.6), (0.3, 0.7))
    expect(caption).to_contain_text("steps of 2 s")
    assert in_view() == pytest.approx([300, 900], abs=5)
    touch([0.1], [0.3], [0.5])
    expect(caption).to_contain_text("every second")
    assert in_view() == pytest.approx([360, 600], abs=5)
    touch([0.25])
    expect(plots.first.locator("h2")).to_have_text(re.compile(r"04:0(6:5|7:0)\d"))

    press(page, "Whole tow")
    expect(caption).to_contain_text("steps of 4 s")
    page.mouse.move(**at(0.5))
    page.mouse.down()
    page.mouse.move(**at(0.75))
    page.mouse.up()
    expect(caption).to_contain_text("every second")
    assert in_view() == pytest.approx([600, 900], abs=3)
    page.mouse.move(**at(0.5))
    expect(plots.locator("h2")).to_have_text([re.compile(r"04:12:(2[7-9]|3[0-3])")] * plots.count())

    with page.expect_download() as saved:
        press(page, "GPX")
    assert saved.value.suggested_filename.endswith("tow-1.gpx")
    assert "<trkpt" in saved.value.path().read_text()


def test_what_is_typed_outlasts_a_refusal_and_a_reload(ashore, visit):
    page = visit(f"{ashore}#tow/3", "phone")
    news, weight = page.locator(".news"), page.get_by_label("Weight")
    page.get_by_label("Species", exact=True).fill(MARKUP)
    page.get_by_label("Note").fill("x" * 2001)
    for typed, refusal in [
        ("1,200", "Write 1200 or 1.2."),
        ("-3", "Write the weight in kilograms"),
        ("7,5", "up to 2000 characters"),
    ]:
        weight.fill(typed)
        press(page, "Save")
        expect(news).to_contain_text(refusal)
    page.reload()
    expect(news).to_have_text("Not saved yet")
    expect(weight).to_have_value("7,5")

    page.request.post(ashore.replace("/logbook/", "/api/logbook/tows/3"), data={"note": "Torn"})
    page.get_by_label("Note").fill("")
    press(page, "Add a species")
    page.keyboard.type("cod")
    weight.last.fill("1 492.5")
    weight.last.press("Enter")
    expect(news).to_have_text("Saved")
    expect(page.locator(".total")).to_have_text("1 500 kg · 0.010 L/kg")  # of 15 litres
    expect(page.get_by_label("Note")).to_have_value("Torn")
    expect(page.locator(".events p").first).to_contain_text(MARKUP)
    fits(page)


@contextlib.contextmanager
def aboard(path, snapshot_at=snapshot, **options):
    with (
        open_logbook(path, read_only=True, wait=True) as logbook,
        fed_page(snapshot_at, logbook=logbook, **options) as served,
    ):
        yield served.url


def test_a_long_logbook_is_paged_and_says_what_it_has_lost_or_cannot_change(tmp_path, visit):
    path = write_logbook(tmp_path / "journal.db", made_up_tow(1, 0, seconds=70))
    with aboard(repeat_tows(path, 45)) as url:
        page = visit(f"{url}logbook/", before=stop_clock)
        tows = page.locator("tr.tow th")
        for turn, first, count in ("Older", 25, 20), ("Older", 5, 5), ("Newer", 25, 20):
            page.get_by_role("link", name=turn).click()
            expect(tows.first).to_have_text(f"Tow {first}")
            expect(tows).to_have_count(count)
        expect(page.locator(".foot")).to_contain_text("price_per_litre")
        tows.first.click()
        expect(page.locator(".written")).to_contain_text("opened for reading only")
        expect(page.locator(".catch input:visible")).to_have_count(0)
        expect(page.locator(".files button")).to_have_text(["GPX"])
        expect(figure(page, "cost")).to_contain_text("Needs price_per_litre")
    page.clock.run_for(10_000)
    expect(page.locator("#notice")).to_contain_text("trawlmon does not answer")
    expect(page.locator("#alarms")).to_contain_text("No data")
    press(page, "GPX")
    expect(page.locator("#question h2")).to_have_text("Not downloaded")


def test_a_journal_that_is_still_being_read_is_not_called_empty(tmp_path, visit):
    path = write_journal(tmp_path / "journal.db", made_up_tow(1, 0))
    with (
        open_book(path, read_only=True) as (book, _),
        fed_page(snapshot, logbook=Logbook(book, Terms.of(None))) as served,
    ):
        page = visit(f"{served.url}logbook/")
        expect(page.locator("#notice")).to_contain_text("Reading the journal: 0 % done")
        expect(page.locator(".list")).to_have_text("No tows have been found yet.")


def test_an_alarm_is_seen_heard_and_acknowledged_in_an_empty_logbook(tmp_path, visit):
    old_snag = SNAG._replace(id="old_snag", level="warning", text='"Wreck 40 m" is 183 m ahead.')
    alarms, sent = [], []

    def before(page):
        page.add_init_script("""localStorage.trawlmon = '{"length": "fm"}';
            OscillatorNode.prototype.start = () => { window.beeped = true };
            OscillatorNode.prototype.stop = () => {}""")

    with aboard(
        write_logbook(tmp_path / "journal.db", []),
        lambda second: snapshot(second, alarms=tuple(alarms)),
        submit=lambda *change: sent.append(change),
    ) as url:
        page = visit(url, before=before)
        page.get_by_role("link", name="Logbook").click()
        page.get_by_text("No tows yet").click()
        alarms.append(old_snag)
        expect(page.locator("#alarms p")).to_have_text('"Wreck 40 m" is 100 fm ahead.')
        wait_for(lambda: page.evaluate("window.beeped"), "the sound")
        press(page, "Acknowledge")
        assert wait_for(lambda: sent, "the change") == [("acknowledge", "old_snag")]
        page.get_by_role("link", name="Bridge").click()
        expect(page.locator("#side")).to_have_attribute("data-level", "warning")


def test_a_catch_needs_the_token_and_is_there_after_a_restart(tmp_path, visit):
    (tmp_path / "token").write_text(TOKEN)
    with Boat(tmp_path, web={"token_file": "token"}) as boat:
        page = visit(f"{boat.url}logbook/")
        expect(page.locator("tr.tow")).to_contain_text("Under way")
        page.get_by_role("link", name="Tow 1").click()
        page.get_by_label("Species", exact=True).fill("cod")
        page.get_by_label("Weight").fill("450")
        page.get_by_label("Note").fill(MARKUP)
        press(page, "Save")
        press(page, "Cancel")
        expect(page.locator(".news")).to_have_text("Not saved. This change needs the token.")
        press(page, "Save")
        page.get_by_label("Token needed").fill(TOKEN)
        press(page, "Send")
        expect(page.locator(".news")).to_have_text("Saved")
        page.close()

        boat.daemon.stop()
        boat.daemon.start()
        page = visit(f"{boat.url}logbook/#tow/1")  # in a browser that has kept nothing
        expect(figure(page, "catch_kg")).to_contain_text("450 kg")
        expect(page.get_by_label("Species", exact=True)).to_have_value("cod")
        expect(page.get_by_label("Note")).to_have_value(MARKUP)

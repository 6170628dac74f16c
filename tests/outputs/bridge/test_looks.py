"""What the page makes of given snapshots, in Chromium."""

import math
import re

import pytest
from playwright.sync_api import expect

from tests.outputs.bridge.pages import MISFITS, SHIP, SNAG, WIND, live, on_each_screen
from tests.support.bridge import FAST, ON_BOTTOM, TOWING, doubting, fed_page, snapshot

VIEWS = ["tow", "advice", "history", "inputs", "settings"]
FALLBACK = "speed over ground stands in for the log"
SUSPECTS = {
    "warp_tension_port_n": "the port gauge reads 1.4 times the pull: drifted?",
    "speed_water_mps": "the log reads 0.7 times the speed: fouled?",
    "net_depth_sensor_m": "the net sensor reads 60 m too deep: stuck?",
    "warp_angle_sensor_deg": "the angle sensor reads 9° too steep: shifted?",
    **dict.fromkeys(
        ["thrust_n", "drag_thrust_n"], "the propeller gives 0.75 of its thrust: fouled?"
    ),
    **dict.fromkeys(
        ["warp_length_port_m", "warp_length_stbd_m", "warp_length_m"],
        "the counters jumped by 400 m: reset?",
    ),
}

SCENES = {
    "tow": snapshot,
    "trouble": lambda second: snapshot(
        second,
        values=TOWING | dict.fromkeys(["wind_true_speed_mps", "warp_length_stbd_m"]),
        why={
            "wind_true_speed_mps": "no apparent wind for 34 s",
            "warp_length_stbd_m": "no starboard warp length for 12 s",
            "warp_length_m": "1 counter of 2 stands for all the warps",
            "warp_tension_port_n": "the reading has not changed for 2 min",
            **dict.fromkeys(["net_depth_m", "drag_n", "speed_water_mps"], FALLBACK),
        },
        alarms=(WIND, SNAG),
        replay=True,
    ),
    "suspects": lambda second: doubting(
        SUSPECTS,
        second,
        values=TOWING | {"thrust_n": 1.5e5, "net_depth_sensor_m": 243.0},
        why=SUSPECTS | dict.fromkeys(["net_depth_m", "drag_n"], FALLBACK),
    ),
    "deep water, three warps": lambda second: snapshot(
        second,
        values={
            name: 8 * value if name[-2:] in ("_m", "_n") else value
            for name, value in TOWING.items()
        }
        | {"warp_tension_centre_n": 4e5, "warp_length_centre_m": 4800.0, "speed_water_mps": 6.0},
    ),
    "ground ahead": lambda second: snapshot(
        second,
        values=TOWING | {"time_to_ground_s": 100.0, "advice_haul_m": 120.0},
        alarms=(SNAG._replace(over=True),),
    ),
    "on the bottom": lambda second: snapshot(
        second, values=ON_BOTTOM | {"wing_spread_m": 24.0}, gear="rockhopper"
    ),
    "fast": lambda second: snapshot(
        second,
        values=ON_BOTTOM | FAST,
        lost={"fast_heel_deg": "the pull abeam would be more than she can right"},
        gear="rockhopper",
        alarms=(SNAG,),
    ),
    "little fitted": lambda second: snapshot(second, values={"speed_ground_mps": 4.0}),
}


@pytest.mark.parametrize("scene", SCENES)
def test_no_text_overlaps_or_is_cut_off(visit, scene):
    past = map(SCENES[scene], range(-60, 0))
    with fed_page(SCENES[scene], past=past, **SHIP) as served:
        page = live(visit, served, force="kN" if scene.startswith("deep") else "t")
        for screen in on_each_screen(page):
            for view in VIEWS if scene == "trouble" else VIEWS[:1]:
                page.evaluate(f"location.hash = '{view}'; dispatchEvent(new Event('redraw'))")
                misfits = page.evaluate(MISFITS)
                assert not misfits, f"{screen}, {view}: {misfits}"


@pytest.mark.parametrize(
    ("units", "shown"),
    [
        ({}, ["183m", "±10 m", "12.7t", "Port +0.5 t", "Stbd +2 m"]),
        ({"length": "fm", "force": "kN"}, ["100fm", "±5 fm", "125kN", "Port +5 kN", "Stbd +1 fm"]),
    ],
)
def test_units(visit, units, shown):
    with fed_page(snapshot) as served:
        page = live(visit, served, **units)
        parts = page.locator("#depth .figure, [data-band], #drag .figure, [data-difference]")
        for text in shown:
            expect(parts.filter(has_text=text)).to_have_count(1)
        expect(page.locator("#speed .fact").last).to_have_text("Current against0.2 kn")


def test_the_side_view_is_to_scale(visit):
    with fed_page(snapshot, **SHIP) as served:
        page = live(visit, served)
        seen = page.evaluate("""() => {
            const box = (name) => document.querySelector(`#side ${name}`).getBoundingClientRect();
            const down = (name) => box(name).y + box(name).height / 2 - box(".surface").y;
            const stretch = document.querySelector("#side .stretch")?.textContent.split("×")[1];
            return {layback: box(".warp").width * (stretch ?? 1), height: box(".net").height,
                    headrope: box(".net").y - box(".surface").y,
                    net: down(".door"), band: box(".band").height,
                    sensor: down("path.sensor"), target: down("line.target"),
                    seabed: box("polyline.seabed").bottom - box(".surface").y} }""")
    metres = {name: pixels * 570 / seen["layback"] for name, pixels in seen.items()}
    drawn = {"layback": 570, "net": 183, "band": 19.7, "sensor": 188, "target": 220, "seabed": 290}
    drawn |= {"headrope": 171, "height": 24}
    assert metres == pytest.approx(drawn, abs=0.5)


def test_a_trend_is_a_real_change_and_not_the_swell(visit):
    def moving(second):
        swell = 9000 * math.sin(second * 2 * math.pi / 8)
        changes = {"net_depth_m": 183 + second / 10, "drag_n": 124_500 + swell}
        changes["warp_tension_port_n"] = 68_600 + 5 * swell
        return snapshot(second, values=TOWING | changes)

    with fed_page(moving, past=map(moving, range(-90, 0))) as served:
        page = live(visit, served)
        expect(page.locator("#depth .trend")).to_have_text("sinking6.0 m/min")
        expect(page.locator("#drag .trend")).to_have_text("steady")
        expect(page.locator("#warps .trend").first).to_have_text("unsteady")


def test_a_suspect_is_struck_out_with_its_reason_until_it_is_believed_again(visit):
    markup = "<b>the gauge</b> & <img src=x>"
    suspects = SUSPECTS | {"warp_tension_port_n": markup, "door_depth_port_m": "a door is lost"}
    values = TOWING | {"net_depth_sensor_m": 243.0, "door_depth_port_m": None}
    with fed_page(lambda second: doubting(dict(suspects), second, values=values)) as served:
        page = live(visit, served)
        struck = [
            "243 m",
            "21.4°",
            "7.0",
            "Port +0.5 t",
            "600",
            "602",
            "Stbd +2 m",
            "12.8 t",
            "3.9",
        ]
        expect(page.locator("section.card s")).to_have_text(struck)
        expect(page.locator(".note.suspect")).to_have_text(
            [
                SUSPECTS["net_depth_sensor_m"],
                SUSPECTS["warp_angle_sensor_deg"],
                markup,
                SUSPECTS["warp_length_m"],  # and no word of using it
                SUSPECTS["drag_thrust_n"],
                SUSPECTS["speed_water_mps"],
            ]
        )
        expect(page.locator("#speed .trend")).to_have_text("suspect")
        expect(page.locator(".balance rect.port")).to_have_css("fill", "none")
        assert page.locator("#side path.sensor").count() == 0
        assert page.locator("#side .suspect-sensor").count() == 1
        depth_lines = page.locator(".plot").first.locator(".key")
        expect(depth_lines).to_have_text(["Seabed", "Target", "Net"])
        page.locator("#speed s").click()
        expect(page.locator("#question")).to_contain_text(SUSPECTS["speed_water_mps"])
        suspects.clear()
        expect(page.locator("#side path.sensor")).to_be_visible()
        assert page.locator(".suspect, .suspect-sensor").count() == 0


def test_an_estimate_names_its_witnesses_and_nothing_moves_as_they_change(visit):
    many = ["net sensor", "<i>port gauge</i>", "warp angle", "length by hand", "GNSS", "drag curve"]
    rests_on = {}
    places = "[...document.querySelectorAll('.card, .figure')].map(e => e.getBoundingClientRect())"
    with fed_page(lambda second: snapshot(second, rests_on=dict(rests_on))) as served:
        page = live(visit, served)

        def layouts():
            for _ in on_each_screen(page):
                yield page.evaluate(f"JSON.stringify({places})")

        expect(page.locator(".witnesses")).to_have_text(["", ""])
        before = list(layouts())
        rests_on.update(net_depth_m=many, drag_n=["gauges"])
        expect(page.locator(".witnesses")).to_have_text([f"From {', '.join(many)}", "From gauges"])
        assert list(layouts()) == before


def test_what_is_not_fitted_or_aboard_is_not_called_lost(visit):
    def steaming(second):
        return snapshot(second, values={}, lost={"net_depth_m": "gear aboard"}, phase="steaming")

    with fed_page(steaming) as served:
        page = live(visit, served)
        expect(page.locator("main .card:visible:not(.plot) h2")).to_have_text(
            ["Net depth", "Side view"]
        )
        expect(page.locator("#depth .note")).to_have_text("gear aboard")
        expect(page.locator("main")).not_to_contain_text("lost")


def test_a_replay_cannot_be_taken_for_live(visit):
    with fed_page(lambda second: snapshot(second, replay=True)) as served:
        page = live(visit, served)
        expect(page.get_by_text("a recording, not live")).to_be_visible()
        expect(page).to_have_title("REPLAY · test")


def test_a_server_with_only_an_old_snapshot_shows_no_figures(visit):
    with fed_page(lambda second: None if second else snapshot()) as served:
        page = visit(served.url)
        expect(page.get_by_text("trawlmon is sending no snapshots")).to_be_visible()
        page.reload()
        expect(page.locator("#depth .figure")).to_be_attached()
        assert page.locator("#depth .figure").inner_text() == "—"
        assert not re.search(
            r"\d", " ".join(page.locator("section.card:not(#side)").all_inner_texts())
        )
        expect(page.locator("#alarms .warning")).to_contain_text("No data")


def test_the_standard_drag_and_the_cost_of_fuel_are_shown_and_fit(visit):
    priced = TOWING | {"fuel_cost_per_s": 0.5185}  # 219.6 L/h at 8.50
    lost = {}
    fuel = {"price_per_litre": 8.5, "currency": "NOK"}
    with fed_page(lambda n: snapshot(n, values=priced, lost=dict(lost)), fuel=fuel) as served:
        page = live(visit, served)
        burn, standard = page.locator("#thrust .burn .fact"), page.locator("#drag .standard .fact")
        expect(burn).to_have_text(["Fuel, estimated220 L/h", "Cost1867 NOK/h"])
        expect(standard).to_have_text(["Gear at 3.5 kn10.3 t", "This tow+12 %"])
        for screen in on_each_screen(page):
            assert standard.last.is_visible()
            assert not page.evaluate(MISFITS), screen
        page.get_by_role("link", name="History").click()
        expect(page.locator(".plot").last).to_contain_text("This tow+12 %")
        expect(page.locator(".plot").last.locator("canvas")).to_be_visible()

        page.get_by_role("link", name="Tow").click()
        lost.update(dict.fromkeys(["drag_standard_n", "drag_trend_pct"], "she is turning"))
        expect(standard).to_have_text(["Gear at 3.5 kn—"])
        standard.click()
        expect(page.locator("#question")).to_contain_text("she is turning")

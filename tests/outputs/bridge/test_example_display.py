"""The example display, fed by the daemon through Mosquitto as the shipped files set it up."""

import json
import re

import jsonschema
import pytest
from playwright.sync_api import expect

from tests.outputs.bridge.boat import Boat
from tests.support import ROOT, wait_for
from tests.support.servers import Mosquitto

SHIPPED = ROOT / "config" / "mosquitto"


class ShipsBroker(Mosquitto):
    """The shipped files, with free ports for the usual ones and paths that exist here."""

    def command(self):
        command = super().command()
        self.websocket_port = self.reserve_port()
        path = self.folder / "mosquitto.conf"
        user = path.read_text().splitlines()[0]
        text = "".join((SHIPPED / name).read_text() for name in ("ship.conf", "websockets.conf"))
        text = text.replace("listener 1883", f"listener {self.port}")
        text = text.replace("listener 9001", f"listener {self.websocket_port}")
        path.write_text(f"{user}\n{text.replace('/etc/mosquitto/conf.d', str(SHIPPED))}")
        return command


def test_it_shows_live_values_cannot_set_any_and_blanks_when_they_stop(tmp_path, browser):
    with (
        ShipsBroker(tmp_path / "mosquitto") as broker,
        Boat(tmp_path, mqtt={"url": broker.url, "allow_set": True}) as boat,
        browser.new_page() as page,
    ):
        heard, vessel = broker.subscribe(), boat.snapshot()["vessel"]
        display = (ROOT / "config" / "display" / "index.html").as_uri()
        page.goto(f"{display}?vessel={vessel}&broker=ws://127.0.0.1:{broker.websocket_port}")
        depth = page.locator("#net_depth_m")
        expect(depth).to_have_text(re.compile(r"^\d+$"))
        assert int(depth.inner_text()) == pytest.approx(boat.ship.truth[-1]["net_depth_m"], rel=0.1)

        topic = f"trawlmon/{vessel}/set/target_depth_m"
        page.evaluate("topic => client.publishAsync(topic, '111', {qos: 1})", topic)
        broker.publish(topic, "222")
        wait_for(lambda: heard.last("value/target_depth_m") == "222.0", "the ship's own command")
        assert heard.texts("set/target_depth_m") == ["222"]

        schema = json.loads((ROOT / "docs" / "snapshot.schema.json").read_text())
        for snapshot in wait_for(heard.snapshots, "snapshots"):
            jsonschema.validate(snapshot, schema)

        boat.daemon.kill()
        expect(page.locator("#status")).to_have_text("No data")
        expect(depth).to_have_text("—")

"""From the wire to both outputs: blank fields, and then a gauge that falls silent."""

import socket

import pytest

from tests.support import free_port, wait_for
from tests.support.daemon import Daemon


def test_what_is_not_known_is_empty_on_mqtt_and_a_gap_in_influxdb(tmp_path, mosquitto, influxdb):
    display, port = mosquitto.subscribe(), free_port()
    sections = {
        "input": [{"name": "deck", "url": f"udp://127.0.0.1:{port}"}],
        "mqtt": {"url": mosquitto.url},
        "influxdb": influxdb.section,
    }
    with Daemon(tmp_path, **sections) as daemon, socket.socket(type=socket.SOCK_DGRAM) as wire:

        def send_until(topic, *lines):
            def shown():
                wire.sendto(b"\r\n".join([*lines, b""]), ("127.0.0.1", port))
                return display.last(f"value/{topic}")

            return float(wait_for(shown, topic))

        assert send_until("speed_ground_mps", b"$GPVTG,,T,,M,0,N,0,K,A*23") == 0
        assert not display.last("value/course_deg")
        lines = b"$GPVTG,45.5,T,,M,3.5,N,6.5,K,A*3C", b"$SCWTP,4.2,T*3F"
        assert send_until("warp_tension_port_n", *lines) == pytest.approx(4.2 * 9806.65, abs=1)
        wait_for(lambda: display.last("value/warp_tension_port_n") == "", "the value to go")
        lost = display.snapshots()[-1]
        daemon.stop()
    assert lost["why"]["warp_tension_port_n"]
    rows = influxdb.query("SELECT course_deg, warp_tension_port_n, tow FROM trawl")
    assert rows[0]["course_deg"] is None
    assert 45.5 in [row["course_deg"] for row in rows]
    assert any(row["warp_tension_port_n"] for row in rows)
    assert rows[-1]["warp_tension_port_n"] is None

import contextlib
import os
import pty
import signal
import subprocess
import sys

import pytest

from tests.support import trawlmon, wait_for
from tests.support.links import alarm, snapshot

STEERING = "\x1b]0;title\x07\x9b2J\u202e"


@pytest.mark.parametrize("terminal", [True, False])
def test_it_follows_a_daemon_through_an_outage(mosquitto, terminal):
    ours, theirs = pty.openpty() if terminal else os.pipe()
    os.set_blocking(ours, False)
    output = bytearray()

    def shows(words):
        with contextlib.suppress(BlockingIOError):
            output.extend(os.read(ours, 1 << 16))
        return words.encode() in output

    def shows_a_snapshot(drag_t):
        each = snapshot(alarms=[alarm(text=f"Snag{STEERING}!")], drag_n=drag_t * 9806.65)
        mosquitto.publish("trawlmon/test/state", each.to_json())
        return shows(f"{drag_t}.00 t")

    command = [sys.executable, "-m", "trawlmon", "watch", "--url", mosquitto.url]
    command += [] if terminal else ["--only", "DRAG"]
    options = {"stdout": theirs, "stderr": subprocess.PIPE, "env": {**os.environ, "TERM": "xterm"}}
    with subprocess.Popen(command, **options) as watch:
        try:
            wait_for(lambda: shows_a_snapshot(11), "a snapshot", 60)
            wait_for(lambda: shows("snapshots have stopped"), "the warning")
            mosquitto.stop()
            wait_for(lambda: shows("connection refused"), "the broker's absence")
            mosquitto.start()
            wait_for(lambda: shows_a_snapshot(12), "a snapshot again")
        finally:
            watch.send_signal(signal.SIGTERM)
        assert (watch.wait(30), watch.stderr.read()) == (0, b"")
    if terminal:
        wait_for(lambda: shows("\x1b[?25h\x1b[?1049l"), "the screen to be given back")
    text = output.decode()
    assert ("\x1b" in text) == terminal
    assert "WARNING: Snag ]0;title  2J !" in text
    os.close(ours)
    os.close(theirs)


def test_wrong_calls(tmp_path):
    (tmp_path / "vessel.toml").write_text('[vessel]\nid = "test"\n')
    assert "[mqtt]" in trawlmon("watch", "--config", tmp_path / "vessel.toml", status=2).stderr
    assert "--url: expected mqtt://" in trawlmon("watch", "--url", "bridge", status=2).stderr
    assert "did you mean wind" in trawlmon("watch", "--only", "wnid", status=2).stderr
    assert "--vessel: expected" in trawlmon("watch", "--vessel", "a/#", status=2).stderr

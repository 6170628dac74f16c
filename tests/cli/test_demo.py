import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
import urllib.request

import psutil
import pytest

from tests.support import trawlmon, wait_for

FREE_PORTS = ("--web-port", "0", "--mqtt-port", "0")
FIGURES = re.compile(r"towing.*Drag (\d\.\d\d) t.*Net depth (1\d\d\.\d) m")


@contextlib.contextmanager
def demo(folder, *args, **environment):
    """The running demo, with `folder` as its working and its temporary folder."""
    process = subprocess.Popen(
        [sys.executable, "-m", "trawlmon", "demo", *map(str, args)],
        cwd=folder,
        env={**os.environ, "TMPDIR": str(folder), **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


def figures(process):
    return (found.groups() for line in process.stdout if (found := FIGURES.search(line)))


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_it_shows_a_live_tow_and_opens_its_page_although_the_ports_are_busy(tmp_path):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}\n')
    browser.chmod(0o755)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = taken.getsockname()[1]
        ports = ("--web-port", busy, "--mqtt-port", busy)
        with demo(tmp_path, *ports, DISPLAY=":9", BROWSER=str(browser)) as process:
            shown = figures(process)
            first = next(shown)
            assert any(later != first for later in shown)
            page = wait_for(lambda: opened.exists() and opened.read_text().strip(), "the browser")
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(page, timeout=60) as reply:
                assert b"<html" in reply.read()

            def logbook(path):
                with direct.open(f"{page}api/logbook{path}", timeout=60) as reply:
                    return json.load(reply)

            wait_for(lambda: len(logbook("/tows")["tows"]) == 4, "the live tow")
            live, *past = logbook("/tows")["tows"]
            assert (live["tow"], live["ended"], logbook("")["read_only"]) == (4, False, "")
            assert all(tow["cost"] and tow["catch_kg"] for tow in past)
            assert [mark["kind"] for mark in logbook("/tows/3")["marks"]] == ["snag"]
            # The simulator's new doors drag 5.2 t, and its old ones 6.2 t.
            compared = logbook("/compare?gears=old+doors&gears=new+doors")
            assert compared["difference"]["drag_pct"][1] == pytest.approx(-16, abs=3)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_process_and_no_file(tmp_path, number):
    with demo(tmp_path, "--scenario", "steady", "--no-browser", *FREE_PORTS) as process:
        next(figures(process))
        children = psutil.Process(process.pid).children()
        assert list(tmp_path.glob("*/journal.db"))
        process.send_signal(number)
        _, complaints = process.communicate(timeout=60)
    assert (process.returncode, complaints) == (-9 if number == signal.SIGKILL else 0, "")
    wait_for(lambda: all(map(is_gone, children)), "the simulator and the sweeper to end")
    assert not list(tmp_path.iterdir())


def test_it_stops_by_itself():
    done = trawlmon("demo", "--seconds", 2, "--scenario", "turn", "--no-browser", *FREE_PORTS)
    assert "Bridge page: http://127.0.0.1:" in done.stdout


def test_an_unknown_scenario_is_the_user_s_to_mend():
    done = trawlmon("demo", "--scenario", "stedy", *FREE_PORTS, status=2)
    assert done.stderr == "trawlmon: scenario 'stedy' is unknown; did you mean steady?\n"

import contextlib
import json
import signal
import socket
import subprocess
import sys
import urllib.error
import urllib.request

import pytest

from tests.support import REFERENCE, free_port, trawlmon
from tests.support.logbooks import made_up_tow, write_logbook
from trawlmon.cli import main
from trawlmon.outputs.logbook import open_logbook

EXAMPLE = (REFERENCE / "example" / "tow.log", "--config", REFERENCE / "example" / "vessel.toml")
CATCH = [{"species": "cod", "mass_kg": 450}]


@pytest.fixture
def journal(tmp_path):
    return write_logbook(tmp_path / "journal.db", made_up_tow(1, 0, seconds=70))


@contextlib.contextmanager
def ashore(*args):
    """Gives a function that asks the running command, and what it printed."""
    command = [sys.executable, "-m", "trawlmon", "logbook", "--no-browser", *map(str, args)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            said = ""
            while not (line := process.stdout.readline()).startswith("Logbook: "):
                assert line, process.stderr.read()
                said += line
            api = line.split()[1].replace("/logbook/", "/api/logbook")

            def ask(path, sent=None, **headers):
                headers["Content-Type"] = "application/json"
                request = urllib.request.Request(
                    api + path, sent and json.dumps(sent).encode(), headers
                )
                direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
                with direct.open(request, timeout=60) as reply:
                    return json.load(reply)

            yield ask, said
            process.send_signal(signal.SIGINT)
            assert (process.wait(60), process.stderr.read()) == (0, "")
        finally:
            process.kill()


def test_a_catch_entered_ashore_needs_the_token_and_stays_in_the_journal(journal, tmp_path):
    (token := tmp_path / "token").write_text("open-sesame\n")
    vessel = tmp_path / "vessel.toml"
    vessel.write_text(
        f'[vessel]\nid = "test"\n[journal]\npath = "{journal}"\n'
        '[fuel]\nprice_per_litre = 0.8\ncurrency = "EUR"\n'
    )
    listen = f"127.0.0.1:{free_port()}"
    with ashore("--config", vessel, "--token-file", token, "--listen", listen) as (ask, _):
        assert ask("")["price_per_litre"] == 0.8
        with pytest.raises(urllib.error.HTTPError, match="401"):
            ask("/tows/1", {"catch": CATCH})
        ask("/tows/1", {"catch": CATCH}, Authorization="Bearer open-sesame")
    with open_logbook(journal, read_only=True) as logbook:
        assert logbook.tow(1)["catch"] == CATCH


def test_two_at_once_find_a_port_each_and_read_only_leaves_the_file_as_it_was(journal):
    before = journal.read_bytes()
    with (
        ashore(journal, "--read-only") as (ask, said),
        ashore(journal, "--read-only") as (other, _),
    ):
        assert "Nothing can be changed" in said
        assert [len(each("/tows")["tows"]) for each in (ask, other)] == [1, 1]
        with pytest.raises(urllib.error.HTTPError, match="400"):
            ask("/tows/1", {"catch": CATCH})
    assert journal.read_bytes() == before


def test_a_log_is_put_through_the_monitor_and_can_only_be_read():
    with ashore(*EXAMPLE) as (ask, said):
        (tow,) = ask("/tows")["tows"]
        assert ask("/tows/1")["has_seconds"]
    (listed,) = json.loads(trawlmon("tows", *EXAMPLE, "--format", "json").stdout)
    assert tow.items() <= listed.items()
    assert "Nothing can be changed" in said


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "name a journal"),
        ("missing.db", "missing.db: cannot read the journal: no such file"),
        ("text", "text: not a journal"),
        ("journal.db --listen 0.0.0.0:8081", "--token-file: missing; other computers can reach"),
        ("journal.db --listen 8081", "--listen: expected an IP address and a port"),
        ("journal.db --listen {busy}", "--listen: cannot use {busy}: address already in use"),
        ("journal.db --token-file text", "--token-file: text: expected one line"),
        ("journal.db --host-name a:1", "--host-name: expected names with no port"),
        ("journal.db --chart text", "text"),
    ],
)
def test_a_wrong_call_names_its_cause(journal, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(journal.parent)
    journal.with_name("text").write_text("some words\n")
    with socket.create_server(("127.0.0.1", 0)) as other:
        busy = f"127.0.0.1:{other.getsockname()[1]}"
        assert main(["logbook", "--no-browser", *arguments.format(busy=busy).split()]) == 2
    assert words.format(busy=busy) in capsys.readouterr().err
    assert not journal.with_name("missing.db").exists()

import json

from tests.support import sentence, trawlmon

LOG = (
    "\n$HEHDT,42.5,T*1C\r\n$SDDPT,,4.5*78\n$HEHDT,4\n2026-03-01T04:00:00Z $SCWLP,612.0,M,0.0,M*5E\n"
)


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_readings_carry_their_line_numbers_and_rejects_their_reasons():
    done = trawlmon("decode", "-", input=LOG)
    assert records(done) == [
        {"line": 2, "quantity": "heading_deg", "value": 42.5},
        {"line": 5, "quantity": "warp_length_port_m", "value": 612.0},
    ]
    assert done.stderr == "lines: 3 used, 0 ignored, 1 rejected\n  1 checksum missing\n"


def test_all_shows_what_is_lost():
    lost = records(trawlmon("decode", "-", "--all", input=LOG))[1]
    assert (lost["value"], lost["source"], lost["why"]) == (None, "log:SDDPT", "no bottom")


def test_a_config_gives_each_log_its_inputs_settings(tmp_path):
    text = '[vessel]\nid = "a"\n'
    for name, offset in (("mast", 5), ("aft", -5)):
        text += f'[[input]]\nname = "{name}"\nurl = "serial:///x"\nvane_offset_deg = {offset}\n'
        (tmp_path / f"{name}.log").write_text(sentence("WIMWV,30.0,R,,N,A"))
    (tmp_path / "v.toml").write_text(text)
    done = trawlmon("decode", "mast.log", "aft.log", "--config", "v.toml", cwd=tmp_path)
    assert [(r["log"], r["value"]) for r in records(done)] == [("mast.log", 35), ("aft.log", 25)]


def test_a_missing_log_is_a_users_mistake(tmp_path):
    assert "no.log: cannot read it" in trawlmon("decode", tmp_path / "no.log", status=2).stderr

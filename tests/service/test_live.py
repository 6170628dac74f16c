import pytest

from tests.support import config, sentence
from trawlmon.errors import UserError
from trawlmon.inputs import Decoders
from trawlmon.journal import codec
from trawlmon.quantities import Command
from trawlmon.service.live import LiveMonitor
from trawlmon.service.pipeline import Pipeline

VESSEL = config(gear={"warp_diameter_mm": 20, "end_weight_in_water_kg": 800})
LINES = [
    sentence("VWVHW,,T,,M,4.00,N,7.41,K").encode(),
    sentence("WIXDR,D,400.0,M,WARP_PORT,D,400.0,M,WARP_STBD").encode(),
]


def tow(monitor, ticks=5):
    for n in range(ticks):
        for line in LINES:
            monitor.hear(n + 1 / 3, "log", line)
        yield monitor.tick(n + 0.9999123, 10**9 + n)


def test_the_state_is_saved_after_a_command_each_minute_and_at_the_end():
    monitor, saved = LiveMonitor(config(), None, None, 0), []
    for n in range(100):
        if n == 10:
            monitor.command(n, "target_depth_m", "100")
        if n == 20:
            with pytest.raises(UserError):
                monitor.command(n, "target_depth_m", "deep")
        second = monitor.tick(n, n, last=n == 99)
        assert any(isinstance(each, Command) for each in second.events) == (n == 10)
        saved += [n] if second.state else []
    assert saved == [0, 10, 70, 99]


def test_a_calibrated_run_replays_the_same_without_its_calibration():
    knowledge = Pipeline(VESSEL).monitor.knowledge
    belief = knowledge.gear.belief
    belief.mean[0], belief.lessons = belief.mean[0] + 0.2, 5
    seconds = list(tow(LiveMonitor(VESSEL, knowledge.saved(), None, 0)))
    stored = [codec.encode_events(each.events) for each in seconds]
    events = [event for data in stored for event in codec.decode_events(data)]
    replayed = list(filter(None, map(Pipeline(VESSEL).feed, events)))
    assert replayed == [each.snapshot for each in seconds]
    *_, plain = tow(LiveMonitor(VESSEL, None, None, 0))
    assert replayed[-1].values["net_depth_m"] != plain.snapshot.values["net_depth_m"]


def test_a_state_that_does_not_fit_keeps_the_counts_and_stops_nothing():
    state = {"seq": 50, "tow": 7, "learnt": {"format": 99}, "alarms": [{}]}
    snapshot = LiveMonitor(VESSEL, None, state, 0).tick(1, 1).snapshot
    assert (snapshot.seq, snapshot.tow) == (51, 7)


def test_a_line_that_breaks_a_decoder_is_dropped_and_logged_once(monkeypatch, caplog):
    decode = Decoders.decode
    monkeypatch.setattr(
        Decoders,
        "decode",
        lambda self, heard: decode(self, heard) if b"VHW" in heard.line else 1 / 0,
    )
    *_, last = tow(LiveMonitor(VESSEL, None, None, 0))
    assert last.snapshot.values["speed_water_mps"] == pytest.approx(2.058, abs=0.001)
    assert caplog.text.count("dropping lines") == 1

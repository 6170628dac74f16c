"""Plays a scenario to a running daemon, and judges what the daemon publishes."""

import sys

from trawlsim.bench.judge import Judge
from trawlsim.bench.listener import Listener
from trawlsim.playing import play
from trawlsim.ports import Wiring
from trawlsim.simulation import simulate

__all__ = ["Judge", "Listener", "bench"]

PROGRESS_S = 30
PATIENCE_S = 30


def bench(judge: Judge, wiring: Wiring, listener: Listener) -> bool:
    """Print the verdict. True if it is a pass."""
    scenario = judge.scenario
    with listener, wiring:
        print(f"playing for {scenario.duration_s} s; judging {listener.topic}", file=sys.stderr)
        for count, second in enumerate(play(simulate(scenario), wiring, speed=1), 1):
            judge.compare(second.truth, listener.live_snapshot())
            if count >= min(PATIENCE_S, scenario.duration_s) and not listener.has_heard:
                print(f"FAIL: no snapshot on {listener.topic}; check the daemon and its vessel id")
                return False
            if count % PROGRESS_S == 0:
                print(f"{count} s of {scenario.duration_s}", file=sys.stderr)
    print(judge.report())
    return not judge.failures()

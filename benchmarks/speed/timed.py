"""Runs `trawlmon`, and times every tick, where health gives only the worst of ten.

`work_s` leaves out the journal's thread. `out_s` runs from when the tick was due until its snapshot
had been recorded and handed to the displays.

python -m benchmarks.speed.timed FILE python -m trawlmon run ...
"""

import json
import sys
from collections import deque
from pathlib import Path

from trawlmon import cli
from trawlmon.service import daemon, health
from trawlmon.service.clock import steady_time

work_s, out_s = [], []
make_meter = health.TickMeter.__init__
tick = daemon._Daemon.tick


class Kept(deque):
    def append(self, seconds):
        work_s.append(seconds)
        super().append(seconds)


def make_keeping_meter(meter):
    make_meter(meter)
    meter.work_s = Kept(meter.work_s, meter.work_s.maxlen)


async def timed_tick(self, **options):
    due_s = self._due_s
    utc_s = await tick(self, **options)
    out_s.append(steady_time() - due_s)
    return utc_s


health.TickMeter.__init__ = make_keeping_meter
daemon._Daemon.tick = timed_tick
status = cli.main(sys.argv[sys.argv.index("trawlmon") + 1 :])
Path(sys.argv[1]).write_text(json.dumps({"work_s": work_s, "out_s": out_s}))
sys.exit(status)

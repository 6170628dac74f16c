"""Runs `trawlmon`, and keeps the work of every tick, where health gives only the worst of ten.

python -m benchmarks.speed.timed FILE python -m trawlmon run ...
"""

import json
import sys
from collections import deque
from pathlib import Path

from trawlmon import cli
from trawlmon.service import health

work_s = []
make_meter = health.TickMeter.__init__


class Kept(deque):
    def append(self, seconds):
        work_s.append(seconds)
        super().append(seconds)


def make_keeping_meter(meter):
    make_meter(meter)
    meter.work_s = Kept(meter.work_s, meter.work_s.maxlen)


health.TickMeter.__init__ = make_keeping_meter
status = cli.main(sys.argv[sys.argv.index("trawlmon") + 1 :])
Path(sys.argv[1]).write_text(json.dumps(work_s))
sys.exit(status)

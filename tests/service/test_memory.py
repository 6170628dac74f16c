"""What keeps the daemon small. The benchmarks measure how small."""

import subprocess
import sys

from tests.support import ROOT

FIVE_MINUTES = """
import sys, trawlsim
from tests.support import config
from trawlmon.service.live import LiveMonitor

scenario = trawlsim.load("steady").changed({"duration_s": 320, "inclinometer.rate_hz": 2})
monitor, loaded = LiveMonitor(config(**trawlsim.vessel_config(scenario)), None, None, 0.0), None
for second in list(trawlsim.simulate(scenario)):
    for time_s, port, line in second.lines:
        monitor.hear(time_s, port, line)
    snapshot = monitor.tick(second.utc_s, second.utc_s).snapshot
    loaded = loaded or set(sys.modules)
print(sorted(set(sys.modules) - loaded), "watched" in snapshot.why.get("roll_period_s", ""))
"""


def test_no_tick_loads_a_library_not_even_when_the_roll_is_first_measured():
    printed = subprocess.check_output([sys.executable, "-c", FIVE_MINUTES], cwd=ROOT, text=True)
    assert printed == "[] False\n"

"""What keeps the daemon small. The benchmarks measure how small."""

import re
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


A_THREAD_AND_A_BUFFER = """
import ctypes, sys, threading
from trawlmon.service.tuning import tune_process

if sys.argv[1] == "tuned":
    tune_process()
thread = threading.Thread(target=bytearray, args=[1000])
thread.start()
thread.join()
for _ in range(2):
    bytearray(10_000_000)
ctypes.CDLL(None).malloc_stats()
"""


def test_threads_share_one_heap_and_a_large_buffer_is_given_back():
    def heaps_mb(how):
        command = [sys.executable, "-c", A_THREAD_AND_A_BUFFER, how]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        return [int(size) / 1e6 for size in re.findall(r"Arena \d+:\nsystem bytes += +(\d+)", said)]

    tuned, untuned = heaps_mb("tuned"), heaps_mb("untuned")
    assert (len(tuned), len(untuned)) == (1, 2)
    assert sum(tuned) < 10 < sum(untuned)

"""`trawlmon replay` beside pynmea2, and on ten times the log."""

import os
import subprocess
import sys
import time

import trawlsim
from benchmarks.speed.rig import Row, at_rate, every_estimate, peak_mib
from trawlsim.playing import write_line
from trawlsim.toml_text import toml_text

SAME_MEMORY = 1.05


def measure(folder, _):
    tow = at_rate(trawlsim.load("tow"))
    (folder / "vessel.toml").write_text(toml_text(every_estimate(tow)))
    lengths_s = {"start": 5, "one": int(tow.duration_s), "ten": 10 * int(tow.duration_s)}
    tows = tow.changed({"repeat_s": tow.duration_s, "duration_s": lengths_s["ten"]})
    logs = {name: (folder / name).open("wb") for name in lengths_s}
    for count, second in enumerate(trawlsim.simulate(tows)):
        for name, log in logs.items():
            for line in second.lines if count < lengths_s[name] else ():
                write_line(log, line)
    for log in logs.values():
        log.close()

    commands = {
        "ours": ["trawlmon", "replay", "--config", folder / "vessel.toml"],
        "peer": ["benchmarks.speed.pynmea2_peer"],
    }
    # The least of several runs, taken in turn, so that a busy moment spoils neither side.
    runs = {(who, name): [] for who in commands for name in ("start", "one")}
    for _ in range(5):
        for (who, name), results in runs.items():
            results.append(cost([*commands[who], folder / name]))
    runs["ours", "ten"] = [cost([*commands["ours"], folder / "ten"]) for _ in range(2)]

    def cpu_s(who, name):
        return min(runs[who, name])[0] - min(runs[who, "start"])[0]

    ours_s, peer_s, ten_s = cpu_s("ours", "one"), cpu_s("peer", "one"), cpu_s("ours", "ten")
    rate = (folder / "one").read_bytes().count(b"\n") / lengths_s["one"]
    yield Row(
        f"replay CPU, {lengths_s['one']} s of log at {rate:.0f} lines a second, start-up left out",
        f"{ours_s:.2f} s, {ours_s / peer_s:.2f} times pynmea2's {peer_s:.2f} s",
        "at most twice",
        ours_s <= 2 * peer_s,
    )
    one_mib, ten_mib = (min(mib for _, mib in runs["ours", name]) for name in ("one", "ten"))
    yield Row(
        "ten times the log",
        f"{ten_s / ours_s:.1f} times the CPU; {ten_mib:.1f} MiB against {one_mib:.1f}",
        "at most 11 times, and the same memory within 5 %",
        ten_s <= 11 * ours_s and ten_mib <= SAME_MEMORY * one_mib,
    )


def cost(module_and_arguments):
    """CPU seconds and peak MiB of one process."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", *module_and_arguments], **quiet) as process:
        memory_mib = 0.0
        # wait4's own figure for memory includes that of this process, from before the exec.
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            time.sleep(0.05)
            memory_mib = max(memory_mib, peak_mib(process.pid))
        assert ended[1] == 0, process.stderr.read().decode()
    return ended[2].ru_utime + ended[2].ru_stime, memory_mib

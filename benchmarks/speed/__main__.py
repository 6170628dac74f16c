import argparse
import os
import platform
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import speed
from benchmarks.speed import daemon, replay, signalk
from benchmarks.speed.rig import keep_bytecode
from tests.support.servers import program

PARTS = {
    "replay": replay.measure,
    "live": daemon.live,
    "flood": daemon.flood,
    "backlog": daemon.backlog,
}


def main():
    parser = argparse.ArgumentParser(
        description=speed.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", default=",".join(PARTS), help="parts to run")
    parser.add_argument("--seconds", type=int, default=300, help="length of the live part")
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    parts = args.only.split(",")
    if not set(parts) <= set(PARTS):
        parser.error(f"--only takes {', '.join(PARTS)}")
    if args.isolated:
        subprocess.run([program("ip"), "link", "set", "lo", "up"], check=True)
    elif "live" in parts and signalk.install():
        status = signalk.run_isolated("benchmarks.speed")
        if status is not None:
            return status

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"load {os.getloadavg()[0]:.1f}; network: {[name for _, name in socket.if_nameindex()]}")
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        keep_bytecode(f"{scratch}/bytecode")
        for part in parts:
            folder = Path(tempfile.mkdtemp(dir=scratch))
            for row in PARTS[part](folder, args.seconds):
                print(row, flush=True)
                met.append(row.met)
    print(f"{met.count(True)} met, {met.count(False)} missed, {met.count(None)} not run")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Fuzz framing, the decoders and log reading: python -m benchmarks.fuzz [--minutes 10]

Each round has its own seed, so `--seed N --minutes 0` repeats one that failed.
"""

import argparse
import itertools
import random
import time
import traceback

from tests.support.fuzzing import check_stream, damaged_stream


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0, help="of the first round")
    args = parser.parse_args()
    until_s = time.monotonic() + 60 * args.minutes
    lines, slowest_s, faults = 0, 0.0, set()
    for seed in itertools.count(args.seed):
        source, started_s = random.Random(seed), time.process_time()
        try:
            lines += check_stream(source, damaged_stream(source))
        except Exception as error:
            place = tuple(traceback.extract_tb(error.__traceback__)[-1][:2])
            if place not in faults:
                faults.add(place)
                print(f"seed {seed}: {traceback.format_exc()}", flush=True)
        if seed > args.seed + 10:  # the first rounds pay for imports
            slowest_s = max(slowest_s, time.process_time() - started_s)
        if time.monotonic() > until_s:
            break
    print(
        f"{seed - args.seed + 1} rounds, {lines} lines, {time.process_time():.0f} s of CPU, "
        f"slowest round {1000 * slowest_s:.0f} ms, {len(faults)} faults"
    )
    return 1 if faults else 0


if __name__ == "__main__":
    raise SystemExit(main())

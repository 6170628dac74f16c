"""Speed, memory and size, each beside its aim, with the peers in the same run.

    python -m benchmarks.speed [--only replay,live,flood,backlog] [--seconds 300]

All data is simulated. Run it on a quiet machine; it takes about a quarter of an hour. The first run
installs signalk-server with npm, into ~/.cache/trawlmon/.
"""

"""Words for what a config allows, for `init`, `check` and `doctor`."""

from collections import defaultdict

from trawlmon.config import Config
from trawlmon.monitor.unlocks import missing
from trawlmon.quantities import QUANTITIES


def estimates(config: Config, heard: set[str] | None) -> list[str]:
    """Lines that say which estimates are possible, and what would unlock each of the others."""
    by_need = defaultdict(list)
    for estimate, need in missing(config, heard).items():
        by_need[need].append(estimate)
    lines = [f"  yes  {name:22} {QUANTITIES[name].label}" for name in by_need.pop("", [])]
    return lines + [f"  no   {name:22} {need}" for need, names in by_need.items() for name in names]

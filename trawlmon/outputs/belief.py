"""What may go into a plot or a sum, where no mark can stand beside a suspect value."""

from collections.abc import Mapping

from trawlmon.quantities import Snapshot


def believed(snapshot: Snapshot) -> Mapping[str, float | None]:
    """The snapshot's values, with those of suspect instruments as not known."""
    if not snapshot.suspects:  # a trip has many snapshots, so the usual one is not copied
        return snapshot.values
    return snapshot.values | dict.fromkeys(snapshot.suspects)

import pytest

from trawlmon.outputs.logbook import downloads


@pytest.fixture(autouse=True)
def downloads_get_their_turn(request, monkeypatch):
    """At its own priority, a download would wait for all the tests that run beside it."""
    if "low_priority" not in request.node.name:
        monkeypatch.setattr(downloads, "NICENESS", 0)

from benchmarks.fleet import sail
from tests.support import wait_for
from tests.support.fleet import Link, Shore


def test_ships_reach_the_shore_through_links_that_drop(tmp_path):
    run = sail(tmp_path, ships=2, seconds=15, seed=1)
    assert run["drops"] >= 4
    assert run["due"]["point"] >= 8
    assert run["missing"] == []


def test_a_ship_writes_under_its_own_name_only_and_reads_nothing(tmp_path):
    with Shore(tmp_path, ["anna", "berit"]) as shore:
        office = shore.broker.subscribe(login=shore.OFFICE)
        berit = shore.broker.subscribe(login=("berit", "berit-password"))
        for vessel in ("berit", "anna"):
            shore.broker.publish(f"trawlmon/{vessel}/status", "x", True, ("anna", "anna-password"))
        wait_for(lambda: office.messages, "the message that is allowed")
        assert [message.topic for message in office.messages] == ["trawlmon/anna/status"]
        assert berit.messages == []


def test_the_shore_sees_a_link_go_and_gets_no_old_values_when_it_returns(tmp_path):
    with (
        Shore(tmp_path, ["anna"]) as shore,
        Link(shore.broker.port) as link,
        shore.ships_broker("anna", link) as aboard,
    ):
        office, display = shore.broker.subscribe(login=shore.OFFICE), aboard.subscribe()
        wait_for(lambda: office.last("link") == display.last("link") == "1", "the link")
        link.state = "down"
        wait_for(lambda: office.last("link") == display.last("link") == "0", "the link to go")
        aboard.publish("trawlmon/anna/value/drag_n", "1")
        aboard.publish("trawlmon/anna/alarms", "raised meanwhile", retain=True)
        aboard.publish("trawlmon/anna/tow", "ended meanwhile", retain=True)
        link.state = "up"
        wait_for(lambda: office.last("alarms") == "raised meanwhile", "the alarms")
        aboard.publish("trawlmon/anna/snag", "here")
        wait_for(lambda: office.last("tow") and office.last("snag"), "the tow and the snag")
        aboard.publish("trawlmon/anna/value/drag_n", "2")
        assert wait_for(lambda: office.texts("drag_n"), "a value") == ["2"]
        aboard.restart()
        assert "trawlmon/anna/alarms" not in aboard.retained()

"""The logbook in the running daemon."""

import json

from tests.support import sentence, wait_for
from tests.support.daemon import Daemon, Instrument
from tests.support.logbooks import made_up_tow
from tests.support.trips import alarm, write_journal
from trawlmon.journal import JournalReader
from trawlmon.outputs.logbook.opening import stored_logbook
from trawlmon.quantities import Command

NEAR_THE_SNAG = sentence("GPGLL,6001.000,N,00300.000,W,120000,A,A")


def test_it_summarises_an_old_journal_and_tells_the_monitor_of_the_snag_in_it(tmp_path):
    write_journal(tmp_path / "journal.db", made_up_tow(1, 0, seconds=70, alarms=[alarm()]))
    fuel = {"price_per_litre": 2, "currency": "kr"}
    with (
        Instrument(tmp_path, [NEAR_THE_SNAG]) as gnss,
        Daemon(tmp_path, input=[gnss.input], fuel=fuel) as daemon,
        JournalReader(daemon.journal) as journal,
    ):

        def told():
            orders = [e for e in journal.events() if isinstance(e, Command) and e.name == "hazards"]
            return orders and json.loads(orders[-1].text)

        assert [hazard[:3] for hazard in wait_for(told, "the snag")] == [
            [59.996, -3, "Snag, tow 1"]
        ]
        # The price has come with the journal: no config is given here.
        (tow,) = stored_logbook(journal, None).tows()
        assert (tow["cost"], tow["currency"]) == (7, "kr")

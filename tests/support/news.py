"""A logbook with news in it, and waiting for an output to send that."""

import contextlib
import dataclasses

from tests.support import config
from tests.support.logbooks import made_up_tow, write_logbook
from tests.support.trips import alarm
from trawlmon.outputs.influx.database import Database
from trawlmon.outputs.influx.summaries import point_of
from trawlmon.outputs.logbook import open_logbook

PRICED = config(fuel={"price_per_litre": 0.8, "currency": "EUR"})
COD = {"catch": [{"species": "cod", "mass_kg": 20}, {"species": "hake", "mass_kg": 10}]}
SNAG_AT = {"snag_latitude_deg": 60.25, "snag_longitude_deg": -3.5}


def two_tows():
    """Each burns 15 L in 300 s. The second comes fast."""
    return [*made_up_tow(1, 0), *made_up_tow(2, 1000, alarms=[alarm()], **SNAG_AT)]


@contextlib.contextmanager
def logbook_of(folder, snapshots, vessel="test"):
    snapshots = [dataclasses.replace(each, vessel=vessel) for each in snapshots]
    path = write_logbook(folder / f"{vessel}.db", snapshots, PRICED)
    with open_logbook(path, PRICED, wait=True) as logbook:
        yield logbook


def write_news(influxdb, logbook, vessel="test"):
    with contextlib.closing(Database(config(influxdb=influxdb.section).influxdb)) as database:
        database.write([point_of(each, vessel) for each in logbook.news("influxdb")])

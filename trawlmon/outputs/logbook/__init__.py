"""Tows, catches and marks, kept for years."""

from trawlmon.errors import NotFoundError
from trawlmon.outputs.logbook.book import Logbook, News
from trawlmon.outputs.logbook.keeper import Keeper, records_of
from trawlmon.outputs.logbook.opening import open_logbook
from trawlmon.outputs.review.terms import Terms

__all__ = ["Keeper", "Logbook", "News", "NotFoundError", "Terms", "open_logbook", "records_of"]

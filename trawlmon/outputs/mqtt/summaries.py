"""Tows and snags from the logbook, each sent until the broker has it."""

import asyncio
from typing import TYPE_CHECKING, NoReturn

import orjson

from trawlmon.outputs.mqtt.broker import Broker, RefusedError
from trawlmon.outputs.news import NewsCursor
from trawlmon.outputs.remote import Trouble

if TYPE_CHECKING:
    from trawlmon.outputs.logbook import News

LOOK_EVERY_S = 1.0
# An old journal gains its summaries all at once, and the link may be paid by the byte.
OLDEST_S = 7 * 86_400


class Summaries:
    def __init__(self, news: NewsCursor, name: str) -> None:
        self.trouble = Trouble(name, longest_pause_s=300)
        self.now_utc_s: int | None = None  # None in a replay, where nothing is too old
        self._news = news

    async def send(self, broker: Broker, root: str) -> NoReturn:
        """A topic that is refused waits by itself, and the live values go on."""
        while True:
            news = await asyncio.to_thread(self._news.read)
            try:
                for each in news:
                    if self.now_utc_s is None or self.now_utc_s - each.utc_s <= OLDEST_S:
                        await self._deliver(broker, root, each)
                    self._news.advance(each)
                    self.trouble.cleared()
            except RefusedError as error:
                await asyncio.sleep(self.trouble.failed(str(error)))
            if not news:
                await asyncio.sleep(LOOK_EVERY_S)

    async def _deliver(self, broker: Broker, root: str, news: "News") -> None:
        # A catch entered for an earlier tow leaves the latest retained. A retained snag could pass
        # for a new one.
        retain = bool(news.tow and await asyncio.to_thread(self._news.is_latest, news.tow))
        topic = f"{root}/{'tow' if news.tow else 'snag'}"
        await broker.deliver(topic, orjson.dumps(news.tow or news.snag).decode(), retain=retain)

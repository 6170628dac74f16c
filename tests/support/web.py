"""The shared web server with some routes, and a client of it."""

import asyncio
import contextlib

import aiohttp

from tests.support import free_port
from trawlmon.config.web import WebConfig
from trawlmon.outputs.web.address import listen, url_of
from trawlmon.outputs.web.guard import Guard
from trawlmon.outputs.web.server import serve


@contextlib.asynccontextmanager
async def serving(routes, **web):
    config = WebConfig(listen=f"127.0.0.1:{free_port()}", **web)
    with listen(config) as listener:
        task = asyncio.create_task(serve(listener, Guard(config), routes))
        try:
            async with aiohttp.ClientSession(url_of(config)) as client:
                yield client
        finally:
            task.cancel()
            await asyncio.wait([task])

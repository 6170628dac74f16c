"""Keeps whatever can block, or take long, off the loop that ticks."""

import asyncio
import threading
from collections import deque
from collections.abc import AsyncGenerator, Callable, Iterable, Iterator
from concurrent.futures import Future
from functools import partial
from typing import Any, ParamSpec, TypeVar

import orjson
from aiohttp import web

P = ParamSpec("P")
T = TypeVar("T")

IDLE_S = 60.0
PIECE_CHARACTERS = 32_000


class Worker:
    """One thread and a short queue, so that no crowd of requests can take the CPU or the memory."""

    def __init__(self, name: str, most_waiting: int = 16) -> None:
        self._name, self._most_waiting = name, most_waiting
        self._jobs: deque[tuple[Future[Any], Callable[[], Any]]] = deque()
        self._changed = threading.Condition()
        self._running = False

    async def call(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Refused at once if the queue is full. If cancelled before its turn, it is never run."""
        result: Future[T] = Future()
        with self._changed:
            self._jobs = deque(job for job in self._jobs if not job[0].cancelled())
            if len(self._jobs) >= self._most_waiting:
                raise busy("Too much is being asked at once. Try again in a moment.")
            if not self._running:
                # A daemon thread, since one that hangs on the disk must not keep the process alive.
                threading.Thread(target=self._work, name=self._name, daemon=True).start()
                self._running = True
            self._jobs.append((result, partial(function, *args, **kwargs)))
            self._changed.notify()
        return await asyncio.wrap_future(result)

    async def json(
        self, function: Callable[P, object], *args: P.args, **kwargs: P.kwargs
    ) -> web.Response:
        """The answer that holds what the function gives."""
        body = await self.call(lambda: orjson.dumps(function(*args, **kwargs)))
        return web.Response(body=body, content_type="application/json")

    async def pieces(self, texts: Iterable[str]) -> AsyncGenerator[bytes, None]:
        """Text as UTF-8, made no faster than it is taken, with turns for others in between."""
        remaining = iter(texts)
        while piece := await self.call(_next_piece, remaining):
            yield piece

    def _work(self) -> None:
        while self._do_next():
            pass

    def _do_next(self) -> bool:
        with self._changed:
            if not self._changed.wait_for(lambda: self._jobs, IDLE_S):
                self._running = False
                return False
            result, job = self._jobs.popleft()
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(job())
            except Exception as error:
                result.set_exception(error)
        return True


def busy(text: str) -> web.HTTPException:
    return web.HTTPServiceUnavailable(text=text, headers={"Retry-After": "2"})


def _next_piece(texts: Iterator[str]) -> bytes:
    piece = ""
    for text in texts:
        if len(piece := piece + text) >= PIECE_CHARACTERS:
            break
    return piece.encode(errors="replace")

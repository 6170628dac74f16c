"""Live values over MQTT: the newest snapshot only, and nothing that could pass for live later."""

import asyncio
import contextlib
import json
import logging
import time
from collections.abc import Callable
from typing import NoReturn

from trawlmon.config.outputs import MqttConfig
from trawlmon.errors import UserError
from trawlmon.files.text import read_secret
from trawlmon.outputs.mqtt.broker import Broker, BrokerError, Message, connect, speaks_mqtt5
from trawlmon.outputs.mqtt.summaries import Summaries
from trawlmon.outputs.news import NewsCursor
from trawlmon.outputs.remote import Trouble, plain, tls_context, together
from trawlmon.quantities import Alarm, Snapshot
from trawlmon.quantities.commands import require_setting
from trawlmon.quantities.health import Health

FRESH_S = 2.0  # a snapshot that could not be sent by then is not sent at all
GOODBYE_S = 2.0
MAX_COMMAND_BYTES = 200

log = logging.getLogger(__name__)


def topic_root(vessel_id: str, replay: bool = False) -> str:
    """A replay has topics of its own, so no display of live values ever receives it."""
    return f"trawlmon/{vessel_id}/replay" if replay else f"trawlmon/{vessel_id}"


class MqttOutput:
    """`submit(name, text)` applies an operator's command or raises UserError; None takes none."""

    def __init__(
        self,
        config: MqttConfig,
        vessel_id: str,
        submit: Callable[[str, str], None] | None = None,
        news: NewsCursor | None = None,
    ) -> None:
        # A mistake in these files should stop the start, not wait in the log.
        read_secret(config.password_file)
        tls_context(config)
        self._config, self._vessel_id, self._submit = config, vessel_id, submit
        self._trouble = Trouble(f"MQTT at {config.url}", longest_pause_s=4)
        self._summaries = Summaries(news or NewsCursor(None, ""), f"MQTT at {config.url}")
        self._root = ""
        self._news = asyncio.Event()
        self._snapshot: Snapshot | None = None
        self._snapshot_at_s = 0.0
        self._health: Health | None = None
        self._names: set[str] = set()
        self._last_refusal = ""

    @property
    def problem(self) -> str:
        return self._trouble.text or self._summaries.trouble.text

    def publish(self, snapshot: Snapshot) -> None:
        self._root = self._root or topic_root(self._vessel_id, snapshot.replay)
        self._snapshot, self._snapshot_at_s = snapshot, time.monotonic()
        self._summaries.now_utc_s = None if snapshot.replay else snapshot.utc_s
        self._news.set()

    def publish_health(self, health: Health) -> None:
        """It goes out with the next snapshot."""
        self._health = health

    async def run(self) -> NoReturn:
        """Connect at the first snapshot, and again after every failure, until cancelled."""
        await self._news.wait()
        while True:
            try:
                await self._session()
            except (BrokerError, UserError) as error:
                await asyncio.sleep(self._trouble.failed(str(error)))

    async def _session(self) -> None:
        # A connection has one will, so a second connection carries the one that withdraws the
        # retained alarms. Fixed ids make the broker drop a half-dead forerunner first: its will
        # would otherwise come later, and mark a running daemon offline.
        config, root = self._config, self._root
        mqtt5 = await speaks_mqtt5(config)
        name = root.replace("/", ":")
        status, alarms = (f"{root}/status", "offline"), (f"{root}/alarms", "")
        async with (
            connect(config, mqtt5=mqtt5, client_id=name, will=status) as main,
            connect(config, mqtt5=mqtt5, client_id=f"{name}:alarms", will=alarms) as spare,
        ):
            await main.subscribe(f"{root}/set/+")
            try:
                summaries = self._summaries.send(spare, root)
                await together(self._send(main), self._listen(main), spare.receive(), summaries)
            except asyncio.CancelledError:
                with contextlib.suppress(BrokerError, TimeoutError):
                    await asyncio.wait_for(self._say_goodbye(main, spare), GOODBYE_S)
                raise

    async def _send(self, broker: Broker) -> NoReturn:
        root = self._root
        alarms: tuple[Alarm, ...] | None = None
        while True:
            await self._news.wait()
            # Values written to a hung broker would reach the displays whenever it woke up.
            await broker.ping()
            self._news.clear()
            snapshot, health = self._snapshot, self._health
            if not snapshot or time.monotonic() - self._snapshot_at_s > FRESH_S:
                continue
            if snapshot.alarms != alarms:
                listed = json.dumps([alarm.to_dict() for alarm in snapshot.alarms])
                await broker.deliver(f"{root}/alarms", listed)
                if alarms is None:
                    await broker.deliver(f"{root}/status", "online")
                    self._trouble.cleared()
                alarms = snapshot.alarms
                if self._news.is_set():
                    continue  # a newer one came meanwhile
            broker.send([(f"{root}/state", snapshot.to_json()), *self._bare(snapshot.values)])
            if health:
                self._health = None
                broker.send([(f"{root}/health", json.dumps(health, separators=(",", ":")))])

    def _bare(self, values: dict[str, float | None]) -> list[tuple[str, str]]:
        """A message for each value: empty if it is null, or has left the snapshot."""
        gone = dict.fromkeys(self._names - values.keys())
        self._names = set(values)
        return [
            (f"{self._root}/value/{name}", "" if value is None else str(value))
            for name, value in (values | gone).items()
        ]

    async def _say_goodbye(self, main: Broker, spare: Broker) -> None:
        main.send(self._bare({}))
        await main.deliver(f"{self._root}/alarms", "")
        await main.deliver(f"{self._root}/status", "offline")
        await main.leave()
        await spare.leave()

    async def _listen(self, broker: Broker) -> NoReturn:
        while True:
            message = await broker.receive()
            name = message.topic.rpartition("/")[2]
            try:
                self._obey(name, message)
            except UserError as error:
                refusal = {"name": plain(name, 40), "reason": plain(str(error), 400)}
                broker.send([(f"{self._root}/refused", json.dumps(refusal))])
                line = "set/{name} refused: {reason}".format_map(refusal)
                if line != self._last_refusal:
                    self._last_refusal = line
                    log.warning("MQTT: %s", line)

    def _obey(self, name: str, message: Message) -> None:
        if message.retained:
            raise UserError("a retained command is ignored; send it without the retain flag")
        if not self._submit:
            raise UserError("a replay takes no commands")
        if not self._config.allow_set:
            raise UserError("commands are off; put allow_set = true under [mqtt]")
        require_setting(name)
        if len(message.payload) > MAX_COMMAND_BYTES:
            raise UserError(f"longer than {MAX_COMMAND_BYTES} bytes")
        try:
            text = message.payload.decode("utf-8-sig")
        except UnicodeDecodeError:
            raise UserError("not UTF-8 text") from None
        self._submit(name, text.strip())

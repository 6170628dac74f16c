"""One connection to a broker. No other output knows of aiomqtt or paho."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Iterable, Iterator
from typing import Any, NamedTuple

import aiomqtt
from aiomqtt.exceptions import MqttConnectError
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from trawlmon.config.outputs import MqttConfig
from trawlmon.files.text import read_secret
from trawlmon.outputs.remote import cause, tls_context

TIMEOUT_S = 5.0
KEEPALIVE_S = 5

# Every failure is raised, so the libraries' own lines would only repeat it.
_SILENT = logging.Logger("aiomqtt", logging.CRITICAL)


class BrokerError(Exception):
    """The connection failed or ended. The message says why."""


class RefusedError(BrokerError):
    """The broker will not take this topic. The connection is still good."""


class Message(NamedTuple):
    topic: str
    payload: bytes
    retained: bool


class Broker:
    def __init__(self, client: aiomqtt.Client, mqtt5: bool) -> None:
        self._client = client
        self._paho = client._client
        self._mqtt5 = mqtt5
        self._refusal = ""
        loop = asyncio.get_running_loop()
        # aiomqtt puts this off until the next turn of the loop, when the socket may be closed.
        self._paho.on_socket_register_write = lambda paho, _, sock: loop.add_writer(
            sock.fileno(), paho.loop_write
        )
        self._paho.on_publish = self._on_publish

    def send(self, messages: Iterable[tuple[str, str]]) -> None:
        """Publish at most once and unretained, all in one write.

        A second's values would take several times the CPU if paho framed and wrote each.
        """
        packets = b"".join(self._framed(topic.encode(), text.encode()) for topic, text in messages)
        if packets and self._paho.socket():
            self._paho._packet_queue(command=0, packet=packets, mid=0, qos=0)

    async def deliver(self, topic: str, text: str, *, retain: bool = True) -> None:
        """Publish, and wait until the broker has it."""
        self._refusal = ""
        with _plain_errors():
            await self._client.publish(topic, text, qos=1, retain=retain)
        if self._refusal:
            raise RefusedError(f"may not publish to {topic} ({self._refusal}); check the ACL")

    async def ping(self) -> None:
        """Wait for an answer. MQTT's own ping cannot be awaited; an idle request serves."""
        with _plain_errors():
            await self._client.unsubscribe("trawlmon/ping")

    async def subscribe(self, topic: str) -> None:
        # In MQTT 3.1.1 the retained flag is seen only on what was stored before subscribing.
        options = SubscribeOptions(retainAsPublished=True) if self._mqtt5 else None
        with _plain_errors():
            await self._client.subscribe(topic, options=options)

    async def receive(self) -> Message:
        """The next message, or a BrokerError as soon as the connection ends."""
        try:
            message = await anext(self._client.messages)
        except aiomqtt.MqttError:
            raise BrokerError("the connection was lost") from None
        return Message(message.topic.value, message.payload, message.retain)

    async def leave(self) -> None:
        """Disconnect in good order, so that the will is not sent."""
        with _plain_errors():
            await self._client.__aexit__(None, None, None)

    def _framed(self, topic: bytes, payload: bytes) -> bytes:
        """A PUBLISH packet of QoS 0, as in section 3.3 of either standard."""
        no_properties = b"\0" if self._mqtt5 else b""
        body = len(topic).to_bytes(2) + topic + no_properties + payload
        head, length = bytearray(b"\x30"), len(body)
        while length > 0x7F:
            head.append(length & 0x7F | 0x80)
            length >>= 7
        head.append(length)
        return bytes(head) + body

    def _on_publish(self, paho: Any, data: Any, mid: int, reason: ReasonCode, more: Any) -> None:
        if reason.value >= 0x80:  # an MQTT 5 refusal, which aiomqtt takes for success
            self._refusal = str(reason).lower()
        self._client._on_publish(paho, data, mid, reason, more)


@contextlib.asynccontextmanager
async def connect(
    config: MqttConfig,
    *,
    mqtt5: bool = False,
    client_id: str | None = None,
    will: tuple[str, str] | None = None,
) -> AsyncIterator[Broker]:
    """Connect. The socket is always closed on the way out, so the retained `will` is sent."""
    # Files are read anew each time, so that a renewed secret needs no restart.
    password, tls = await asyncio.to_thread(
        lambda: (read_secret(config.password_file), tls_context(config))
    )
    client = aiomqtt.Client(
        config.address.host,
        config.address.port,
        username=config.username,
        password=password,
        tls_context=tls,
        identifier=client_id,
        protocol=aiomqtt.ProtocolVersion.V5 if mqtt5 else aiomqtt.ProtocolVersion.V311,
        will=aiomqtt.Will(*will, qos=1, retain=True) if will else None,
        timeout=TIMEOUT_S,
        keepalive=KEEPALIVE_S,
        max_queued_incoming_messages=100,
        logger=_SILENT,
    )
    # aiomqtt replaces these when a connection ends at once, without reading why.
    outcomes = [client._connected, client._disconnected]
    try:
        with _plain_errors():
            await client.__aenter__()
        yield Broker(client, mqtt5)
    finally:
        # aiomqtt leaves the socket open when a broker hangs, and has no public way to close it.
        client._client._sock_close()
        for outcome in (*outcomes, client._disconnected):
            # Or asyncio would log a failure that was already reported as never retrieved.
            outcome.add_done_callback(lambda done: done.cancelled() or done.exception())


async def speaks_mqtt5(config: MqttConfig) -> bool:
    """Find out with a bare connection: an older broker can choke on an MQTT 5 will."""
    try:
        async with connect(config, mqtt5=True) as broker:
            await broker.leave()
    except BrokerError:
        return False  # if the cause is another, the next connection meets and reports it
    return True


@contextlib.contextmanager
def _plain_errors() -> Iterator[None]:
    task = asyncio.current_task()
    assert task
    cancellations = task.cancelling()
    try:
        yield
    except MqttConnectError as error:
        advice = "check username and password_file"
        raise BrokerError(f"refused the login ({str(error.rc).lower()}); {advice}") from None
    except aiomqtt.MqttCodeError:
        raise BrokerError("the connection was lost") from None
    except aiomqtt.MqttError as error:
        raise BrokerError(cause(error.__context__ or error)) from None
    finally:
        # Python 3.11's wait_for swallows a cancellation that arrives together with the result.
        if task.cancelling() > cancellations:
            raise asyncio.CancelledError

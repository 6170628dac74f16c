"""Tests the broker for `doctor`, without disturbing a running daemon."""

import asyncio

from trawlmon.config.outputs import MqttConfig
from trawlmon.errors import UserError
from trawlmon.outputs.mqtt import topic_root
from trawlmon.outputs.mqtt.broker import BrokerError, connect, speaks_mqtt5


def probe(config: MqttConfig, vessel_id: str) -> str:
    """Say what works, or raise a UserError with the cause and what to do."""
    try:
        return asyncio.run(_probe(config, topic_root(vessel_id)))
    except BrokerError as error:
        raise UserError(str(error)) from None


async def _probe(config: MqttConfig, root: str) -> str:
    mqtt5 = await speaks_mqtt5(config)
    async with connect(config, mqtt5=mqtt5) as broker:
        await broker.deliver(f"{root}/doctor", "", retain=False)
        await broker.leave()
    if mqtt5:
        return f"connected, and may publish under {root}/"
    return "connected; an MQTT 3.1.1 broker does not tell whether publishing is allowed"

"""Keeps the newest snapshot that a daemon has published."""

import contextlib
import json
import queue
import time
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from trawlsim.errors import SetupError

STALE_S = 2.5
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_SHAPE = {"phase": str, "values": dict, "why": dict, "alarms": list}


class Listener:
    def __init__(
        self,
        url: str,
        vessel_id: str,
        user: str | None = None,
        password_file: Path | None = None,
        ca_file: Path | None = None,
    ) -> None:
        self.topic = f"trawlmon/{vessel_id}/state"
        self._newest: tuple[float, dict[str, Any]] | None = None
        self._client = Client(CallbackAPIVersion.VERSION2)
        self._client.on_message = self._hear
        try:
            parts = urlsplit(url)
            self._host, self._port = parts.hostname or "", parts.port or _PORTS[parts.scheme]
            if parts.scheme not in _PORTS or not self._host or parts.username:
                raise ValueError
        except (ValueError, KeyError):
            raise SetupError("--broker: expected mqtt://host:port or mqtts://host:port") from None
        if set(vessel_id) & set("+#/"):
            raise SetupError(f"--vessel: expected one vessel's id, not {vessel_id!r}")
        try:
            if parts.scheme == "mqtts":
                self._client.tls_set(str(ca_file) if ca_file else None)
            password = password_file.read_text("utf-8-sig").strip() if password_file else None
        except (OSError, ValueError) as error:
            raise SetupError(f"cannot read --ca-file or --password-file: {error}") from None
        self._client.username_pw_set(user, password)

    @property
    def has_heard(self) -> bool:
        return self._newest is not None

    def live_snapshot(self) -> dict[str, Any] | None:
        newest = self._newest
        return newest[1] if newest and time.monotonic() - newest[0] < STALE_S else None

    def __enter__(self) -> Self:
        replies: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def connected(client: Client, _data: Any, _flags: Any, reason: Any, _more: Any) -> None:
            client.subscribe(self.topic)
            replies.put(reason)

        self._client.on_connect = connected
        try:
            self._client.connect(self._host, self._port)
            self._client.loop_start()
            if (reply := replies.get(timeout=15)).is_failure:
                raise OSError(reply)
        except (OSError, UnicodeError, queue.Empty) as error:
            self.__exit__()
            problem = str(error) or "no answer"
            raise OSError(f"broker at {self._host}:{self._port}: {problem}") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _hear(self, _client: Client, _data: Any, message: MQTTMessage) -> None:
        """A retained, replayed or malformed snapshot says nothing of the daemon under test."""
        with contextlib.suppress(ValueError, TypeError, KeyError, RecursionError):
            snapshot = json.loads(message.payload)
            is_whole = all(isinstance(snapshot[key], kind) for key, kind in _SHAPE.items())
            is_whole &= all(isinstance(alarm["id"], str) for alarm in snapshot["alarms"])
            if is_whole and not message.retain and not snapshot.get("replay"):
                self._newest = (time.monotonic(), snapshot)

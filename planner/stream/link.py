"""The connection to the broker. paho runs on a thread of its own, and hands everything to the event loop."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from planner.model.topics import Address, Topics, level

LAST_WILL = '{"online":false}'
logger = logging.getLogger(__name__)


class Link:
    def __init__(self, address: Address, operation: str, on_subscribed: Callable[[], None]) -> None:
        self.topics = Topics(operation)
        self.inbox: asyncio.Queue[MQTTMessage] = asyncio.Queue()
        self.subscribed = False
        self._address, self._on_subscribed = address, on_subscribed
        self._loop = asyncio.get_running_loop()
        self._trouble: str | None = None
        # The session lasts, so the broker keeps what comes while the planner is away.
        client_id = f"relief-planner-{level(operation)}".replace(".", "%2E")
        self._client = client = Client(
            CallbackAPIVersion.VERSION2, client_id, clean_session=False, manual_ack=True
        )
        client.will_set(self.topics.status, LAST_WILL, qos=1, retain=True)
        client.reconnect_delay_set(1, 5)
        client.max_inflight_messages_set(1000)
        client.on_message = self._on_message
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_connect_fail = lambda *_: self._lost("cannot be reached")
        client.on_disconnect = self._on_disconnect

    def open(self) -> None:
        self._client.connect_async(*self._address, keepalive=30)
        self._client.loop_start()

    def close(self, last_status: str) -> None:
        if self.subscribed:
            with suppress(RuntimeError):
                self._client.publish(self.topics.status, last_status, qos=1, retain=True).wait_for_publish(2)
        self._client.disconnect()
        self._client.loop_stop()

    def publish(self, topic: str, payload: str, retain: bool = False) -> None:
        """Nothing is queued without a broker: retained messages go out again, and reporters ask again."""
        if self.subscribed:
            self._client.publish(topic, payload, qos=1, retain=retain)

    def acknowledge(self, message: MQTTMessage) -> None:
        self._client.ack(message.mid, message.qos)

    def _on_message(self, _client: Client, _data: Any, message: MQTTMessage) -> None:
        # An exception here would end paho's thread in silence, so it only hands the message over.
        self._loop.call_soon_threadsafe(self.inbox.put_nowait, message)

    def _on_connect(
        self, client: Client, _data: Any, _flags: Any, reason: ReasonCode, _properties: Any
    ) -> None:
        if reason.is_failure:
            self._lost(f"refused the connection ({reason})")
        else:
            client.subscribe([(topic, 1) for topic in self.topics.inbound])

    def _on_subscribe(
        self, _client: Client, _data: Any, _id: int, reasons: list[ReasonCode], _properties: Any
    ) -> None:
        if any(reason.is_failure for reason in reasons):
            self._lost("refused the subscriptions")
            return
        if self._trouble:
            logger.info("Connected to the broker at %s.", self._address)
        self.subscribed, self._trouble = True, None
        self._loop.call_soon_threadsafe(self._on_subscribed)

    def _on_disconnect(
        self, _client: Client, _data: Any, _flags: Any, reason: ReasonCode, _properties: Any
    ) -> None:
        self.subscribed = False
        if reason.is_failure and not self._trouble:
            self._lost("dropped the connection")

    def _lost(self, trouble: str) -> None:
        if trouble != self._trouble:
            logger.warning("The broker at %s %s. Trying again.", self._address, trouble)
        self.subscribed, self._trouble = False, trouble

"""Uplinks from The Things Stack v3 and ChirpStack v4."""

import base64
from contextlib import suppress
from typing import Any

from planner.formats.gateways.observation import Faulty, Found, Message, Observation, Unused, dig, flattened

UPLINK_KEYS = {"fCnt", "fPort", "data", "object", "rxInfo", "txInfo"}
# What only ChirpStack's other events have. A saved payload has no topic to tell them by.
OTHER_KEYS = {"queueItemId", "downlinkId", "location", "margin", "level"}


def things_stack(message: Message) -> Found:
    for given in message.entries:
        entry = (
            dig(given, "result") or dig(given, "data") or given
        )  # as its storage and its console save them
        ids, uplink = dig(entry, "end_device_ids"), dig(entry, "uplink_message")
        if not isinstance(ids, dict):
            yield Faulty("a message from The Things Stack needs end_device_ids")
        elif not isinstance(uplink, dict):
            yield Unused("it is no uplink")
        else:
            correlations = flattened(entry.get("correlation_ids")).values()
            yield Observation(
                _names(ids.get("device_id"), ids.get("dev_eui")),
                _values(uplink.get("decoded_payload"), uplink.get("frm_payload")),
                uplink.get("received_at") or entry.get("received_at"),
                next((c for c in correlations if str(c).startswith(("as:up:", "gs:uplink:"))), None),
                port=uplink.get("f_port"),
                decoded=isinstance(uplink.get("decoded_payload"), dict | list),
            )


def chirpstack(message: Message) -> Found:
    _, named, event = message.topic.rpartition("/event/")
    for entry in message.entries:
        device = dig(entry, "deviceInfo")
        if "/command/" in message.topic:
            yield Unused("it is no uplink")
        elif not isinstance(device, dict):
            yield Faulty("an event from ChirpStack v4 needs deviceInfo")
        elif (named and event != "up") or entry.keys() & OTHER_KEYS or not entry.keys() & UPLINK_KEYS:
            yield Unused("it is no uplink")
        else:
            yield Observation(
                _names(device.get("devEui"), device.get("deviceName")),
                _values(entry.get("object"), entry.get("data")),
                entry.get("time"),
                entry.get("deduplicationId"),
                port=entry.get("fPort"),
                decoded=isinstance(entry.get("object"), dict | list),
            )


def _names(*given: Any) -> list[str]:
    return [name for name in given if isinstance(name, str)]


def _values(decoded: Any, raw: Any) -> dict[str, Any]:
    """What the network's decoder made of the payload, and its bytes as bytes.0, bytes.1 and so on."""
    values: dict[str, Any] = {}
    with suppress(TypeError, ValueError):
        values = flattened(list(base64.b64decode(raw, validate=True)[:256]), "bytes")
    return values | flattened(decoded or {})

"""Mosquitto with the project's configuration, and a client to talk through any broker."""

import json
from collections import defaultdict
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tests.support.processes import eventually, free_port, listening, system_tool

CONFIGURATION = Path(__file__).parents[2] / "mosquitto" / "mosquitto.conf"


def mosquitto(processes, port=None):
    port = port or free_port()
    configuration = processes.folder / "mosquitto.conf"
    # Started by root, Mosquitto would become a user who cannot write to the test's folder.
    configuration.write_text(
        CONFIGURATION.read_text().replace("listener 1883", f"listener {port}") + "user root\n"
    )
    processes.mosquitto = processes.start(system_tool("mosquitto"), "-c", configuration)
    eventually(lambda: listening(port))
    return port


class Listener:
    """Hears all that is published in an operation."""

    def __init__(self, port, operation):
        self.root, self.heard = f"relief/v1/{operation}/", defaultdict(list)
        self._client, subscribed = Client(CallbackAPIVersion.VERSION2), []
        self._client.on_message = lambda _c, _d, m: self.heard[m.topic.removeprefix(self.root)].append(
            m.payload
        )
        self._client.on_subscribe = lambda *_: subscribed.append(True)
        self._client.on_connect = lambda *_: self._client.subscribe(self.root + "#", 1)
        self._client.connect("127.0.0.1", port)
        self._client.loop_start()
        eventually(lambda: subscribed)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._client.disconnect()
        self._client.loop_stop()

    def send(self, topic, payload, retain=False):
        data = payload if isinstance(payload, bytes) else json.dumps(payload)
        self._client.publish(self.root + topic, data, qos=1, retain=retain).wait_for_publish(10)

    def documents(self, topic):
        return [json.loads(payload) for payload in list(self.heard[topic])]

    def wait_for(self, topic, seconds=60, **fields):
        def matches():
            return [
                d
                for d in self.documents(topic)
                if all(d.get(name) == value for name, value in fields.items())
            ]

        return eventually(matches, seconds)[-1]

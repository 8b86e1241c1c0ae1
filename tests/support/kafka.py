"""A broker that speaks Kafka's protocol. Set RELIEF_TEST_KAFKA=HOST:PORT to use a real cluster instead."""

import os
import secrets
import sys

from tests.support.processes import eventually

MOCK_CLUSTER = """
import signal, confluent_kafka
client = confluent_kafka.Producer({"test.mock.num.brokers": 1, "log_level": 0})
(broker,) = client.list_topics(timeout=10).brokers.values()
print(f"{broker.host}:{broker.port}", flush=True)
signal.pause()
"""


def kafka_flags(processes):
    address = os.environ.get("RELIEF_TEST_KAFKA")
    if not address:
        processes.kafka = processes.start(sys.executable, "-c", MOCK_CLUSTER)
        address = eventually(lambda: processes.kafka.output().strip(), 20)
    return [f"--kafka={address}", f"--kafka-prefix=test-{secrets.token_hex(4)}"]

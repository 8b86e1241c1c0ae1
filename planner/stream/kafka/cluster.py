"""Where Kafka is, how to get in, and what our topics are called."""

import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from planner.model.base import InputError
from planner.model.broker_access import read_secret, tls_context
from planner.model.topics import Address

PASSWORD_VARIABLE = "RELIEF_KAFKA_PASSWORD"
MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")


@dataclass(frozen=True)
class Cluster:
    servers: list[str]
    prefix: str = "relief"
    tls: ssl.SSLContext | None = None
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    mechanism: str = MECHANISMS[0]

    @classmethod
    def of(
        cls,
        servers: str,
        prefix: str,
        sasl: tuple[str | None, Path | None, str],
        files: tuple[Path | None, Path | None],
    ) -> "Cluster":
        """`sasl` is the user, password file and mechanism; `files` are the authority and certificate."""
        (username, password_file, mechanism), scheme = sasl, "kafkas" if "kafkas://" in servers else "kafka"
        password = read_secret(password_file, PASSWORD_VARIABLE)
        if bool(username) != bool(password):
            raise InputError(
                f"Kafka needs both --kafka-username and a password ({PASSWORD_VARIABLE}), or neither."
            )
        if mechanism not in MECHANISMS:
            raise InputError(f"--kafka-mechanism should be one of {', '.join(MECHANISMS)}.")
        if not re.fullmatch(r"[A-Za-z0-9._-]{1,200}", prefix):
            raise InputError("--kafka-prefix may hold only letters, digits, and . _ -")
        if any(files) and scheme != "kafkas":
            raise InputError("Certificates need a Kafka address that starts with kafkas://.")
        addresses = [str(Address.parse(server.strip(), scheme, 9092)) for server in servers.split(",")]
        tls = tls_context(*files) if scheme == "kafkas" else None
        return cls(addresses, prefix, tls, username, password, mechanism)

    def __str__(self) -> str:
        return ",".join(self.servers)

    @property
    def group(self) -> str:
        return f"{self.prefix}-workers"

    @property
    def events(self) -> str:
        return f"{self.prefix}-events"

    @property
    def snapshots(self) -> str:
        return f"{self.prefix}-snapshots"

    @property
    def client_settings(self) -> dict[str, Any]:
        """For aiokafka."""
        return {
            "bootstrap_servers": self.servers,
            "security_protocol": "SASL_" * bool(self.username) + ("SSL" if self.tls else "PLAINTEXT"),
            "ssl_context": self.tls,
            "sasl_mechanism": self.mechanism,
            "sasl_plain_username": self.username,
            "sasl_plain_password": self.password,
            "request_timeout_ms": 10_000,
        }

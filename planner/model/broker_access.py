"""How a client reaches its broker, and proves who it is."""

import os
import ssl
from dataclasses import dataclass, field
from pathlib import Path

from paho.mqtt.client import Client

from planner.model.base import InputError
from planner.model.topics import Address

PASSWORD_VARIABLE = "RELIEF_MQTT_PASSWORD"


def read_secret(file: Path | None, variable: str) -> str | None:
    """Never from a flag, which any user of the machine could read."""
    try:
        return (file.read_text().rstrip("\r\n") if file else os.environ.get(variable)) or None
    except (OSError, UnicodeError) as error:
        raise InputError(f"Cannot read {file}: {getattr(error, 'strerror', 'it is not text')}") from None


@dataclass(frozen=True)
class Access:
    address: Address
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = None

    @classmethod
    def of(
        cls,
        url: str,
        username: str | None = None,
        password_file: Path | None = None,
        ca_file: Path | None = None,
        cert_file: Path | None = None,
    ) -> "Access":
        """`cert_file` holds the client's certificate and its key."""
        secure = url.startswith("mqtts://")
        address = Address.parse(url, "mqtts", 8883) if secure else Address.parse(url, "mqtt", 1883)
        password = read_secret(password_file, PASSWORD_VARIABLE)
        if password and not username:
            raise InputError("A password needs --username.")
        if (ca_file or cert_file) and not secure:
            raise InputError("Certificates need a broker address that starts with mqtts://.")
        return cls(address, username, password, tls_context(ca_file, cert_file) if secure else None)

    def __str__(self) -> str:
        return f"{'mqtts' if self.tls else 'mqtt'}://{self.address}"

    def apply(self, client: Client) -> None:
        client.username_pw_set(self.username, self.password)
        if self.tls:
            client.tls_set_context(self.tls)

    def refusal(self, reason: object) -> str:
        who = (
            f"the user name {self.username!r} or its password"
            if self.username
            else "a client with no --username"
        )
        return f"The broker at {self} refused {who} ({reason})."


def tls_context(ca_file: Path | None, cert_file: Path | None) -> ssl.SSLContext:
    reading = ca_file
    try:
        context = ssl.create_default_context(cafile=ca_file)
        if reading := cert_file:
            context.load_cert_chain(reading, password="")
    except OSError as error:
        raise InputError(f"Cannot use {reading} for TLS: {error.strerror}") from None
    return context

"""Who may read and who may write.

A key travels in the Authorization header and never in a cookie, so another site's page cannot borrow it.
"""

import hmac
import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from aiohttp import web

from planner.model.topics import Address
from planner.stream.mqtt.credentials import write_private

TOKEN_FILE = "console-token"


@dataclass(frozen=True)
class Keys:
    token: str = field(repr=False)
    open_to_read: bool  # which it is only on loopback, with no token given

    @classmethod
    def of(cls, given: str | None, state_folder: Path) -> "Keys":
        """A token of our own making is kept, so that links outlast a restart."""
        if given:
            return cls(given, open_to_read=False)
        path, token = state_folder / TOKEN_FILE, ""
        with suppress(OSError):
            token = path.read_text().strip()
        if not token:
            token = secrets.token_urlsafe(24)
            with suppress(OSError):
                write_private(path, token)
        return cls(token, open_to_read=True)

    def for_driver(self, operation: str, vehicle: str) -> str:
        return hmac.new(_bytes(self.token), _bytes(f"{operation}\n{vehicle}"), "sha256").hexdigest()[:32]

    def require_reader(self, request: web.Request) -> None:
        if self.open_to_read and "Authorization" not in request.headers:
            # Another site can point its own name at loopback, and then read as if it were us.
            if not Address(request.url.host or "", 0).on_loopback:
                raise web.HTTPForbidden(text="Without a token, this server answers only as localhost.")
        else:
            self.require_coordinator(request)

    def require_coordinator(self, request: web.Request) -> None:
        _require_one_of(request, self.token)

    def require_driver(self, request: web.Request, operation: str, vehicle: str) -> None:
        _require_one_of(request, self.token, self.for_driver(operation, vehicle))


def _require_one_of(request: web.Request, *keys: str) -> None:
    given = _bytes(request.headers.get("Authorization", ""))
    if not any(hmac.compare_digest(given, _bytes(f"Bearer {key}")) for key in keys):
        raise web.HTTPUnauthorized(text="This needs a valid token.", headers={"WWW-Authenticate": "Bearer"})


def _bytes(text: str) -> bytes:
    return text.encode(errors="backslashreplace")

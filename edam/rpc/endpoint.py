"""One Thrift service at one URL, called with one token."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Protocol

from edam.errors import AuthError, ProtocolError
from edam.rpc.codec import decode_reply, encode_call
from edam.rpc.http import Http

THRIFT = "application/x-thrift"
log = logging.getLogger(__name__)

# Procedures that change nothing, or nothing more the second time.
REPEATABLE = ("get", "list", "find", "check", "authenticateTo", "refresh")


class Tokens(Protocol):
    def token(self) -> str:
        """The token to use now."""

    def rejected(self, token: str) -> bool:
        """Hear that the service refused `token`; say whether another is now to be had."""


class FixedToken:
    def __init__(self, token: str = "") -> None:
        self._token = token

    def token(self) -> str:
        return self._token

    def rejected(self, token: str) -> bool:
        return False


@dataclass(frozen=True)
class Endpoint:
    """The callable that the generated stores send their calls through."""

    http: Http
    service: ModuleType
    """The compiler's UserStore or NoteStore module."""
    url: Callable[[], str]
    tokens: Tokens

    def __call__(self, procedure: str, values: dict[str, object], *, raw: bool = False) -> Any:
        """Call a procedure. With `raw`, a string comes back as the bytes that were sent."""
        arguments = getattr(self.service, f"{procedure}_args")(**values)
        if "authenticationToken" not in arguments.__slots__ or "authenticationToken" in values:
            return self._send(procedure, arguments, raw)
        arguments.authenticationToken = self.tokens.token()
        try:
            return self._send(procedure, arguments, raw)
        except AuthError as error:
            # A refused call was not applied, so even a write can be sent again.
            about_token = error.parameter not in ("shareKey", "oneTimeCode")
            if not (about_token and self.tokens.rejected(arguments.authenticationToken)):
                raise
        arguments.authenticationToken = self.tokens.token()
        return self._send(procedure, arguments, raw)

    def _send(self, procedure: str, arguments: Any, raw: bool) -> Any:
        url, body = self.url(), encode_call(procedure, arguments)

        def attempt() -> Any:
            began = time.monotonic()
            headers = {"Content-Type": THRIFT, "Accept": THRIFT}
            reply = self.http.send("POST", url, body=body, headers=headers)
            took = time.monotonic() - began
            log.debug(
                "%s: HTTP %d, %d bytes, %.3f s", procedure, reply.status, len(reply.body), took
            )
            if reply.status != 200:
                raise reply.error()
            if reply.content_type != THRIFT:
                raise ProtocolError(
                    f"{reply.host} answered {procedure} with {reply.content_type or 'no type'} "
                    "in place of Thrift. Check the service's address and any proxy."
                )
            return decode_reply(self.service, procedure, reply.body, raw=raw)

        return self.http.run(attempt, what=procedure, repeatable=procedure.startswith(REPEATABLE))

"""Reading what Simperium answers."""

import json
from typing import Any

from edam.errors import ProtocolError
from edam.rpc.http import Reply


def json_object(reply: Reply) -> dict[str, Any]:
    try:
        value = json.loads(reply.body.decode(errors="replace"), strict=False)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise ProtocolError(f"{reply.host} did not answer in JSON. Check the service's address.")
    return value


def version_of(reply: Reply) -> int:
    version = reply.headers.get("X-Simperium-Version", "")
    if not version.isdecimal():
        raise ProtocolError(f"{reply.host} did not name the version. Check the service's address.")
    return int(version)


def words_of(reply: Reply, *secrets: str) -> str:
    """The server's own explanation, on one short line, without any secret that it echoed."""
    text = "" if reply.body.lstrip().startswith(b"<") else reply.body.decode(errors="replace")
    for secret in filter(None, secrets):
        text = text.replace(secret, "<secret>").replace(json.dumps(secret)[1:-1], "<secret>")
    return " ".join(text.split())[:200] or f"HTTP {reply.status}"

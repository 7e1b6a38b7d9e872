"""One Simperium bucket: versioned JSON objects, and writes that are not applied twice."""

import json
import re
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote, urlencode

from edam import errors
from edam.rpc.http import Http, Reply
from edam.rpc.retry import NotSentError
from edam.simplenote.credentials import Credentials
from edam.simplenote.replies import json_object, version_of, words_of
from edam.simplenote.service import Service

T = TypeVar("T")

MOST_VERSIONS_READ = 30
"""How far back to look for a write whose reply was lost, while others edit the same note."""

_STAMP = "modificationDate"


class Stored(NamedTuple):
    version: int
    fields: dict[str, Any]


class Page(NamedTuple):
    current: str
    mark: str | None
    items: list[dict[str, Any]]


def is_id(text: str) -> bool:
    # An id of dots alone would be taken for a step in the URL's path.
    return re.fullmatch(r"(?!\.+$)[A-Za-z0-9._%@-]{1,256}", text) is not None


@dataclass(frozen=True)
class Bucket:
    http: Http
    credentials: Credentials
    client_id: str
    name: str

    def get(self, id: str, version: int | None = None) -> Stored:
        found = self._repeat(partial(self._find, id, version))
        if found is None:
            raise self._missing(id, version)
        return found

    def page(self, **query: object) -> Page:
        return self._repeat(partial(self._page, query))

    def create(self, id: str, fields: dict[str, Any]) -> Stored:
        """For an id that nobody else knows, so that finding the object proves the write."""
        return self._post(id, None, fields, partial(self._find, id))

    def put(self, id: str, fields: dict[str, Any]) -> Stored:
        """Create the object, or overwrite its fields."""
        return self._post(id, None, fields, partial(self._landed_whole, id, fields))

    def change(self, id: str, base: int, fields: dict[str, Any]) -> Stored:
        """Change some fields of the version `base`. The service merges if that is stale."""
        return self._post(id, base, fields, partial(self._landed_change, id, base, fields))

    def delete(self, id: str, version: int) -> None:
        def send(query: dict[str, object]) -> bool:
            reply = self._send("DELETE", _path(id, version), query)
            if reply.status in (405, 412):
                raise errors.ConflictError(f"The {self.name} {id} has changed, and is not deleted.")
            if reply.status not in (404, 409):
                self._check(reply, id)
            return True

        self._write(id, send, lambda: None if self._find(id) else True)

    def _post(
        self, id: str, base: int | None, fields: dict[str, Any], landed: Callable[[], Stored | None]
    ) -> Stored:
        try:
            body = json.dumps(fields, ensure_ascii=False, allow_nan=False)
        except (TypeError, ValueError) as error:
            raise errors.InputError(f"The {self.name} cannot be sent as JSON: {error}.") from None

        def send(query: dict[str, object]) -> Stored:
            # Half of a surrogate pair, which UTF-8 lacks, comes out as its JSON escape.
            data = body.encode(errors="backslashreplace")
            reply = self._send("POST", _path(id, base), query | {"response": 1}, data)
            if reply.status in (409, 412):  # It has this change already, or it changes nothing.
                return self.get(id)
            self._check(reply, id)
            version = version_of(reply)
            return Stored(version, json_object(reply)) if reply.body.strip() else self.get(id)

        return self._write(id, send, landed)

    def _write(
        self, id: str, send: Callable[[dict[str, object]], T], landed: Callable[[], T | None]
    ) -> T:
        """Send under one `ccid`. The service has been seen to apply a repeated one again, so
        after a lost reply `landed` looks first, and gives the result if the write took effect."""
        query: dict[str, object] = {"clientid": self.client_id, "ccid": uuid.uuid4().hex}
        in_doubt = False

        def attempt() -> T:
            nonlocal in_doubt
            if in_doubt and (result := landed()):
                return result
            try:
                return send(query)
            except errors.TransportError as error:
                in_doubt = in_doubt or _may_have_acted(error)
                raise

        try:
            return self._repeat(attempt)
        except (errors.TransportError, errors.RateLimitError) as error:
            if not in_doubt:
                raise
            raise errors.UncertainWriteError(
                f"{error} The change to the {self.name} {id} may or may not have been applied: "
                "read it before repeating it."
            ) from error

    def _landed_whole(self, id: str, fields: dict[str, Any]) -> Stored | None:
        now = self._find(id)
        return now if now and _holds(now, fields) else None

    def _landed_change(self, id: str, base: int, fields: dict[str, Any]) -> Stored | None:
        now = self._find(id)
        if now is None or now.version == base:
            return None
        # A merge leaves other text than was sent, but the time that was sent stays as it is.
        sign = {_STAMP: fields[_STAMP]} if _STAMP in fields else fields
        versions = range(now.version, base, -1)
        for version in versions[:MOST_VERSIONS_READ]:
            past = now if version == now.version else self._find(id, version)
            if past is None:
                break
            if _holds(past, sign):
                return now
        else:
            if len(versions) <= MOST_VERSIONS_READ and "content" not in sign:
                return None
        raise errors.TransportError("No reply came, and other changes have hidden the outcome.")

    def _find(self, id: str, version: int | None = None) -> Stored | None:
        reply = self._send("GET", _path(id, version), {})
        if reply.status == 404:
            return None
        self._check(reply, id)
        return Stored(version_of(reply), json_object(reply))

    def _page(self, query: dict[str, object]) -> Page:
        reply = self._send("GET", "index", query)
        self._check(reply, None)
        page = json_object(reply)
        items = page.get("index")
        if not isinstance(items, list) or not all(map(_is_item, items)):
            raise errors.ProtocolError(f"{reply.host} sent a malformed index. Try again later.")
        return Page(str(page.get("current") or ""), str(page.get("mark") or "") or None, items)

    def _repeat(self, attempt: Callable[[], T]) -> T:
        return self.http.run(attempt, what=f"Simplenote's {self.name}", repeatable=True)

    def _send(
        self, method: str, path: str, query: dict[str, object], body: bytes | None = None
    ) -> Reply:
        url = f"{Service(self.credentials.service).api_url}/{self.name}/{path}"
        if given := {name: value for name, value in query.items() if value is not None}:
            url += f"?{urlencode(given)}"
        headers = {"X-Simperium-Token": self.credentials.token, "Content-Type": "application/json"}
        return self.http.send(method, url, body=body, headers=headers)

    def _check(self, reply: Reply, id: str | None) -> None:
        if reply.status == 200:
            return
        if reply.status == 401:
            raise errors.AuthError(
                "Simplenote does not accept the token; a change of password ends it. "
                "Run `edam simplenote login`."
            )
        if reply.status == 404 and id:
            raise self._missing(id, None)
        if reply.status == 413:
            raise errors.LimitError(f"The {self.name} is too large for Simplenote. Split it.")
        if reply.status in (400, 405, 440):
            words = words_of(reply, self.credentials.token)
            raise errors.BadRequestError(f"Simplenote refused the request: {words}")
        raise reply.error()

    def _missing(self, id: str, version: int | None) -> errors.NotFoundError:
        message = (
            f"Simplenote has no version {version} of the {self.name} {id}; its history has gaps."
            if version is not None
            else f"Simplenote has no {self.name} {id}. It may have been deleted elsewhere."
        )
        return errors.NotFoundError(message, parameter="id", key=id)


def _path(id: str, version: int | None) -> str:
    if not is_id(id):
        raise errors.InputError(f"{id[:60]!r} is not an id: those have letters, digits and ._-%@.")
    return f"i/{quote(id, safe='')}" + ("" if version is None else f"/v/{version:d}")


def _may_have_acted(error: errors.TransportError) -> bool:
    refused = isinstance(error, errors.HTTPError) and error.status < 500
    return not refused and not isinstance(error, NotSentError | errors.CertificateError)


def _holds(stored: Stored, fields: dict[str, Any]) -> bool:
    return all(_same(value, stored.fields.get(name)) for name, value in fields.items())


def _same(sent: object, held: object) -> bool:
    if isinstance(sent, float) and isinstance(held, float | int):
        return abs(sent - held) < 2e-6  # The service's own examples stop at microseconds.
    return sent == held


def _is_item(item: object) -> bool:
    return (
        isinstance(item, dict)
        and isinstance(item.get("id"), str)
        and isinstance(item.get("v"), int)
    )

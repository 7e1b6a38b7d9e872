"""The tag bucket, from which Simplenote's apps fill their sidebar. Clients must maintain it."""

import threading
import time
import unicodedata
from collections.abc import Iterable
from urllib.parse import quote

from edam.simplenote.bucket import Bucket, is_id
from edam.simplenote.index import LARGEST_PAGE, Index

_TRUSTED_SECONDS = 60


class Tags:
    def __init__(self, bucket: Bucket) -> None:
        self._bucket = bucket
        self._lock = threading.Lock()
        self._known: set[str] = set()
        self._trusted_until = 0.0

    def names(self) -> list[str]:
        index = Index(self._bucket, limit=LARGEST_PAGE, mark=None, since=None, data=True)
        return [str(entry.data["name"]) for entry in index if entry.data and entry.data.get("name")]

    def register(self, names: Iterable[str]) -> None:
        """Enter the tags that are new. An address is a collaborator, and is not entered."""
        if not (names := list(names)):
            return
        from edam.formats.simplenote.mapping import shares_note

        with self._lock:
            if time.monotonic() >= self._trusted_until:
                # By name, because the apps disagree on how to spell the id.
                self._known = set(map(_id_of, self.names()))
                self._trusted_until = time.monotonic() + _TRUSTED_SECONDS
            for name in names:
                if (id := _id_of(name)) not in self._known and is_id(id) and not shares_note(name):
                    self._bucket.put(id, {"name": name})
                    self._known.add(id)


def _id_of(name: str) -> str:
    id = quote(unicodedata.normalize("NFC", name).lower(), safe="", errors="replace")
    return id.replace("~", "%7E") if id.strip(".") else id.replace(".", "%2E")

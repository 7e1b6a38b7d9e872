"""A bucket's index, a page at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from edam.errors import InputError, NotFoundError, ProtocolError
from edam.simplenote.bucket import Bucket, Page
from edam.simplenote.note import Note

LARGEST_PAGE = 1000


@dataclass(frozen=True)
class IndexEntry:
    id: str
    version: int
    data: dict[str, Any] | None
    """Simperium's object, if it was asked for."""


class Index:
    """The entries, newest change first. A page is fetched only when it is reached."""

    mark: str | None
    """Where the page after the last whole one begins. Pass it to `Client.index` to go on."""
    missing: list[str]
    """The ids that `notes` passed over, since the service lists them but cannot produce them."""

    def __init__(
        self, bucket: Bucket, *, limit: int, mark: str | None, since: str | None, data: bool
    ) -> None:
        if not 1 <= limit <= LARGEST_PAGE:
            raise InputError(f"A page has from 1 to {LARGEST_PAGE} entries.")
        self.mark, self.missing = mark, []
        self._bucket, self._start = bucket, mark
        self._query = {"limit": limit, "since": since or None, "data": 1 if data else None}
        self._first: Page | None = None
        self._overtaken = False

    @property
    def current(self) -> str:
        """The newest change when the listing began. Pass it as `since` to get the later ones."""
        return self._first_page().current

    def __iter__(self) -> Iterator[IndexEntry]:
        page, marks = self._first_page(), {self._start}
        while True:
            for item in page.items:
                data = item.get("d")
                yield IndexEntry(item["id"], item["v"], data if isinstance(data, dict) else None)
            self.mark = page.mark
            if page.mark is None:
                self._overtaken = page.current != self.current
                return
            if page.mark in marks:
                raise ProtocolError("Simplenote's index goes round in a circle. Try again later.")
            marks.add(page.mark)
            page = self._bucket.page(**self._query, mark=page.mark)

    def notes(self) -> Iterator[Note]:
        """The entries as notes, at a call for each that came without its data."""
        for entry in self:
            if entry.data is not None:
                yield Note.from_fields(entry.id, entry.version, entry.data)
                continue
            try:
                yield Note.from_fields(entry.id, *self._bucket.get(entry.id))
            except NotFoundError:
                self.missing.append(entry.id)

    def _first_page(self) -> Page:
        self._first = self._first or self._bucket.page(**self._query, mark=self._start)
        return self._first


def every_note(bucket: Bucket, page_size: int, missing: list[str]) -> Iterator[Note]:
    """Each note once. One that is edited meanwhile jumps to a page already read, so the
    changes since the start are listed too."""
    seen: set[str] = set()
    since = None
    while True:
        index = Index(bucket, limit=page_size, mark=None, since=since, data=True)
        for note in index.notes():
            if note.id not in seen:
                seen.add(note.id)
                yield note
        missing += index.missing
        if not index._overtaken:
            return
        since = index.current

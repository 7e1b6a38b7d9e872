"""A logged-in user's connection to Simplenote."""

import time
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Self, Unpack

from edam.client.client import HttpOptions
from edam.client.compose import listed
from edam.errors import InputError, UnsafeURLError
from edam.formats.record import Problem
from edam.rpc.http import Http
from edam.simplenote.bucket import Bucket
from edam.simplenote.credentials import Credentials
from edam.simplenote.index import Index, every_note
from edam.simplenote.note import Note
from edam.simplenote.service import Service
from edam.simplenote.tags import Tags

PAGE_SIZE = 500


class Client:
    """The user's notes. Safe to share between threads; making one costs no call."""

    def __init__(
        self,
        credentials: Credentials | str,
        service: str | None = None,
        **options: Unpack[HttpOptions],
    ) -> None:
        if not isinstance(credentials, Credentials):
            credentials = Credentials(credentials, service or "")
        if service and Service.resolve(service).url != credentials.service:
            raise UnsafeURLError(f"This login is for {credentials.service}, not for {service}.")
        self.credentials = credentials
        self.client_id = f"edam-{uuid.uuid4().hex}"
        self._http = Http(**options)
        self._notes = Bucket(self._http, credentials, self.client_id, "note")
        self._tags = Tags(replace(self._notes, name="tag"))

    @classmethod
    def from_keychain(cls, service: str | None = None, **options: Unpack[HttpOptions]) -> Self:
        return cls(Credentials.load(service), **options)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<edam.simplenote.Client at {self.credentials.service}>"

    def close(self) -> None:
        self._http.close()

    def index(
        self,
        *,
        limit: int = PAGE_SIZE,
        mark: str | None = None,
        data: bool = False,
        since: str | None = None,
    ) -> Index:
        """The ids and versions of the notes, trash included, `limit` to a page.

        `data` adds the notes themselves. `since` takes an earlier `Index.current`, and lists
        what has changed; notes that were deleted for good are not among that.
        """
        return Index(self._notes, limit=limit, mark=mark, since=since, data=data)

    def notes(
        self, *, page_size: int = PAGE_SIZE, problems: list[Problem] | None = None
    ) -> Iterator[Note]:
        """Every note, trash included. One that is listed but gone is named in `problems`."""
        missing: list[str] = []
        yield from every_note(self._notes, page_size, missing)
        if problems is not None:
            problems += [Problem(id, "Simplenote lists it, but has no data.") for id in missing]

    def tags(self) -> list[str]:
        """The tags that the apps list."""
        return sorted(self._tags.names(), key=str.casefold)

    def get(self, id: str, version: int | None = None) -> Note:
        """The note as it is now, or at an earlier version."""
        return Note.from_fields(id, *self._notes.get(id, version))

    def create(
        self,
        content: str,
        *,
        tags: Iterable[str] = (),
        system_tags: Iterable[str] = (),
        created: float | None = None,
        modified: float | None = None,
    ) -> Note:
        """Make a note under a new UUID. Its first line serves as its title."""
        now = time.time()
        note = Note(
            content=content,
            tags=tuple(listed(tags)),
            system_tags=tuple(listed(system_tags)),
            created=now if created is None else created,
            modified=now if modified is None else modified,
        )
        self._tags.register(note.tags)  # First, so that no failure leaves a tag out of the list.
        return Note.from_fields(note.id, *self._notes.create(note.id, note.to_fields()))

    def put(self, note: Note) -> Note:
        """Store a whole note under its own id. A note that has that id is overwritten."""
        self._tags.register(note.tags)
        return Note.from_fields(note.id, *self._notes.put(note.id, note.to_fields()))

    def update(
        self,
        note: Note | str,
        *,
        content: str | None = None,
        tags: Iterable[str] | None = None,
        system_tags: Iterable[str] | None = None,
        deleted: bool | None = None,
        created: float | None = None,
        modified: float | None = None,
    ) -> Note:
        """Send the fields that differ from `note`, as a change to its version.

        If that version is stale the service merges, so read the result. `modified` is the
        present time by default.
        """
        base = self._resolve(note)
        wanted = replace(
            base,
            content=base.content if content is None else content,
            tags=base.tags if tags is None else tuple(listed(tags)),
            system_tags=base.system_tags if system_tags is None else tuple(listed(system_tags)),
            deleted=base.deleted if deleted is None else deleted,
            created=base.created if created is None else created,
            modified=base.modified if modified is None else modified,
        )
        if wanted == base:
            return base
        if modified is None:
            wanted = replace(wanted, modified=time.time())
        before = base.to_fields()
        fields = {name: new for name, new in wanted.to_fields().items() if new != before[name]}
        self._tags.register(fields.get("tags", ()))
        return Note.from_fields(base.id, *self._notes.change(base.id, base.version, fields))

    def trash(self, note: Note | str) -> Note:
        return self.update(_id_of(note), deleted=True)

    def restore(self, note: Note | str) -> Note:
        """Take a note out of the trash."""
        return self.update(_id_of(note), deleted=False)

    def delete(self, note: Note | str) -> None:
        """Delete a note and its history for good. The service wants it trashed first, so it is."""
        trashed = self.trash(note)
        self._notes.delete(trashed.id, trashed.version)

    def _resolve(self, note: Note | str) -> Note:
        if isinstance(note, str):
            return self.get(note)
        if not note.version:
            raise InputError("The service does not have this note yet. Store it with put().")
        return note


def _id_of(note: Note | str) -> str:
    return note if isinstance(note, str) else note.id

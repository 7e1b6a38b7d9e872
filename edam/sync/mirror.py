"""The mirror as its users see it."""

import os
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

from edam.client.compose import Body, has_changes, listed
from edam.errors import ConflictError, InputError, MirrorError, NotFoundError
from edam.formats.record import NoteRecord, Problem
from edam.links import NoteLink, note_guid
from edam.query import parse
from edam.query.dates import zone_named
from edam.store import LINKED, OWN, Store, search
from edam.store.database import now
from edam.store.history import Entry
from edam.store.lock import exclusive
from edam.store.notes import Row
from edam.store.versions import FIELDS
from edam.sync import editing, records
from edam.sync.outbox import plan
from edam.sync.report import Action, PastVersion, Progress, SyncReport, VerifyReport
from edam.sync.verify import verify
from edam.types import Note, Notebook, Tag

if TYPE_CHECKING:
    from edam.client.client import Client

Reference = Note | NoteLink | str
"""A note, its GUID, or any form of link to it."""


class Mirror:
    """One account in one SQLite file: every note, attachment and earlier version.

    All but `sync` works offline. Changes made here are sent by the next sync.
    """

    def __init__(self, path: str | os.PathLike[str], *, create: bool = True) -> None:
        self._store = Store(path, create=create)
        if self._store.setting("sandbox"):
            self.close()
            raise MirrorError(f"{path} holds a sandbox, not a mirror. Choose another file.")
        self._store.space(OWN)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"edam.Mirror({str(self.path)!r})"

    def close(self) -> None:
        self._store.db.close()

    @property
    def path(self) -> Path:
        return self._store.db.path

    def sync(
        self,
        client: "Client",
        *,
        workers: int = 5,
        full: bool = False,
        wait: bool = True,
        notebooks: Iterable[str] = (),
        linked: bool = True,
        dry_run: bool = False,
        progress: Callable[[Progress], None] | None = None,
    ) -> SyncReport:
        """Fetch what changed on the service, then send what changed here.

        `full` lists everything again, reusing the bodies held. Without `wait`, a rate limit
        raises `RateLimitError` with progress saved. `notebooks` names the only ones to download,
        and `linked=False` leaves out linked and business notebooks. `dry_run` changes nothing
        on either side, and fills the report's `planned`.
        """
        from edam.sync.run import sync
        from edam.sync.session import Session

        if workers < 1:
            raise InputError("A sync needs at least one worker.")
        names = listed(notebooks) or None
        session = Session(self._store, workers, full, wait, dry_run, names, progress)
        sync(session, client, linked=linked)
        return session.report

    def search(
        self,
        query: str = "",
        *,
        limit: int | None = None,
        trash: bool = False,
        time_zone: str | None = None,
    ) -> list[Note]:
        """The matches of a query in Evernote's grammar, last updated first, without bodies."""
        parsed = parse(query, now=datetime.now(zone_named(time_zone) if time_zone else None))
        ids = search.ids(self._store.db, parsed, search.Scope(active=not trash), limit=limit)
        return [row.note for row in self._store.notes.by_ids(ids)]

    def get_note(
        self, note: Reference, *, attachments: bool = False, version: int | None = None
    ) -> Note:
        """A note with its content and `tagNames`. `version` is an id from its `history`."""
        fields = FIELDS if attachments else ["content"]
        with self._store.db.transaction(write=False):
            if version is not None:
                return self._store.bodies.load(self._entry(note, version).version, fields)
            row = self._row(note)
            found = self._store.bodies.load(row.version, fields)
            found.tagNames = self._store.objects.names(row.space, Tag, found.tagGuids)
            return found

    def notebooks(self) -> list[Notebook]:
        return [
            each for space in self._spaces() for each in self._store.objects.all(space, Notebook)
        ]

    def tags(self) -> list[Tag]:
        return [each for space in self._spaces() for each in self._store.objects.all(space, Tag)]

    def link_to(self, note: Reference) -> NoteLink:
        row, setting = self._row(note), self._store.setting
        key = self._store.space_key(row.space)
        linked = records.linked_notebook(self._store, row.space)
        return NoteLink(
            user_id=setting("user_id"),
            shard=linked.shardId if linked else setting("shard") if key == OWN else None,
            note_guid=row.note.guid,
            linked_notebook_guid=key.removeprefix(LINKED) if linked else None,
            final_slash=True,
            service=setting("service"),
        )

    def records(
        self, query: str = "", *, include_trash: bool = False, problems: list[Problem] | None = None
    ) -> Iterator[NoteRecord]:
        """Whole notes, oldest first, for `edam.formats.write`.

        A damaged note raises, unless there is a list of `problems` to name it in. Notes that
        are still to be downloaded are named there too.
        """
        scope = search.Scope(active=None if include_trash else True)
        ids = search.ids(self._store.db, parse(query), scope, column="created", ascending=True)
        if problems is not None and not query:
            problems += records.not_downloaded(self._store)
        return records.records(self._store, ids, problems)

    def create_note(
        self,
        title: str,
        *,
        tags: Iterable[str] = (),
        notebook: str | None = None,
        **body: Unpack[Body],
    ) -> Note:
        """As `Client.create_note`. The GUID is provisional, and goes on finding the note here."""
        with self._store.db.transaction():
            return self.get_note(editing.create(self._store, title, tags, notebook, body).note)

    def update_note(
        self,
        note: Reference,
        *,
        title: str | None = None,
        tags: Iterable[str] | None = None,
        notebook: str | None = None,
        **body: Unpack[Body],
    ) -> Note:
        """Edit, retag or move a note. What is not given is kept, and `attachments` are added.

        Given a `Note` and new content, this raises `ConflictError` if the content has changed
        since the note was read.
        """
        with self._store.db.transaction():
            row = self._row(note)
            stale = isinstance(note, Note) and note.contentHash != row.note.contentHash
            if stale and has_changes(body):
                raise ConflictError(f"{row.note.title!r} has changed. Read it again and retry.")
            row = editing.update(self._store, row, title, tags, notebook, body)
            return self.get_note(row.note)

    def trash_note(self, note: Reference) -> None:
        with self._store.db.transaction():
            editing.trash(self._store, self._row(note))

    def pending(self) -> list[Action]:
        """What the next sync will send, with the reason for anything that was refused."""
        return [action for space in self._spaces() for action in plan(self._store, space)]

    def history(self, note: Reference | None = None) -> list[PastVersion]:
        """A note's earlier versions, newest first. With no note, the last of each expunged one."""
        history = self._store.history
        return [
            PastVersion(
                each.id,
                each.reason,
                each.saved_at,
                each.notebook_name,
                each.version.changed(guid=each.guid).note,
            )
            for each in (history.expunged() if note is None else history.of(self._guid(note)))
        ]

    def restore(self, note: Reference, version: int | None = None) -> Note:
        """Bring back an earlier version, by default the newest; or take a note out of the trash."""
        with self._store.db.transaction():
            row = self._store.notes.find(self._guid(note))
            if row and row.note.active is False and version is None:
                row = editing.save(self._store, row, row.version.changed(active=True, deleted=None))
            else:
                row = editing.restore(self._store, row, self._entry(note, version))
            return self.get_note(row.note)

    def prune(self, older_than: timedelta) -> int:
        """Forget the versions that were replaced longer ago than this, and shrink the file.

        Returns how many there were.
        """
        with exclusive(self.path):
            with self._store.db.transaction():
                count = self._store.history.prune(now() - older_than // timedelta(milliseconds=1))
                self._store.bodies.collect()
            self._store.db.run("VACUUM")
            self._store.db.run("PRAGMA wal_checkpoint(TRUNCATE)")
        return count

    def verify(self) -> VerifyReport:
        """Check the file and every hash. The next sync downloads what is damaged."""
        with exclusive(self.path), self._store.db.relaxed():
            return verify(self._store)

    def _spaces(self) -> list[int]:
        return self._store.db.column("SELECT id FROM spaces ORDER BY id")

    def _guid(self, note: Reference) -> str:
        guid = note.guid if isinstance(note, Note) else note_guid(note)
        sql = "SELECT new FROM aliases WHERE old = ?1 AND ?1 NOT IN (SELECT guid FROM notes)"
        return str(self._store.db.value(sql, guid) or guid)

    def _row(self, note: Reference) -> Row:
        guid = self._guid(note)
        if row := self._store.notes.find(guid):
            return row
        expunged = self._store.history.of(guid)
        advice = "It was expunged: see `edam note history`." if expunged else "Run `edam sync`."
        raise NotFoundError(
            f"The mirror has no note {guid}. {advice}", parameter="Note.guid", key=guid
        )

    def _entry(self, note: Reference, version: int | None) -> Entry:
        guid = self._guid(note)
        for entry in self._store.history.of(guid):
            if version in (None, entry.id):
                return entry
        which = "earlier version" if version is None else f"version {version}"
        raise NotFoundError(f"The mirror has no {which} of the note {guid}.", key=guid)

"""The notes that were changed offline and that the service has yet to confirm."""

import uuid
from dataclasses import dataclass

from edam._struct import replace
from edam.store import Store
from edam.store.notes import Row
from edam.store.versions import Version
from edam.sync import merge
from edam.sync.report import Action
from edam.types import Note, NoteAttributes, Notebook

_MARK = "edam/"

Unanswered = dict[object, tuple[Row, Version]]
"""The new notes that were sent with no answer, and as what, by their `fingerprint`."""


@dataclass(frozen=True)
class Edit:
    base: Version | None = None
    """The service's version that the change began from. None for a new note."""
    sent: Version | None = None
    """What was last sent with no answer yet."""
    error: str | None = None


class Outbox:
    def __init__(self, store: Store) -> None:
        self._store, self._db = store, store.db

    def get(self, row: Row | None) -> Edit | None:
        sql = "SELECT base, base_blobs, sent, sent_blobs, error FROM edits WHERE note = ?"
        if row and (found := self._db.row(sql, row.id)):
            base, sent = (
                Version.decode(*found[at : at + 2]) if found[at] else None for at in (0, 2)
            )
            return Edit(base, sent, found[4])
        return None

    def set(self, row: Row, edit: Edit | None) -> None:
        if edit is None:
            self._db.run("DELETE FROM edits WHERE note = ?", row.id)
            return
        base, sent = (each.encode() if each else (None, None) for each in (edit.base, edit.sent))
        self._db.run(
            "REPLACE INTO edits VALUES (?, ?, ?, ?, ?, ?)", row.id, *base, *sent, edit.error
        )

    def all(self, space: int, condition: str = "true", *values: object) -> list[tuple[Row, Edit]]:
        edited = f"SELECT note FROM edits CROSS JOIN notes ON id = note WHERE {condition}"
        rows = self._store.notes.select(
            f"WHERE id IN ({edited}) AND +space = ? ORDER BY id", *values, space
        )
        return [(row, self.get(row) or Edit()) for row in rows]

    def mentioning(self, space: int, guid: str) -> list[tuple[Row, Edit]]:
        condition = "instr(struct, ?1) OR instr(base, ?1) OR instr(sent, ?1)"
        return self.all(space, condition, guid.encode())

    def add(self, space: int, version: Version, replacing: Row | None = None) -> Row:
        """Make `version` a new note, which the service has never seen."""
        guid = str(uuid.uuid4())
        attributes = replace(version.note.attributes or NoteAttributes(), shareDate=None)
        # If the reply to its creation is lost, this is how the note is known again.
        if (attributes.sourceApplication or _MARK).startswith(_MARK):
            attributes.sourceApplication = _MARK + guid
        version = version.changed(
            guid=guid, updateSequenceNum=0, attributes=attributes, tagNames=None
        )
        row = self._put(space, version, replacing)
        self.set(row, Edit())
        return row

    def forward(self, old: str, new: str, space: int) -> None:
        """A note has another GUID now. Its history goes along, and the old GUID still finds it."""
        self._db.run("UPDATE history SET guid = ? WHERE guid = ? AND space = ?", new, old, space)
        self._db.run("UPDATE aliases SET new = ? WHERE new = ?", new, old)
        self._db.run("REPLACE INTO aliases VALUES (?, ?)", old, new)

    def _put(self, space: int, version: Version, replacing: Row | None) -> Row:
        if replacing and replacing.note.guid != version.note.guid:
            self.forward(replacing.note.guid, version.note.guid, space)
        return self._store.notes.put(space, version, replacing)

    def confirm(self, row: Row, sent: Version, accepted: Note) -> Row:
        """The service has taken `sent`. What was changed here since is still to be sent."""
        identity = {"guid": accepted.guid, "updateSequenceNum": accepted.updateSequenceNum}
        row = self._put(row.space, row.version.changed(**identity), row)
        self.set(row, Edit(base=sent.changed(**identity)))
        return row

    def unanswered(self, space: int) -> Unanswered:
        found = self.all(space, "base IS NULL AND sent IS NOT NULL")
        return {fingerprint(edit.sent.note): (row, edit.sent) for row, edit in found if edit.sent}


def plan(store: Store, space: int) -> list[Action]:
    """Tags need no action: a note names its new ones, and the service adopts or makes them."""
    notebooks, notes = {}, []
    for row, edit in Outbox(store).all(space):
        if edit.base and merge.same(row.note, edit.base.note):
            continue
        notebook = store.objects.get(space, Notebook, row.note.notebookGuid)
        if notebook and not notebook.updateSequenceNum:
            notebooks[notebook.guid] = Action("create notebook", notebook.name, notebook.guid)
        notes.append(
            Action("send" if edit.base else "create", row.note.title, row.note.guid, edit.error)
        )
    return [*notebooks.values(), *notes]


def fingerprint(note: Note) -> object:
    """What a new note and the service's listing of it have in common."""
    attributes = note.attributes or NoteAttributes()
    if (attributes.sourceApplication or "").startswith(_MARK):
        return attributes.sourceApplication
    seconds = (note.created or 0) // 1000  # The service drops the milliseconds.
    return note.title, note.contentHash, seconds, attributes.conflictSourceNoteGuid

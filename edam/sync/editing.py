"""Changes made offline. Each keeps the version before it, and waits in the outbox."""

import uuid
from collections.abc import Iterable
from typing import TypeVar

from edam import limits
from edam._struct import replace
from edam.client.compose import Body, compose, has_changes, listed, require_editable
from edam.store import OWN, Store
from edam.store.database import now
from edam.store.history import Entry
from edam.store.notes import Row
from edam.store.versions import Held, Version
from edam.sync import merge
from edam.sync.outbox import Edit, Outbox
from edam.types import Note, Notebook, Tag

K = TypeVar("K", Notebook, Tag)


def create(store: Store, title: str, tags: Iterable[str], notebook: str | None, body: Body) -> Row:
    content, resources = compose(**body)
    note = Note(title=title.strip(), content=content, resources=resources or None, active=True)
    note.created = note.updated = now()
    space, note.notebookGuid = _place(store, notebook, store.space(OWN))
    note.tagGuids = _tags(store, space, tags)
    limits.check_note(note)
    return Outbox(store).add(space, store.bodies.keep(note))


def update(
    store: Store,
    row: Row,
    title: str | None,
    tags: Iterable[str] | None,
    notebook: str | None,
    body: Body,
) -> Row:
    note = replace(row.note, title=row.note.title if title is None else title.strip())
    if has_changes(body):
        require_editable(note)
        current = store.bodies.text(row.version.blobs[0])
        note.content, note.resources = compose(current, note.resources or (), **body)
        note.contentHash = note.contentLength = None
    space = row.space
    if notebook is not None:
        space, note.notebookGuid = _place(store, notebook, row.space)
    if tags is not None or space != row.space:
        names = store.objects.names(row.space, Tag, note.tagGuids) if tags is None else tags
        note.tagGuids = _tags(store, space, names)
    # What is not being changed is not ours to judge: an import may have left it malformed.
    limits.check_note(replace(note, attributes=None, title="-" if title is None else note.title))
    version = store.bodies.keep(note, Held(row.version, loose=True))
    if space == row.space:
        return save(store, row, version)
    # The service cannot move a note to another owner. It is made there, and trashed here.
    trash(store, row)
    return Outbox(store).add(space, version)


def trash(store: Store, row: Row) -> Row:
    return save(store, row, row.version.changed(active=False, deleted=now()))


def restore(store: Store, row: Row | None, entry: Entry) -> Row:
    """Bring an old version back: over its note if that still exists, or else as a new one."""
    old = entry.version.note
    store.bodies.load(entry.version, ["content"])  # A damaged version must not replace a good one.
    space = row.space if row else entry.space
    notebook = store.objects.get(space, Notebook, old.notebookGuid)
    if notebook or row:
        guid = notebook.guid if notebook else row and row.note.notebookGuid
    else:
        space, guid = _place(store, entry.notebook_name, store.space(OWN))
    version = entry.version.changed(
        notebookGuid=guid,
        tagGuids=_tags(store, space, old.tagNames or ()),
        tagNames=None,
        active=True,
        deleted=None,
    )
    outbox = Outbox(store)
    if row is None:
        new = outbox.add(space, version)
        outbox.forward(entry.guid, new.note.guid, entry.space)
        return new
    current = row.note
    kept = {name: getattr(current, name) for name in ("guid", "updateSequenceNum", "attributes")}
    return save(store, row, version.changed(**kept))


def save(store: Store, row: Row, version: Version) -> Row:
    if merge.same(row.note, version.note):
        return row
    if merge.text(row.note) != merge.text(version.note):
        version = version.changed(updated=now())
    outbox = Outbox(store)
    edit = outbox.get(row) or Edit(base=row.version)
    store.history.add(row, "edited")
    outbox.set(row, Edit(edit.base, edit.sent))
    return store.notes.put(row.space, version, row)


def _place(store: Store, name: str | None, preferred: int) -> tuple[int, str | None]:
    """The space and GUID of a notebook. One that exists nowhere is made in the own account."""
    own = store.space(OWN)
    if name is None:
        default = store.objects.default_notebook(own)
        return own, default.guid if default else None
    for space in (preferred, *store.db.column("SELECT id FROM spaces ORDER BY id")):
        if found := store.objects.named(space, Notebook, name):
            return space, found[0].guid
    return own, _by_name(store, own, Notebook, name)


def _tags(store: Store, space: int, names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(_by_name(store, space, Tag, name) for name in listed(names)))


def _by_name(store: Store, space: int, kind: type[K], name: str) -> str:
    if found := store.objects.named(space, kind, name):
        return found[0].guid
    limits.check_name(f"{kind.__name__}.name", name)
    guid = str(uuid.uuid4())
    store.objects.put(space, kind(guid=guid, name=name))
    return guid

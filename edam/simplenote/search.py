"""Evernote's search grammar, over Simplenote's notes."""

import tempfile
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from edam import types
from edam.query import parse
from edam.query.words import fold
from edam.simplenote.note import Note
from edam.simplenote.records import to_record
from edam.store import OWN, Store, search


def matching(notes: Iterable[Note], query: str) -> list[Note]:
    """Those that match, in their order. The grammar is compiled to SQL, hence the store."""
    parsed, notes = parse(query), list(notes)
    if not query.strip():
        return notes
    with tempfile.TemporaryDirectory(prefix="edam-") as folder:
        store = Store(Path(folder) / "search.db")
        with closing(store.db), store.db.transaction(keep=False):
            rows = [_enter(store, note) for note in notes]
            found = set(search.ids(store.db, parsed, search.Scope()))
    return [note for note, row in zip(notes, rows, strict=True) if row in found]


def _enter(store: Store, note: Note) -> int:
    space, record = store.space(OWN), to_record(note)
    tags = {fold(name): name for name in record.tags}
    for guid, name in tags.items():
        store.objects.put(space, types.Tag(guid, name))
    entry = types.Note(note.id, record.title, record.content, notebookGuid="", tagGuids=list(tags))
    entry.created, entry.updated = record.created, record.updated
    return store.notes.put(space, store.bodies.keep(entry)).id

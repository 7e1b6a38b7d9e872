"""Keeps the tables that search reads in step with the notes."""

import json
from collections.abc import Iterator

from edam.errors import EnmlError
from edam.query.labels import LABELS, NOTE_ATTRIBUTES, RESOURCE_ATTRIBUTES
from edam.query.words import fold, words
from edam.store.database import Database
from edam.store.versions import Bodies, Version
from edam.types import LazyMap, Note

RECOGNIZED = "recognized"
"""The label of a recognition index's document type, which `recoType:` also looks at."""

_FROM_BODIES = ("todo", "encryption", RECOGNIZED)
# The tokenizer takes this for a word and no query can hold it, so no phrase runs across it.
_BREAK = " ¶ "

Attribute = tuple[str, str | float]


def update(
    db: Database, bodies: Bodies, id: int, space: int, new: Version, old: Version | None
) -> None:
    note = new.note
    same_text = old is not None and (old.blobs, old.note.title) == (new.blobs, note.title)
    if old:
        remove(db, id, keep_text=same_text)
    attributes = set(_attributes(note))
    if not same_text:
        attributes.update(_index_text(db, bodies, id, new))
    insert = "INSERT OR IGNORE INTO"
    if attributes:
        db.many(f"{insert} attributes VALUES (?, ?, ?)", [(id, *each) for each in attributes])
    if note.tagGuids:
        db.run(
            f"{insert} note_tags SELECT ?, value FROM json_each(?)", id, json.dumps(note.tagGuids)
        )
    for each in note.resources or ():
        usn = each.updateSequenceNum or 0
        db.run(f"{insert} resources VALUES (?, ?, ?, ?)", id, each.guid, space, usn)


def remove(db: Database, id: int, *, keep_text: bool = False) -> None:
    db.run("DELETE FROM note_tags WHERE note = ?", id)
    db.run("DELETE FROM resources WHERE note = ?", id)
    if keep_text:
        db.run(f"DELETE FROM attributes WHERE note = ? AND label NOT IN {_FROM_BODIES}", id)
    else:
        db.run("DELETE FROM attributes WHERE note = ?", id)
        db.run("DELETE FROM words WHERE rowid = ?", id)


def _index_text(db: Database, bodies: Bodies, id: int, version: Version) -> list[Attribute]:
    from edam import enml

    content = enml.search_text(bodies.text(version.blobs[0]))
    found: list[Attribute] = [("todo", True)] * content.checked
    found += [("todo", False)] * content.unchecked + [("encryption", True)] * content.encrypted
    recognized = []
    for blob in version.blobs_of("recognition"):
        try:
            index = enml.parse_recognition(bodies.read(blob))
        except EnmlError:
            found.append((RECOGNIZED, "unknown"))
            continue
        found.append((RECOGNIZED, fold(index.doc_type or "unknown")))
        guesses = [[word.text for word in region.words] for region in index.regions if region.words]
        # The best guesses read as a text; every other guess stands alone.
        recognized.append(" ".join(each[0] for each in guesses))
        recognized += [guess for each in guesses for guess in each[1:]]
    db.run(
        "INSERT INTO words (rowid, title, body, recognized) VALUES (?, ?, ?, ?)",
        *(id, _tokens(version.note.title or ""), _tokens(content.text)),
        _BREAK.join(map(_tokens, recognized)),
    )
    return found


def _tokens(text: str) -> str:
    """FTS5's `ascii` tokenizer splits ASCII as `words` does, and leaves all else whole."""
    return text if text.isascii() else " ".join(words(text))


def _attributes(note: Note) -> Iterator[Attribute]:
    yield from _fields(note.attributes, NOTE_ATTRIBUTES)
    for resource in note.resources or ():
        yield "resource", fold(resource.mime or "")
        yield from _fields(resource.attributes, RESOURCE_ATTRIBUTES)


def _fields(attributes: object, labels: tuple[str, ...]) -> Iterator[Attribute]:
    for label in labels:
        value = getattr(attributes, label, None)
        if value is None:
            continue
        if isinstance(value, LazyMap):
            value = dict.fromkeys(value.keysOnly or ()) | (value.fullMap or {})
        if isinstance(value, dict):
            yield from ((label, fold(key)) for key in value)
        elif LABELS[label] == "words":
            yield label, f" {' '.join(words(value))} "
        else:
            yield label, fold(value) if isinstance(value, str) else value

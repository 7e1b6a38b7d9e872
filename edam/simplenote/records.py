"""A Simplenote note as the record that files and migrations take."""

from dataclasses import replace

from edam.formats.record import NoteRecord
from edam.formats.simplenote import mapping
from edam.simplenote.note import Note

_PUBLISHED_AT = "http://simp.ly/p/"


def to_record(note: Note, link_url: mapping.Relink | None = None) -> NoteRecord:
    tags = [tag.encode(errors="replace").decode() for tag in note.tags]
    published = note.publish_url
    return replace(
        mapping.to_record(note.content, system_tags=note.system_tags, link_url=link_url),
        id=note.id,
        created=round(note.created * 1000) or None,
        updated=round(note.modified * 1000) or None,
        tags=tuple(tag for tag in tags if not mapping.shares_note(tag)),
        collaborators=tuple(filter(mapping.shares_note, tags)),
        trashed=note.deleted,
        # Despite its name, the field holds only the last part of the address.
        public_url=(published if "/" in published else _PUBLISHED_AT + published)
        if published
        else None,
    )

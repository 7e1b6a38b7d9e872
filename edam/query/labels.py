"""The labels that a query may use, and the kind of value that each takes."""

from typing import Literal

from edam.types import NoteAttributes, ResourceAttributes

Kind = Literal["words", "name", "date", "number", "flag", "bare"]
"""Words match anywhere in a text; a name must match all of it; a bare label takes no value."""

_DATES = {"subjectDate", "shareDate", "reminderTime", "reminderDoneTime", "timestamp"}
_NUMBERS = {"latitude", "longitude", "altitude", "reminderOrder", "noteTitleQuality"}
_NUMBERS |= {"creatorId", "lastEditorId"}
_FLAGS = {"sharedWithBusiness", "clientWillIndex", "attachment"}
_NAMES = {"source", "contentClass", "recoType", "applicationData", "classifications"}


def _kind(attribute: str) -> Kind:
    groups: list[tuple[set[str], Kind]] = [
        (_DATES, "date"),
        (_NUMBERS, "number"),
        (_FLAGS, "flag"),
        (_NAMES, "name"),
    ]
    return next((kind for names, kind in groups if attribute in names), "words")


NOTE_ATTRIBUTES = NoteAttributes.__slots__
RESOURCE_ATTRIBUTES = tuple(
    name for name in ResourceAttributes.__slots__ if name not in NOTE_ATTRIBUTES
)
"""Where notes and attachments have an attribute of the same name, the label means the note's."""

LABELS: dict[str, Kind] = {
    "tag": "name",
    "intitle": "words",
    "created": "date",
    "updated": "date",
    "resource": "name",
    "todo": "flag",
    "encryption": "bare",
    **{name: _kind(name) for name in NOTE_ATTRIBUTES + RESOURCE_ATTRIBUTES},
}

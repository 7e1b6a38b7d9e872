"""Between Simperium's field names and those of API2, which Simplenote had before it."""

from collections.abc import Mapping
from typing import Any

from edam.simplenote.note import is_set, seconds

_NAMES = {
    "content": "content",
    "tags": "tags",
    "systemtags": "systemTags",
    "deleted": "deleted",
    "createdate": "creationDate",
    "modifydate": "modificationDate",
    "sharekey": "shareURL",
    "publishkey": "publishURL",
}


def from_api2(note: Mapping[str, Any]) -> tuple[str | None, int | None, dict[str, Any]]:
    """The id, the version and Simperium's fields. What `note` lacks is None or left out."""
    fields = {new: note[old] for old, new in _NAMES.items() if old in note}
    for name in fields.keys() & {"creationDate", "modificationDate"}:
        fields[name] = seconds(fields[name])  # API2 wrote them as strings.
    if "deleted" in fields:
        fields["deleted"] = is_set(fields["deleted"])
    # Like Simperium's version, `syncnum` counted every change; `version` only the content's.
    return note.get("key"), note.get("syncnum", note.get("version")), fields


def to_api2(id: str, version: int, fields: Mapping[str, Any]) -> dict[str, Any]:
    """The note in API2's names."""
    note = {old: fields[new] for old, new in _NAMES.items() if new in fields}
    return {"key": id, "syncnum": version, "version": version, **note}

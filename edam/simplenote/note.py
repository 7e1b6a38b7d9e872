"""A Simplenote note, and the eight fields that Simperium keeps of it."""

import time
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

FIELDS = {
    "content": "content",
    "tags": "tags",
    "system_tags": "systemTags",
    "deleted": "deleted",
    "created": "creationDate",
    "modified": "modificationDate",
    "share_url": "shareURL",
    "publish_url": "publishURL",
}
"""Simperium's name for each attribute."""
_YEAR_10000 = 253_402_300_800


@dataclass(frozen=True, kw_only=True)
class Note:
    """One version of a note. Times are seconds since 1970."""

    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    version: int = 0
    """0 until the service has it."""
    content: str = ""
    tags: tuple[str, ...] = ()
    """A tag shaped like an e-mail address shares the note with that address."""
    system_tags: tuple[str, ...] = ()
    """Such as "pinned" and "markdown"."""
    deleted: bool = False
    """Whether it is in the trash."""
    created: float = field(default_factory=time.time)
    modified: float = field(default_factory=time.time)
    share_url: str = ""
    publish_url: str = ""

    @property
    def title(self) -> str:
        """The first line that is not blank."""
        return self.content.lstrip().partition("\n")[0].strip()

    @classmethod
    def from_fields(cls, id: str, version: int, fields: Mapping[str, Any]) -> "Note":
        """From Simperium's object, as any of Simplenote's apps may have left it."""
        return cls(
            id=id,
            version=version,
            content=str(fields.get("content") or ""),
            tags=_strings(fields.get("tags")),
            system_tags=_strings(fields.get("systemTags")),
            deleted=is_set(fields.get("deleted")),
            created=seconds(fields.get("creationDate")),
            modified=seconds(fields.get("modificationDate")),
            share_url=str(fields.get("shareURL") or ""),
            publish_url=str(fields.get("publishURL") or ""),
        )

    def to_fields(self) -> dict[str, Any]:
        """Simperium's object."""
        fields = {theirs: getattr(self, ours) for ours, theirs in FIELDS.items()}
        return fields | {"tags": list(self.tags), "systemTags": list(self.system_tags)}


def is_set(value: object) -> bool:
    return value in (True, "1", "true")


def seconds(value: Any) -> float:
    """A time in seconds, though Android has written milliseconds. 0 if it is no time."""
    try:
        moment = float(value)
    except (OverflowError, TypeError, ValueError):
        return 0
    moment = moment / 1000 if abs(moment) > _YEAR_10000 else moment
    return moment if abs(moment) <= _YEAR_10000 else 0


def _strings(value: object) -> tuple[str, ...]:
    values = value if isinstance(value, list) else ()
    return tuple(str(each) for each in values if each is not None)

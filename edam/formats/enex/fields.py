"""ENEX's plain elements in the DTD's order, with the field and the kind of value of each."""

import re
from typing import Literal, NamedTuple

Kind = Literal["text", "date", "integer", "short", "real", "flag"]


class Field(NamedTuple):
    name: str
    kind: Kind = "text"


def _snake_case(**kinds: Kind) -> dict[str, Field]:
    return {
        element: Field(re.sub("(?<=[a-z])(?=[A-Z])|(?<=UI)", "_", element).lower(), kind)
        for element, kind in kinds.items()
    }


_PLACE = {name: Field(name, "real") for name in ("latitude", "longitude", "altitude")}

NOTE = {"created": Field("created", "date"), "updated": Field("updated", "date")}
NOTE_ATTRIBUTES = {
    "subject-date": Field("subjectDate", "date"),
    **_PLACE,
    "author": Field("author"),
    "source": Field("source"),
    "source-url": Field("sourceURL"),
    "source-application": Field("sourceApplication"),
    "reminder-order": Field("reminderOrder", "integer"),
    "reminder-time": Field("reminderTime", "date"),
    "reminder-done-time": Field("reminderDoneTime", "date"),
    "place-name": Field("placeName"),
    "content-class": Field("contentClass"),
}
RESOURCE = {
    "mime": Field("mime"),
    **{name: Field(name, "short") for name in ("width", "height", "duration")},
}
RESOURCE_ATTRIBUTES = {
    "source-url": Field("sourceURL"),
    "timestamp": Field("timestamp", "date"),
    **_PLACE,
    "camera-make": Field("cameraMake"),
    "camera-model": Field("cameraModel"),
    "reco-type": Field("recoType"),
    "file-name": Field("fileName"),
    "attachment": Field("attachment", "flag"),
}
TASK = _snake_case(
    title="text",
    created="date",
    updated="date",
    taskStatus="text",
    inNote="flag",
    taskFlag="flag",
    sortWeight="text",
    noteLevelID="text",
    taskGroupNoteLevelID="text",
    dueDate="date",
    dueDateUIOption="text",
    timeZone="text",
    recurrence="text",
    repeatAfterCompletion="flag",
    statusUpdated="date",
    creator="text",
    lastEditor="text",
)
TASK_REMINDER = _snake_case(
    created="date",
    updated="date",
    noteLevelID="text",
    reminderDate="date",
    reminderDateUIOption="text",
    timeZone="text",
    dueDateOffset="integer",
    reminderStatus="text",
)

ID_COMMENT = "guid:"
"""The DTD has no place for a note's GUID, which links need, so we keep it in a comment."""

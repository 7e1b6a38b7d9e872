"""Fetches what one note lacks, in as few calls as can be. Runs on a worker thread."""

from typing import cast

from edam.client.account import Account, content_bytes
from edam.errors import (
    AuthError,
    CertificateError,
    ProtocolError,
    RateLimitError,
    ServiceError,
    TransportError,
    UnsupportedError,
)
from edam.rpc.retry import NotSentError
from edam.store.versions import Held, Part, md5, parts
from edam.sync.intake import application_data
from edam.types import Note, NoteResultSpec

_TRIES = 2
_NOT_ABOUT_THE_NOTE = (
    AuthError,
    CertificateError,
    RateLimitError,
    NotSentError,
)


def download(account: Account, listed: Note, held: Held) -> Note:
    """The note as it is now, carrying every body that is not `held`, each checked."""
    for _ in range(_TRIES):  # It may have been edited between two of our calls.
        note = _get_note(account, listed, held)
        for part in held.lacking(note):
            _fetch(account, note, part)
        if note.content and "\ufffd" in note.content and not _intact(next(parts(note))):
            _fetch(account, note, next(parts(note)))  # Decoding replaced invalid UTF-8.
        broken = next((part for part in parts(note) if not _intact(part)), None)
        if broken is None:
            return note
    what = "An attachment" if broken and broken.resource else "The content"
    raise ProtocolError(f"{what} does not match its MD5, so it was not stored.")


def is_about_the_note(error: Exception) -> bool:
    """Whether other notes may well succeed where this one failed."""
    from_service = isinstance(error, ServiceError | TransportError)
    return from_service and not isinstance(error, _NOT_ABOUT_THE_NOTE)


def _get_note(account: Account, listed: Note, held: Held) -> Note:
    def all_lacking(field: str) -> bool:
        return not any(held.blob(part) for part in parts(listed) if part.field == field)

    # A flag brings a field for every attachment or for none. Recognition data is small, so it
    # comes for all if one needs it; the others are otherwise fetched one by one.
    recognition = not all(held.blob(part) for part in parts(listed) if part.field == "recognition")
    flags = all_lacking("content"), all_lacking("data"), recognition, all_lacking("alternateData")
    if application_data(listed):
        try:
            spec = NoteResultSpec(
                *flags, includeNoteAppDataValues=True, includeResourceAppDataValues=True
            )
            return account.note_store.getNoteWithResultSpec(listed.guid, spec)
        except UnsupportedError:
            pass
    return account.note_store.getNote(listed.guid, *flags)


def _fetch(account: Account, note: Note, part: Part) -> None:
    if part.resource is None:
        note.content = cast(str, content_bytes(account, note.guid))  # The store takes either.
        return
    procedure = {
        "data": account.note_store.getResourceData,
        "recognition": account.note_store.getResourceRecognition,
        "alternateData": account.note_store.getResourceAlternateData,
    }[part.field]
    getattr(part.resource, part.field).body = procedure(part.resource.guid)


def _intact(part: Part) -> bool:
    return part.body is None or not part.md5 or md5(part.body) == part.md5

"""Walking an account's changes, one sync chunk at a time."""

from collections.abc import Callable, Iterator

from edam.errors import ProtocolError
from edam.types import SyncChunk, SyncChunkFilter

MAX_ENTRIES = 256

EVERYTHING = SyncChunkFilter(
    includeNotes=True,
    includeNoteResources=True,
    includeNoteAttributes=True,
    includeNotebooks=True,
    includeTags=True,
    includeSearches=True,
    includeResources=True,
    includeLinkedNotebooks=True,
    includeExpunged=True,
    includeNoteApplicationDataFullMap=True,
    includeResourceApplicationDataFullMap=True,
    includeNoteResourceApplicationDataFullMap=True,
)


def walk(fetch: Callable[[int], SyncChunk], after_usn: int) -> Iterator[SyncChunk]:
    while True:
        chunk = fetch(after_usn)
        high = chunk.chunkHighUSN
        if chunk.updateCount is None:
            raise ProtocolError("The service sent a sync chunk with no update count.")
        if _is_empty(chunk) and (high is None or after_usn >= chunk.updateCount):
            return
        if high is None or high <= after_usn:
            raise ProtocolError(f"The service's sync cursor does not advance past {after_usn}.")
        yield chunk
        if high >= chunk.updateCount:
            return
        after_usn = high


def _is_empty(chunk: SyncChunk) -> bool:
    values = (getattr(chunk, name) for name in chunk.__slots__)
    return not any(isinstance(value, list) and value for value in values)

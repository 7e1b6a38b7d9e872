"""What an account already holds, so that an import can stop anywhere and be run again.

The account is the truth, and the journal follows it by sync chunks. A note whose reply never
came therefore shows up like any other, and a lost journal only costs the calls to list again.
"""

import hashlib
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from edam.client.client import Client
from edam.query.words import fold
from edam.service import data_dir
from edam.transfer.bookkeeping import opened
from edam.types import Note, SyncChunk, SyncChunkFilter

_CHANGES = SyncChunkFilter(includeNotes=True, includeExpunged=True)
_SCHEMA = """
CREATE TABLE IF NOT EXISTS notes (
    guid TEXT PRIMARY KEY, notebook TEXT, usn INT, active INT,
    -- As first seen, so that a note is still known after it is edited or moved.
    mark BLOB, created INT
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS notes_by_mark ON notes (mark, created);
CREATE TABLE IF NOT EXISTS cursor (usn INT, time INT);
CREATE TEMP TABLE claimed (guid TEXT PRIMARY KEY) WITHOUT ROWID;
"""


def journal_path(client: Client) -> Path:
    account = hashlib.sha256(f"{client.service.url} {client.user_id}".encode()).hexdigest()[:16]
    return data_dir() / "imports" / f"{account}.db"


class Journal:
    """Knows notes by notebook, title, content and time of creation. It stores only their hashes."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._open = ExitStack()
        busy = "Another import into this account is running."
        self._db = self._open.enter_context(opened(journal_path(client), _SCHEMA, busy=busy))

    def close(self) -> None:
        self._open.close()

    def catch_up(self, notebooks: Mapping[str, str]) -> None:
        """Learn what has changed in the account, given its notebooks' names by GUID."""
        state = self._client.sync_state()
        usn, time = self._db.execute("SELECT * FROM cursor").fetchone() or (0, state.currentTime)
        highest = self._db.execute("SELECT max(usn) FROM notes").fetchone()[0] or 0
        homes = {guid for (guid,) in self._db.execute("SELECT DISTINCT notebook FROM notes")}
        rewound = state.updateCount < max(usn, highest) or (state.fullSyncBefore or 0) > time
        # With none of its notebooks left, this is another account at the same address.
        if rewound or (homes and homes.isdisjoint(notebooks)):
            with self._db:
                self._db.execute("DELETE FROM notes")
                self._db.execute("DELETE FROM cursor")
            usn = 0
        if usn < state.updateCount:
            for chunk in self._client.sync_chunks(usn, _CHANGES):
                with self._db:
                    self._apply(chunk, notebooks)

    def _apply(self, chunk: SyncChunk, notebooks: Mapping[str, str]) -> None:
        for note in chunk.notes or ():
            mark = _mark(notebooks.get(note.notebookGuid, ""), note.title, note.contentHash)
            self._store(note, mark, note.created)
        for column, guids in (("guid", chunk.expungedNotes), ("notebook", chunk.expungedNotebooks)):
            self._db.executemany(f"DELETE FROM notes WHERE {column} = ?", zip(guids or ()))
        self._db.execute("DELETE FROM cursor")
        self._db.execute(
            "INSERT INTO cursor VALUES (?, ?)", (chunk.chunkHighUSN, chunk.currentTime)
        )

    def claim(self, note: Note, notebook: str) -> str | None:
        """The GUID of the account's copy of `note`. Each copy answers for only one note.

        A copy in the trash answers only for a note that is itself trashed.
        """
        when = "" if note.created is None else "AND created = :created"
        found = self._db.execute(
            f"SELECT guid FROM notes WHERE mark = :mark {when} AND active >= :active"
            " AND guid NOT IN claimed ORDER BY active LIMIT 1",
            {
                "mark": _mark_of_new(note, notebook),
                "created": _seconds(note.created),
                "active": note.active is not False,
            },
        ).fetchone()
        if found:
            with self._db:
                self._db.execute("INSERT INTO claimed VALUES (?)", found)
        return str(found[0]) if found else None

    def add(self, sent: Note, notebook: str, reply: Note) -> None:
        """Enter and claim a note that has just been created."""
        created = reply.created if sent.created is None else sent.created
        with self._db:
            self._store(reply, _mark_of_new(sent, notebook), created)
            self._db.execute("INSERT INTO claimed VALUES (?)", (reply.guid,))

    def release(self) -> None:
        """Forget the claims, so that the next file's notes are matched afresh."""
        with self._db:
            self._db.execute("DELETE FROM claimed")

    def _store(self, note: Note, mark: bytes, created: int | None) -> None:
        place = note.guid, note.notebookGuid, note.updateSequenceNum, note.active is not False
        self._db.execute(
            "INSERT INTO notes VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (guid) DO UPDATE"
            " SET notebook = excluded.notebook, usn = excluded.usn, active = excluded.active",
            (*place, mark, _seconds(created)),
        )


def _seconds(moment: int | None) -> int | None:
    return None if moment is None else moment // 1000


def _mark(notebook: str, title: str, content_hash: bytes | None) -> bytes:
    return hashlib.sha256(f"{fold(notebook)}\0{title}\0".encode() + (content_hash or b"")).digest()


def _mark_of_new(note: Note, notebook: str) -> bytes:
    digest = hashlib.md5(note.content.encode(), usedforsecurity=False).digest()
    return _mark(notebook, note.title, digest)

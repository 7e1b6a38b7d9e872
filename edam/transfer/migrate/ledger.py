"""What earlier migrations sent, which tells a change at the source from one at the destination.

It holds only hashes. Notes are matched by what the destination itself holds, so losing the
ledger makes no duplicate and overwrites nothing: a note that differs is then left alone.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from edam.service import data_dir
from edam.transfer.bookkeeping import opened

_SCHEMA = """
CREATE TABLE IF NOT EXISTS notes (
    id TEXT PRIMARY KEY, sent TEXT, seen TEXT, pending TEXT, owner TEXT
) WITHOUT ROWID;
"""


class Entry(NamedTuple):
    sent: str | None = None
    """The fingerprint of what was last sent."""
    seen: str | None = None
    """That of the destination's copy just afterwards, which a service may have tidied."""
    pending: str | None = None
    """That of a write under way, which may or may not have arrived."""
    owner: str | None = None
    """The account in which the copy was last seen."""


class Ledger:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def get(self, id: str) -> Entry:
        sql = "SELECT sent, seen, pending, owner FROM notes WHERE id = ?"
        return Entry(*self._db.execute(sql, (id,)).fetchone() or ())

    def set(self, id: str, entry: Entry) -> None:
        with self._db:
            self._db.execute("REPLACE INTO notes VALUES (?, ?, ?, ?, ?)", (id, *entry))


@contextmanager
def open_ledger(*destination: object) -> Iterator[Ledger]:
    busy = "Another migration to this service is running."
    with opened(state_file("ledger", *destination), _SCHEMA, busy=busy) as db:
        yield Ledger(db)


def state_file(kind: str, *about: object) -> Path:
    folder = data_dir() / "migrations"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder / f"{kind}-{fingerprint(*about)[:16]}.db"


def fingerprint(*values: object) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:32]

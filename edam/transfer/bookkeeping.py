"""The small SQLite files in which transfers note their progress."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from edam.errors import MirrorBusyError, MirrorError

_ALONE = "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"


@contextmanager
def opened(path: Path, schema: str, *, busy: str) -> Iterator[sqlite3.Connection]:
    """The file, for this process alone. `busy` is what to say if another has it."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(path, timeout=0)) as db:
            db.executescript(f"{_ALONE} BEGIN EXCLUSIVE; {schema} COMMIT;")
            yield db
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise MirrorBusyError(busy) from None
        raise MirrorError(f"{path}: {error}. Check the disk. The file is safe to delete.") from None

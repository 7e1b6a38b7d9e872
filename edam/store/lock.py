"""Keeps two syncs off one file."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from edam.errors import MirrorBusyError


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and ends with its process."""
    lock = path.resolve().with_name(f"{path.resolve().name}-lock")
    lock.touch(mode=0o600)
    with closing(sqlite3.connect(lock, timeout=0, isolation_level=None)) as connection:
        try:
            connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            message = f"Another sync is running on {path}. Wait for it to end."
            raise MirrorBusyError(message) from None
        yield

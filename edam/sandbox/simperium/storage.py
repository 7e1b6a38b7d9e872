"""Simperium's objects and tokens, in the sandbox's file."""

import hashlib
import json
import secrets
from dataclasses import dataclass
from typing import Any, NamedTuple

from edam.sandbox.simperium.merge import Fields
from edam.store.database import Database, now

RECENT_VERSIONS = 60
"""So many are kept of an object; of the ones before them, every tenth."""


class Version(NamedTuple):
    change: int
    """Its place among all changes, from which cursors are made."""
    id: str
    number: int
    fields: Fields


@dataclass(frozen=True)
class Bucket:
    """One user's objects of one kind."""

    db: Database
    user: int
    name: str

    def get(self, id: str, number: int | None = None) -> Version | None:
        which = "newest" if number is None else f"number = {number:d}"
        return next(iter(self._select(f"id = ? AND {which}", id)), None)

    def between(self, after: int, before: int, limit: int) -> list[Version]:
        """The objects whose last change lies between two others, newest first."""
        condition = "newest AND change > ? AND change < ? ORDER BY change DESC LIMIT ?"
        return self._select(condition, after, before, limit)

    def last_change(self) -> int:
        return int(self._value("SELECT max(change) FROM simperium_versions", "true") or 0)

    def last_number(self, id: str) -> int:
        """Of a deleted object too. 0 if there never was one."""
        return int(self._value("SELECT max(number) FROM simperium_versions", "id = ?", id) or 0)

    def save(self, id: str, fields: Fields | None, operation: str | None) -> int:
        """Add a version, and return its number. None deletes the object and its history."""
        number = self.last_number(id) + 1
        self._value("UPDATE simperium_versions SET newest = false", "id = ? AND newest", id)
        stale = f"number <= {number - RECENT_VERSIONS} AND number % 10 != 1"
        stale = "true" if fields is None else stale
        self._value("DELETE FROM simperium_versions", f"id = ? AND {stale}", id)
        self.db.run(
            "INSERT INTO simperium_versions VALUES (NULL, ?, ?, ?, ?, true, ?)",
            *(self.user, self.name, id, number, None if fields is None else json.dumps(fields)),
        )
        if operation:
            sql = "INSERT OR REPLACE INTO simperium_operations VALUES (?, ?, ?, ?, ?)"
            self.db.run(sql, self.user, self.name, id, operation, number)
        return number

    def made_by(self, id: str, operation: str | None) -> int | None:
        """The number of the version that an operation made, if it was carried out before."""
        sql = "SELECT number FROM simperium_operations"
        number: int | None = self._value(sql, "id = ? AND operation = ?", id, operation)
        return number

    def _select(self, condition: str, *values: object) -> list[Version]:
        rows = self.db.rows(
            "SELECT change, id, number, fields FROM simperium_versions"
            f" WHERE user = ? AND bucket = ? AND fields IS NOT NULL AND {condition}",
            *(self.user, self.name, *values),
        )
        return [Version(change, id, number, json.loads(text)) for change, id, number, text in rows]

    def _value(self, statement: str, condition: str, *values: object) -> Any:
        sql = f"{statement} WHERE user = ? AND bucket = ? AND {condition}"
        return self.db.value(sql, self.user, self.name, *values)


class SimperiumTokens:
    def __init__(self, db: Database) -> None:
        self._db = db

    def issue(self, user: int, seconds: float | None) -> str:
        """A token, which with no `seconds` lasts for ever."""
        token = secrets.token_hex(16)
        expires = None if seconds is None else now() + int(seconds * 1000)
        self._db.run("INSERT INTO simperium_tokens VALUES (?, ?, ?)", _hash(token), user, expires)
        return token

    def user_of(self, token: str) -> int | None:
        sql = "SELECT user FROM simperium_tokens WHERE sha256 = ? AND coalesce(expires > ?, true)"
        user: int | None = self._db.value(sql, _hash(token), now())
        return user

    def revoke_all(self, user: int) -> None:
        self._db.run("DELETE FROM simperium_tokens WHERE user = ?", user)

    def expire_all(self) -> None:
        self._db.run("UPDATE simperium_tokens SET expires = 0")


def _hash(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()

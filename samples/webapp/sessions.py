"""Server-side sessions in SQLite, shared by every worker process.

The browser holds one random secret. A session's name and its encryption key are both derived from
that secret, which the server never stores: the file alone gives up no token and no session.
"""

import hmac
import json
import secrets
import sqlite3
import time
from contextlib import closing
from pathlib import Path

from Crypto.Cipher import AES

LIFETIME = 30 * 24 * 3600
"""Seconds that a login lasts."""
LONGEST_TURN = 120
"""Seconds after which a request is taken to have died, and its session is free again."""


def create_table(path: Path) -> None:
    path.touch(mode=0o600)
    with closing(sqlite3.connect(path)) as db:
        db.execute(
            "CREATE TABLE IF NOT EXISTS sessions"
            " (id BLOB PRIMARY KEY, sealed BLOB, expires REAL, busy_until REAL)"
        )


class Session:
    """One browser's values, held by one request at a time until `close`.

    An OAuth 2 refresh token works once. If a page and its images were served side by side, two
    workers could both spend it, and the second would log the user out.
    """

    def __init__(self, path: Path, secret: str | None) -> None:
        self.secret = secret or secrets.token_urlsafe(32)
        self._db = sqlite3.connect(path, isolation_level=None)
        self._values = self._wait_for_turn()

    @property
    def csrf_token(self) -> str:
        return self._derive("csrf").hex()

    def get(self, name: str) -> str | None:
        return self._values.get(name)

    def update(self, **values: str | None) -> None:
        """Write at once, so that a new refresh token outlives a request that then fails."""
        self._values |= values
        nonce, now = secrets.token_bytes(12), time.time()
        cipher = AES.new(self._derive("key"), AES.MODE_GCM, nonce=nonce)
        text, tag = cipher.encrypt_and_digest(json.dumps(self._values).encode())
        row = self._derive("id"), nonce + tag + text, now + LIFETIME, now + LONGEST_TURN
        self._db.execute("REPLACE INTO sessions VALUES (?, ?, ?, ?)", row)

    def restart(self) -> None:
        """Forget everything and take a new secret, in case someone else knows the old one."""
        self._db.execute(
            "DELETE FROM sessions WHERE id = ? OR expires < ?", (self._derive("id"), time.time())
        )
        self.secret, self._values = secrets.token_urlsafe(32), {}

    def close(self) -> None:
        with closing(self._db):
            self._db.execute(
                "UPDATE sessions SET busy_until = 0 WHERE id = ?", (self._derive("id"),)
            )

    def _wait_for_turn(self) -> dict[str, str | None]:
        name = self._derive("id")
        live = "SELECT sealed FROM sessions WHERE id = ? AND expires > ?"
        claim = "UPDATE sessions SET busy_until = ? WHERE id = ? AND busy_until < ?"
        while self._db.execute(live, (name, now := time.time())).fetchall():
            if self._db.execute(claim, (now + LONGEST_TURN, name, now)).rowcount:
                return self._unseal(self._db.execute(live, (name, now)).fetchall()[0][0])
            time.sleep(0.01)
        return {}

    def _unseal(self, sealed: bytes) -> dict[str, str | None]:
        cipher = AES.new(self._derive("key"), AES.MODE_GCM, nonce=sealed[:12])
        return dict(json.loads(cipher.decrypt_and_verify(sealed[28:], sealed[12:28])))

    def _derive(self, purpose: str) -> bytes:
        return hmac.digest(self.secret.encode(), purpose.encode(), "sha256")

"""Stand-ins for the system's keyring. They work across processes, through the test's folder."""

import json
import os
from pathlib import Path

from keyring.backend import KeyringBackend


class Secure(KeyringBackend):
    """It has the size limit of Windows' credential store."""

    priority = 5

    @property
    def path(self):
        return Path(os.environ["EDAM_DATA_DIR"] + "-keyring.json")

    def entries(self):
        return json.loads(self.path.read_text()) if self.path.exists() else {}

    def get_password(self, service, username):
        return self.entries().get(f"{service}|{username}")

    def set_password(self, service, username, password):
        if len(password.encode("utf-16-le")) > 2560:
            raise OSError("The stub received bad data")
        self.path.write_text(json.dumps(self.entries() | {f"{service}|{username}": password}))

    def delete_password(self, service, username):
        entries = self.entries()
        del entries[f"{service}|{username}"]
        self.path.write_text(json.dumps(entries))


class PlainFile(Secure):
    priority = 0.5

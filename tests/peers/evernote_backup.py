"""The commands that make evernote-backup work against a sandbox.

Each function returns a command line and its environment, to be run as a whole process. Given a
plain EDAM token, evernote-backup uses neither its OAuth host nor its API for tasks, and the driver
ends the process if it tries any host but this one.
"""

from pathlib import Path
from typing import NamedTuple

from tests.peers.environments import DRIVERS, peer_environment, python_with

VERSION = "1.14.0"


class Command(NamedTuple):
    argv: list[str]
    env: dict[str, str]


def init(url: str, token: str, database: Path, *, ca_file: Path | None = None) -> Command:
    return _online(url, ca_file, "init-db", "--database", database, "--token", token)


def sync(url: str, database: Path, *options: str, ca_file: Path | None = None) -> Command:
    return _online(url, ca_file, "sync", "--database", database, *options)


def export(database: Path, folder: Path, *options: str) -> Command:
    return Command(_argv("export", "--database", database, *options, folder), peer_environment())


def _online(url: str, ca_file: Path | None, *arguments: str | Path) -> Command:
    trust = ["--use-system-ssl-ca"] if ca_file else []
    return Command(_argv(*arguments, *trust), peer_environment(ca_file, SANDBOX_URL=url))


def _argv(*arguments: str | Path) -> list[str]:
    python = python_with("evernote-backup", f"evernote-backup=={VERSION}")
    return list(map(str, [python, DRIVERS / "run_evernote_backup.py", *arguments]))

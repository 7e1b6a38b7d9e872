"""evernote-backup's own command, with the one change it has no option for: the host."""

import os

import loopback_only  # noqa: F401
from evernote_backup.cli import main
from evernote_backup.evernote_client import EvernoteClientBase

EvernoteClientBase._get_endpoint = lambda self, path="": f"{os.environ['SANDBOX_URL']}/{path}"
main()

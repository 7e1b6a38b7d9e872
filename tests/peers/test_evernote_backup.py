"""evernote-backup, an independent sync client, backs up an account of the sandbox."""

import pytest

from edam import enml, formats
from edam.sandbox import Sandbox
from tests.peers import evernote_backup
from tests.shared import ROOT
from tests.support import record, run

pytestmark = pytest.mark.slow


def execute(command):
    return run(*command.argv, env=command.env)


def essence(note):
    bodies = sorted(resource.data.body for resource in note.resources)
    return note.title, enml.to_text(note.content), sorted(note.tags), bodies, note.created


def notes_in(folder):
    return sorted(essence(note) for path in folder.rglob("*.enex") for note in formats.read(path))


@pytest.mark.parametrize("tls", [False, True])
def test_its_export_holds_every_note_of_the_account_and_of_a_linked_notebook(tmp_path, tls):
    account, database = ROOT / "samples" / "account", tmp_path / "backup.db"
    shared = record("Rota", "Who waters the plants", [b"\x00\xff"], tags=("plants",))
    with Sandbox(tls=tls) as sandbox:
        for path in account.glob("*.enex"):
            sandbox.load(path)
        owner = sandbox.add_user("owner", shard="s2")
        sandbox.load([shared], owner)
        sandbox.share(sandbox.client(owner).note_store.getDefaultNotebook())

        execute(evernote_backup.init(sandbox.url, sandbox.token, database, ca_file=sandbox.ca_file))
        execute(evernote_backup.sync(sandbox.url, database, ca_file=sandbox.ca_file))
    execute(evernote_backup.export(database, tmp_path / "out"))

    assert notes_in(tmp_path / "out") == sorted([*notes_in(account), essence(shared)])


def test_its_second_sync_follows_edits_and_expunges(edam_sandbox, edam_client, tmp_path):
    database = tmp_path / "backup.db"
    edited, expunged, trashed, *_ = edam_sandbox.load(record(f"Note {n}") for n in range(12))
    sync = evernote_backup.sync(edam_sandbox.url, database, "--max-chunk-results", "5")
    execute(evernote_backup.init(edam_sandbox.url, edam_sandbox.token, database))
    execute(sync)

    edam_client.update_note(edited, title="Edited")
    edam_client.note_store.expungeNote(expunged)
    edam_client.trash_note(trashed)
    edam_sandbox.reset_counts()
    execute(sync)
    execute(evernote_backup.export(database, tmp_path / "out"))

    titles = {title for title, *_ in notes_in(tmp_path / "out")}
    assert titles == {"Edited", *(f"Note {n}" for n in range(3, 12))}
    assert edam_sandbox.calls["getNote"] == 2

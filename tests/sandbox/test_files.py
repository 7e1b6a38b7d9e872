"""A sandbox that is kept in a file, and one that serves a mirror."""

import shutil
import sqlite3
import sys
from contextlib import closing

import pytest

import edam
from edam import enml, errors, formats
from edam import types as t
from edam.sandbox import Sandbox
from tests.support import record, text_of, titles


def contents(folder):
    # SQLite's readers mark their place in the -shm file, which holds no data.
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.suffix != ".db-shm"}


def test_accounts_and_tokens_outlast_a_restart_and_no_secret_is_in_the_file(tmp_path):
    db, notes = tmp_path / "kept" / "sandbox.db", tmp_path / "notes.enex"
    formats.write([record("Loaded")], notes)
    with Sandbox(db) as first:
        first.add_user("second", "a long password", two_factor_code="a one-time code")
        first.load(notes)
        first.client().create_note("Written", text="")
        count = first.client().sync_state().updateCount
    with Sandbox(db) as again, edam.Client(first.token, again.url) as client:
        assert again.load(notes) == []
        assert titles(client.search("")) == ["Loaded", "Written"]
        assert client.create_note("Next", text="").updateSequenceNum == count + 1
        login = "second", "a long password", again.consumer_key, again.consumer_secret, True
        assert client.user_store.authenticate(*login).secondFactorRequired
        stored = b"".join(contents(db.parent).values())

    assert b"Written" in stored
    secrets = [first.token[-32:], again.token[-32:], first.password, first.consumer_secret]
    secrets += ["a long password", "a one-time code", first.simplenote_token]
    assert [secret for secret in secrets if secret.encode() in stored] == []
    assert db.stat().st_mode & 0o077 == 0 or sys.platform == "win32"


@pytest.fixture
def backup(world, tmp_path):
    """A guest's mirror with a linked notebook and unsent edits, and its link to that notebook."""
    client = world.sandbox.client("editor")
    client.create_note("Synced", text="old", attachments=[enml.make_resource(b"one", mime="a/b")])
    with edam.Mirror(tmp_path / "backup" / "mirror.db") as mirror:
        mirror.sync(client)
        [synced] = mirror.search("intitle:synced")
        mirror.update_note(synced.guid, text="first edit")
        mirror.update_note(synced.guid, text="second edit")
        mirror.update_note(world.shared.note, title="Edited in the linked notebook")
        files = [enml.make_resource(b"two", mime="a/b")]
        mirror.create_note("Offline", text="new", tags=["fresh"], notebook="New", attachments=files)
        shutil.copytree(mirror.path.parent, tmp_path / "interrupted")
    return mirror.path


@pytest.mark.parametrize("folder", ["backup", "interrupted"])
def test_a_mirror_is_served_whole_and_left_unchanged(world, backup, tmp_path, folder):
    path = tmp_path / folder / backup.name
    before = contents(path.parent)
    assert ("mirror.db-wal" in before) == (folder == "interrupted")
    with Sandbox(path) as served, edam.Mirror(tmp_path / "copy.db") as copy:
        client = served.client()
        assert (served.username, served.user.shardId) == ("editor", "s2")
        assert not copy.sync(client).skipped
        assert titles(copy.search("")) == ["Edited in the linked notebook", "Offline", "Synced"]
        assert titles(client.search("notebook:new tag:fresh")) == ["Offline"]
        assert [link.guid for link in client.note_store.listLinkedNotebooks()] == [
            world.links["editor"].guid
        ]
        notes = {n.title: client.get_note(n.guid, attachments=True) for n in client.search("")}
        assert notes["Offline"].resources[0].data.body == b"two"
        assert notes["Synced"].resources[0].data.body == b"one"
        assert text_of(notes["Synced"]).startswith("second edit")

        store, guid = client.note_store, notes["Synced"].guid
        oldest = store.listNoteVersions(guid)[-1].updateSequenceNum
        assert text_of(store.getNoteVersion(guid, oldest)).startswith("old")
        chunk = store.getSyncChunk(0, 256, False)
        items = chunk.notes + chunk.notebooks + chunk.tags + chunk.resources + chunk.linkedNotebooks
        assert len({item.updateSequenceNum for item in items} - {0, None}) == len(items) == 8
        store.expungeNote(guid)
        store.createTag(t.Tag(name="only in the copy"))
    assert contents(path.parent) == before


def test_a_file_of_another_program_is_refused_and_left_alone(tmp_path):
    (tmp_path / "text.db").write_text("Not a database. " * 20)
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE settings (name, value)")
    before = contents(tmp_path)
    for name in before:
        with pytest.raises(errors.MirrorError):
            Sandbox(tmp_path / name)
    assert contents(tmp_path) == before


def test_a_mirror_is_never_served_behind_the_well_known_password(edam_sandbox, mirror):
    mirror.sync(edam_sandbox.client())
    with Sandbox(mirror.path) as served:
        assert served.password != edam_sandbox.password
        assert served.consumer_secret != edam_sandbox.consumer_secret


def test_the_default_password_of_an_earlier_run_stops_working(tmp_path, monkeypatch):
    with Sandbox(tmp_path / "s.db") as first:
        first.add_user("plain")
        first.add_user("picky", "their own")
    monkeypatch.setattr("edam.sandbox.sandbox.is_loopback", lambda host: False)
    with Sandbox(tmp_path / "s.db") as second:
        key = second.consumer_key, second.consumer_secret, second.url
        assert edam.PasswordLogin("picky", "their own", *key).login().username == "picky"
        assert edam.PasswordLogin("plain", second.password, *key).login().username == "plain"
        with pytest.raises(errors.AuthError):
            edam.PasswordLogin("plain", first.password, *key).login()

"""A backup keeps the past, and can check itself."""

import os
from datetime import timedelta

import pytest

import edam
from edam.types import Note
from tests.support import text_of, titles
from tests.sync.states import in_mirror, on_service


def test_a_replaced_version_comes_back_with_its_attachment(edam_client, mirror, sync):
    note = edam_client.create_note("T", text="one", tags=["a"], attachments=[b"old"])
    sync()
    edam_client.note_store.updateNote(
        Note(note.guid, "U", "<en-note>two</en-note>", resources=[], tagGuids=[])
    )
    sync()
    (past,) = mirror.history(note)
    assert (past.reason, past.note.title, past.note.tagNames) == ("replaced", "T", ["a"])
    mirror.restore(note, past.id)
    sync()
    back = edam_client.get_note(note.guid, attachments=True)
    assert (back.title, back.content, back.resources[0].data.body) == ("T", note.content, b"old")
    assert text_of(mirror.get_note(note, version=mirror.history(note)[0].id)) == "two"


def test_an_expunged_note_comes_back_with_its_notebook_and_tags(edam_client, mirror, sync):
    note = edam_client.create_note("T", tags=["a"], notebook="Gone", attachments=[b"data"])
    sync()
    edam_client.note_store.expungeNote(note.guid)
    edam_client.note_store.expungeTag(note.tagGuids[0])
    edam_client.note_store.expungeNotebook(note.notebookGuid)
    sync()
    with pytest.raises(edam.NotFoundError, match="expunged"):
        mirror.get_note(note)
    mirror.restore(mirror.history()[0].note)
    sync()
    assert titles(edam_client.search("notebook:Gone tag:a resource:*")) == ["T"]
    assert (mirror.history(), mirror.get_note(note).title) == ([], "T")
    assert in_mirror(mirror) == on_service(edam_client)


def test_a_trashed_note_is_kept_and_can_be_taken_out(edam_client, mirror, sync):
    note = edam_client.create_note("T")
    edam_client.trash_note(note.guid)
    sync()
    assert (mirror.search(), titles(mirror.search(trash=True))) == ([], ["T"])
    mirror.restore(note)
    sync()
    assert titles(edam_client.search()) == ["T"]


def test_pruning_frees_old_bodies_and_spares_those_in_use(edam_client, mirror, sync):
    gone = edam_client.create_note("Gone", attachments=[os.urandom(2 * 10**6), b"both"])
    kept = edam_client.create_note("Kept", text="base", attachments=[b"both"])
    sync()
    edam_client.note_store.expungeNote(gone.guid)
    sync()
    mirror.update_note(kept, text="unsent")
    assert mirror.prune(timedelta(days=1)) == 0
    assert mirror.path.stat().st_size > 2 * 10**6
    assert mirror.prune(timedelta()) == 2
    assert mirror.path.stat().st_size < 10**6
    assert (mirror.verify().problems, sync().uploaded) == ([], 1)
    assert in_mirror(mirror) == on_service(edam_client)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE blobs SET body = x'00' WHERE body = CAST('data' AS BLOB)",
        "UPDATE blobs SET body = x'00' WHERE instr(body, 'precious')",
        "DELETE FROM blobs WHERE body = CAST('data' AS BLOB)",
        "UPDATE notes SET struct = x'0b00' WHERE title = 'Hurt'",
    ],
)
def test_damage_is_found_and_the_next_sync_mends_it(
    edam_sandbox, edam_client, mirror, sync, damage
):
    edam_client.create_note("Hurt", text="precious", attachments=[b"data"])
    edam_client.create_note("Fine")
    sync()
    mirror._store.db.run(damage)
    (problem,) = mirror.verify().problems
    assert "Hurt" in problem.item
    problems = []
    assert ([each.title for each in mirror.records(problems=problems)], len(problems)) == (
        ["Fine"],
        1,
    )
    sync()
    assert edam_sandbox.calls == {"getSyncState": 1, "getNote": 1}
    assert (mirror.verify().problems, titles(mirror.search("precious"))) == ([], ["Hurt"])
    assert in_mirror(mirror) == on_service(edam_client)


def test_a_backup_on_a_read_only_disk_can_be_searched_and_exported(
    edam_client, mirror, sync, monkeypatch
):
    edam_client.create_note("T", text="kept")
    sync()
    mirror.close()
    monkeypatch.setattr("os.access", lambda path, mode: False)  # Permissions do not bind root.
    with edam.Mirror(mirror.path) as backup:
        assert [each.title for each in backup.records("kept")] == ["T"]
        assert not list(mirror.path.parent.glob("*-shm"))
        with pytest.raises(edam.MirrorError, match="readonly"):
            backup.create_note("New")

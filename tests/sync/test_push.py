"""Offline edits, and their meeting with the service's."""

import pytest

import edam
from edam.sandbox import Sandbox
from edam.types import AccountLimits, Note, NoteAttributes, Tag
from tests.support import text_of, titles
from tests.sync.states import in_mirror, on_service


@pytest.fixture
def note(edam_client, sync):
    made = edam_client.create_note("T", text="base", tags=["a"])
    sync()
    return made


@pytest.fixture
def settled(edam_sandbox, edam_client, mirror, sync):
    """Syncs, checks that both sides agree, and returns the service's texts."""

    def check():
        assert (sync().skipped, mirror.pending()) == ([], [])
        sync()
        assert edam_sandbox.calls.total() == 1
        assert in_mirror(mirror) == on_service(edam_client)
        return sorted(text_of(edam_client.get_note(each.guid)) for each in edam_client.search())

    return check


def test_a_new_note_goes_up_whole_and_is_not_fetched_back(
    edam_sandbox, edam_client, mirror, sync, settled
):
    sync()
    local = mirror.create_note("New", text="hi", tags=["t"], notebook="Book", attachments=[b"x"])
    assert titles(mirror.search("tag:t notebook:Book hi")) == ["New"]
    assert sync().uploaded == 1
    assert list(edam_sandbox.calls) == [
        "getSyncState",
        "createNotebook",
        "createNote",
        "getFilteredSyncChunk",
    ]
    (remote,) = edam_client.search("notebook:Book tag:t resource:*")
    assert mirror.get_note(local).guid == remote.guid != local.guid
    settled()


def test_edits_send_only_what_changed(edam_sandbox, edam_client, mirror, sync, note, settled):
    mirror.update_note(note, text="two", attachments=[bytes(50_000)])
    settled()
    mirror.update_note(note.guid, title="U", text="three", tags=[], notebook="Other")
    sync()
    assert edam_sandbox.calls["updateNoteIfUsnMatches"] == 1
    assert edam_sandbox.bytes_received < 5000
    assert titles(edam_client.search("notebook:Other -tag:* three resource:*")) == ["U"]
    mirror.trash_note(note)
    assert settled() == []


def test_without_edits_nothing_is_written(edam_sandbox, mirror, sync, note):
    mirror.update_note(note, tags=["unused"])
    mirror.update_note(note, tags=["a"])
    sync(full=True)
    assert all(name.startswith("get") for name in edam_sandbox.calls)


@pytest.mark.parametrize("when", ["before the sync", "between pull and push"])
def test_a_conflict_keeps_both_versions(edam_client, mirror, sync, note, settled, when):
    mirror.update_note(note, text="ours")
    edits = [lambda: edam_client.update_note(note.guid, text="theirs")]
    if when == "before the sync":
        edits.pop()()
    report = sync(progress=lambda _: edits and edits.pop()())
    assert [each.guid for each in report.conflicts] == [note.guid]
    assert settled() == ["ours", "theirs"]
    (copy,) = edam_client.search("ours tag:a")
    assert copy.attributes.conflictSourceNoteGuid == note.guid


def test_changes_that_do_not_clash_are_merged(edam_client, mirror, note, settled):
    mirror.update_note(note, text="ours", tags=["b"])
    edam_client.update_note(note.guid, tags=["a", "c"], notebook="Moved")
    assert settled() == ["ours"]
    assert titles(mirror.search("notebook:Moved -tag:a tag:b tag:c")) == ["T"]


def test_the_trash_never_swallows_an_edit_from_the_other_side(edam_client, mirror, note, settled):
    mirror.trash_note(note)
    edam_client.update_note(note.guid, text="theirs")
    assert settled() == ["theirs"]
    mirror.update_note(note.guid, text="ours")
    edam_client.trash_note(note.guid)
    assert settled() == ["ours"]


@pytest.mark.parametrize("full", [False, True])
def test_an_edit_to_an_expunged_note_is_uploaded_as_new(
    edam_sandbox, edam_client, mirror, note, settled, full
):
    mirror.update_note(note, text="ours")
    edam_client.note_store.expungeNote(note.guid)
    if full:
        edam_sandbox.require_full_sync()
    assert settled() == ["ours"]


def test_names_that_exist_are_adopted(edam_client, mirror, note, settled):
    mirror.create_note("New", tags=["Work"], notebook="Book")
    tag, notebook = (
        edam_client.note_store.createTag(Tag(name="WORK")),
        edam_client.notebook("BOOK", create=True),
    )
    settled()
    (new,) = mirror.search("New")
    assert (new.tagGuids, new.notebookGuid) == ([tag.guid], notebook.guid)
    assert (len(mirror.tags()), len(mirror.notebooks())) == (2, 2)


@pytest.mark.parametrize("fault", ["drop-request", "drop-reply", "cut-reply", "html-after"])
@pytest.mark.parametrize("call", ["createNotebook", "createNote", "updateNoteIfUsnMatches"])
def test_a_write_whose_reply_is_lost_happens_once(
    edam_sandbox, mirror, sync, note, settled, fault, call
):
    mirror.update_note(note, text="edited")
    mirror.create_note("New", text="new", tags=["t"], notebook="Book")
    edam_sandbox.faults.inject(fault, call)
    assert bool(sync().skipped) == (fault == "drop-request")
    assert edam_sandbox.calls[call] == 1
    assert settled() == ["edited", "new"]


def lose_the_reply(edam_sandbox, sync, call):
    edam_sandbox.faults.inject("drop-reply", call)
    edam_sandbox.faults.inject("html", "getFilteredSyncChunk", times=None)
    with pytest.raises(edam.HTTPError):
        sync()
    edam_sandbox.faults.clear()


def test_a_lost_create_is_known_even_after_both_sides_change_it(
    edam_sandbox, edam_client, mirror, sync, note, settled
):
    local = mirror.create_note("New", text="first")
    lose_the_reply(edam_sandbox, sync, "createNote")
    edam_client.update_note(next(edam_client.search("first")).guid, title="Renamed", text="second")
    mirror.update_note(local, tags=["later"])
    assert settled() == ["base", "second"]
    assert titles(edam_client.search("tag:later")) == ["Renamed"]


def test_a_lost_create_is_known_without_our_mark(edam_sandbox, edam_client, mirror, sync, settled):
    attributes = NoteAttributes(sourceApplication="scanner")
    note = edam_client.note_store.createNote(
        Note(title="T", content="<en-note>x</en-note>", attributes=attributes)
    )
    sync()
    edam_client.note_store.expungeNote(note.guid)
    sync()
    mirror.restore(note)
    lose_the_reply(edam_sandbox, sync, "createNote")
    assert settled() == ["x"]
    assert mirror.get_note(note).attributes.sourceApplication == "scanner"


def test_an_edit_after_a_lost_update_is_no_conflict(edam_sandbox, mirror, sync, note, settled):
    mirror.update_note(note, text="two")
    lose_the_reply(edam_sandbox, sync, "updateNoteIfUsnMatches")
    mirror.update_note(note.guid, text="three")
    assert settled() == ["three"]


def test_a_refused_note_stays_local_with_the_reason(edam_sandbox, mirror):
    user = edam_sandbox.add_user("small", limits=AccountLimits(noteSizeMax=1000))
    large = mirror.create_note("Large", attachments=[bytes(2000)])
    mirror.create_note("Small")
    report = mirror.sync(edam_sandbox.client(user))
    assert (report.uploaded, ["Note.size" in each.cause for each in report.skipped]) == (1, [True])
    assert [(each.guid, "LIMIT_REACHED" in each.error) for each in mirror.pending()] == [
        (large.guid, True)
    ]


def test_an_edit_of_a_stale_copy_is_refused(edam_client, mirror, sync, note):
    edam_client.update_note(note.guid, text="theirs")
    sync()
    with pytest.raises(edam.ConflictError):
        mirror.update_note(note, text="ours")


def test_a_dry_run_lists_the_actions_and_changes_neither_side(
    edam_sandbox, edam_client, mirror, sync, note
):
    gone, renamed = edam_client.create_note("Gone"), edam_client.create_note("Old")
    sync()
    edam_client.note_store.expungeNote(gone.guid)
    edam_client.update_note(renamed.guid, title="Renamed")
    edam_client.create_note("Theirs")
    mirror.update_note(note, text="two")
    mirror.create_note("Ours", notebook="Book")
    before = in_mirror(mirror)
    assert sorted((each.verb, each.title) for each in sync(dry_run=True).planned) == [
        ("create", "Ours"),
        ("create notebook", "Book"),
        ("download", "Theirs"),
        ("expunge", "Gone"),
        ("send", "T"),
        ("update", "Renamed"),
    ]
    assert edam_sandbox.calls == {"getSyncState": 1, "getFilteredSyncChunk": 1}
    assert in_mirror(mirror) == before


def test_text_that_is_not_unicode_is_refused_and_leaves_nothing_behind(mirror):
    with pytest.raises(edam.InputError, match="not valid Unicode"):
        mirror.create_note("bad\udcff", tags=["new"])
    assert (mirror.search(), mirror.tags()) == ([], [])


def test_a_sandbox_that_serves_the_mirror_gets_no_second_copy_of_an_unsent_note(mirror, note):
    mirror.create_note("Unsent")
    with Sandbox(mirror.path) as served:
        assert mirror.sync(client := served.client()).skipped == []
        assert titles(client.search()) == titles(mirror.search()) == ["T", "Unsent"]

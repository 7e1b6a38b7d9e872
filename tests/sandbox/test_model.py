"""The rules of the data model."""

import hashlib

import pytest

from edam import types as t
from edam.formats import NoteRecord
from tests.sandbox.world import CODE, attachment, body, everything, outcome
from tests.support import recognition


@pytest.fixture
def me(world):
    """A premium user with an empty account."""
    return world.neighbour


def defaults(who):
    return [notebook.name for notebook in who.listNotebooks() if notebook.defaultNotebook]


@pytest.mark.parametrize("kind", ["Notebook", "Tag", "Search"])
def test_names_are_unique_whatever_their_case_but_only_within_an_account(world, me, kind):
    make = {"Notebook": t.Notebook, "Tag": t.Tag}.get(
        kind, lambda name: t.SavedSearch(name=name, query="")
    )
    create, update = getattr(me, f"create{kind}"), getattr(me, f"update{kind}")
    item = create(make(name="Ärger"))
    assert outcome(create, make(name="äRGER")).startswith("User DATA_CONFLICT")
    assert getattr(world.owner, f"create{kind}")(make(name="Ärger")).guid != item.guid
    item.name = "ÄRGER"
    assert update(item) == item.updateSequenceNum + 1
    assert getattr(me, f"get{kind}")(item.guid).name == "ÄRGER"


def test_there_is_always_exactly_one_default_notebook(me):
    second = me.createNotebook(t.Notebook(name="Second", defaultNotebook=True))
    assert defaults(me) == ["Second"]
    me.updateNotebook(t.Notebook(second.guid, "Second", defaultNotebook=False))
    assert defaults(me) == ["Second"]
    assert me.note().notebookGuid == me.getDefaultNotebook().guid == second.guid


def test_the_oldest_notebook_succeeds_the_default_and_takes_its_notes_as_trash(me):
    oldest = me.getDefaultNotebook()
    me.createNotebook(t.Notebook(name="Another"))
    doomed = me.createNotebook(t.Notebook(name="Doomed", defaultNotebook=True))
    me.updateNotebook(t.Notebook(oldest.guid, "Renamed last"))
    note = me.note()
    me.expungeNotebook(doomed.guid)
    note = me.getNote(note.guid)
    assert defaults(me) == ["Renamed last"]
    assert (note.notebookGuid, note.active, bool(note.deleted)) == (oldest.guid, False, True)


def test_publishing_is_kept_while_it_is_switched_off(world):
    find = world.nobody.getPublicNotebook, world.sandbox.user.id, world.public.uri
    for published, expected in [(None, "ok"), (False, "NotFound Publishing.uri"), (True, "ok")]:
        world.owner.updateNotebook(t.Notebook(world.public.notebook, "a", published=published))
        assert outcome(*find) == expected


def test_tags_form_a_tree_without_cycles(me):
    top = me.createTag(t.Tag(name="top"))
    middle = me.createTag(t.Tag(name="middle", parentGuid=top.guid))
    leaf = me.createTag(t.Tag(name="leaf", parentGuid=middle.guid))
    cycle = t.Tag(top.guid, "top", leaf.guid)
    assert outcome(me.updateTag, cycle) == "User DATA_CONFLICT Tag.parentGuid"
    me.expungeTag(middle.guid)
    assert me.getTag(leaf.guid).parentGuid == top.guid
    me.updateTag(t.Tag(leaf.guid, "leaf"))
    assert me.getTag(leaf.guid).parentGuid is None


@pytest.mark.parametrize(("procedure", "left"), [("untagAll", 2), ("expungeTag", 1)])
def test_removing_a_tag_changes_its_notes(me, procedure, left):
    note = me.note(tagNames=["one", "two", "ONE"])
    getattr(me, procedure)(note.tagGuids[0])
    assert me.getNoteTagNames(note.guid) == ["two"]
    assert me.getNote(note.guid).updateSequenceNum > note.updateSequenceNum
    assert len(me.listTags()) == left


def test_a_note_goes_to_the_trash_comes_back_and_is_expunged(me):
    def found(inactive):
        return me.findNotes(t.NoteFilter(inactive=inactive), 0, 9).totalNotes

    note, kept = me.note(resources=[attachment()]), me.note()
    me.deleteNote(note.guid)
    assert (found(False), found(True), me.findNoteCounts(t.NoteFilter(), True).trashCount) == (
        1,
        1,
        1,
    )
    assert me.updateNote(t.Note(note.guid, "Back", active=True)).deleted is None
    me.deleteNote(note.guid)
    assert me.expungeInactiveNotes() == 1
    assert outcome(me.getNote, note.guid) == "NotFound Note.guid"
    assert outcome(me.getResourceData, note.resources[0].guid) == "NotFound Resource.guid"
    assert me.getNote(kept.guid).active


def test_expunging_several_notes_is_all_or_nothing(world, me):
    note = me.note()
    assert outcome(me.expungeNotes, [note.guid, world.missing.note]) == "NotFound Note.guid"
    assert me.getNote(note.guid) == note


def test_earlier_versions_are_for_premium_users(world, me):
    first = me.note("One", resources=[attachment(b"old")])
    me.updateNote(t.Note(first.guid, "Two", body("two"), resources=[]))
    me.updateNote(t.Note(first.guid, "Two", tagNames=["no new version"]))
    me.updateNote(t.Note(first.guid, "Three"))
    assert [version.title for version in me.listNoteVersions(first.guid)] == ["Two", "One"]
    old = me.getNoteVersion(first.guid, first.updateSequenceNum, True)
    assert (old.content, old.resources[0].data.body) == (body("One"), b"old")
    free = world.user("free", premium=False)
    assert outcome(free.listNoteVersions, free.note().guid).startswith("User PERMISSION_DENIED")


def test_an_update_leaves_unset_fields_alone_and_an_empty_list_clears(me):
    attributes = t.NoteAttributes(author="someone")
    note = me.note(
        created=5, updated=6, tagNames=["a"], resources=[attachment()], attributes=attributes
    )
    same = me.updateNote(t.Note(note.guid, note.title))
    note.updateSequenceNum += 1
    assert same == note
    assert me.getNoteContent(note.guid) == body("Note")
    empty = {"tagGuids": [], "resources": [], "attributes": t.NoteAttributes()}
    cleared = me.updateNote(t.Note(note.guid, note.title, **empty))
    assert (cleared.tagGuids, cleared.resources, cleared.attributes.author) == (None, None, None)


def test_the_service_computes_identities_hashes_and_lengths(me):
    content, false = body("é"), t.Data(b"0" * 16, 99, b"abc")
    resources = [t.Resource("mine", data=false, mime="a/b")]
    note = me.note(guid="mine", content=content, contentHash=b"0" * 16, resources=resources)
    assert note.contentHash == hashlib.md5(content.encode()).digest()
    assert (note.content, note.contentLength) == (None, len(content))
    assert note.resources[0].data == t.Data(hashlib.md5(b"abc").digest(), 3)
    assert "mine" not in (note.guid, note.resources[0].guid)


def test_attachments_with_one_body_stay_apart_through_an_update(me):
    named = [attachment(attributes=t.ResourceAttributes(fileName=name)) for name in "ab"]
    note = me.note(resources=named)
    third = t.Resource(data=note.resources[0].data, attributes=t.ResourceAttributes(fileName="c"))
    changed = me.updateNote(t.Note(note.guid, "a", resources=[*reversed(note.resources), third]))
    assert changed.resources[:2] == note.resources[::-1]
    assert len({resource.guid for resource in changed.resources}) == 3
    assert me.getResourceData(changed.resources[2].guid) == b"bytes"


def test_an_attachment_of_another_note_cannot_be_taken_by_its_guid_or_hash(world, me):
    theirs = world.owner.getNote(world.private.note).resources
    change = t.Note(me.note().guid, "a", resources=theirs)
    assert outcome(me.updateNote, change) == "User DATA_REQUIRED Resource.data"


def test_a_stale_update_is_not_applied(me):
    stale = me.note()
    current = me.updateNote(t.Note(stale.guid, "Current"))
    assert me.updateNoteIfUsnMatches(stale) == t.UpdateNoteIfUsnMatchesResult(current, False)


def test_a_copy_has_its_own_identity_and_is_not_shared(world):
    copy = world.owner.copyNote(world.shared.note, world.private.notebook)
    assert world.owner.getResourceData(copy.resources[0].guid) == b"shared"
    assert {copy.guid, copy.resources[0].guid}.isdisjoint(
        [world.shared.note, world.shared.resource]
    )
    assert (copy.tagGuids, copy.attributes.shareDate) == ([world.shared.tag], None)


@pytest.mark.parametrize("kind", ["Note", "Resource"])
def test_application_data_travels_as_keys_and_survives_a_round_trip(world, kind):
    owner, guid = world.owner, getattr(world.private, kind.lower())
    usn = getattr(owner, f"set{kind}ApplicationDataEntry")(guid, "other", "value")
    note = owner.getNote(world.private.note)
    holder = note if kind == "Note" else note.resources[0]
    assert holder.attributes.applicationData == t.LazyMap({"app", "other"})
    assert getattr(owner, f"unset{kind}ApplicationDataEntry")(guid, "absent") == usn
    owner.updateNote(note)
    getattr(owner, f"unset{kind}ApplicationDataEntry")(guid, "app")
    assert getattr(owner, f"get{kind}ApplicationData")(guid) == t.LazyMap(
        fullMap={"other": "value"}
    )


def test_only_new_bytes_count_as_uploaded_and_each_month_starts_afresh(world, me):
    note = me.note(resources=[attachment(b"x" * 100)])
    size = len(body("Note")) + 100
    me.updateNote(me.getNote(note.guid, True, True))
    assert me.getSyncState().uploaded == size
    me.copyNote(note.guid, note.notebookGuid)
    me.expungeNote(note.guid)
    assert me.getSyncState().uploaded == 2 * size
    world.change_user("neighbour", accounting=t.Accounting(uploadLimitEnd=0))
    assert me.getSyncState().uploaded == 0


def test_a_free_plan_has_the_smaller_limits(world, me):
    free = world.user("free", premium=False)
    limit = free.getUser().accountLimits.resourceSizeMax
    assert limit == free.getAccountLimits(t.ServiceLevel.BASIC).resourceSizeMax == 25 * 2**20
    large = [attachment(bytes(limit + 1))]
    assert outcome(free.note, resources=large) == "User LIMIT_REACHED Resource.data.size"
    assert me.getUser().accountLimits.resourceSizeMax == 200 * 2**20


def test_results_are_sorted_paged_and_counted(me):
    notes = [me.note(title, created=n, tagNames=["a"] * (n > 0)) for n, title in enumerate("bCa")]
    by_title = t.NoteFilter(t.NoteSortOrder.TITLE, True)
    page = me.findNotesMetadata(by_title, 1, 5, t.NotesMetadataResultSpec(includeTitle=True))
    assert page.notes == [t.NoteMetadata(note.guid, note.title) for note in notes[:2]]
    assert (page.startIndex, page.totalNotes) == (1, 3)
    assert me.findNoteOffset(t.NoteFilter(), notes[0].guid) == 2
    assert me.findNoteOffset(t.NoteFilter(words="tag:a"), notes[0].guid) == -1
    counts = t.NoteCollectionCounts({notes[0].notebookGuid: 3}, {notes[1].tagGuids[0]: 2})
    assert me.findNoteCounts(t.NoteFilter(), False) == counts


def test_recognition_changes_the_attachment_and_not_its_note(world, me):
    note = me.note("Hello, World", resources=[attachment()])
    world.sandbox.recognize(note.resources[0].guid, recognition("Sign"))
    chunk = me.getFilteredSyncChunk(note.updateSequenceNum, 9, everything())
    assert (chunk.notes, [each.guid for each in chunk.resources]) == (
        None,
        [note.resources[0].guid],
    )
    assert me.getNoteSearchText(note.guid, True, False).strip() == "Hello, World"
    assert me.getNoteSearchText(note.guid, False, True) == "hello world sign"


def test_a_loaded_note_is_kept_as_it_is_and_can_be_used(world, me):
    content = "<en-note><form>& broken"
    resources = attachment(mime="no type"), t.Resource(mime="text/plain")
    record = NoteRecord(title=" odd\n", content=content, tags=("a,b",), resources=resources)
    [guid] = world.sandbox.load([record], "neighbour")
    note = me.getNote(guid, True)
    assert (note.title, note.content, me.getNoteTagNames(guid)) == (" odd\n", content, ["a,b"])
    spec = t.NotesMetadataResultSpec(includeLargestResourceSize=True)
    assert me.findNotesMetadata(t.NoteFilter(), 0, 9, spec).notes[0].largestResourceSize == 5
    assert "broken" in me.getNoteSearchText(guid)
    assert me.updateNote(t.Note(guid, "Mended")).resources == note.resources


def test_an_invitation_is_mailed_joined_and_linked_across_shards(world):
    guest, notebook = world.homes["reader"], world.private.notebook
    offer = t.SharedNotebook(notebookGuid=notebook, email="elsewhere@example.org", privilege=1)
    share = world.owner.shareNotebook(offer, "Join in")
    [mail] = world.sandbox.outbox
    assert (mail.to, mail.body.split()[-1]) == (("elsewhere@example.org",), share.globalId)
    offer.privilege = 0
    assert world.owner.shareNotebook(offer, "").privilege == 1

    inside = world.owner.using(guest.at("s1").authenticateToSharedNotebook(share.globalId))
    assert inside.getSharedNotebookByAuth().recipientUsername == "reader"
    assert world.owner.getNote(inside.note().guid).notebookGuid == notebook
    for key in (share.globalId, notebook):
        link = guest.createLinkedNotebook(t.LinkedNotebook("Ours", None, "s1", key))
        assert (link.username, link.noteStoreUrl) == ("sandbox", world.sandbox.note_store_url)
        chunk = guest.at("s1").getLinkedNotebookSyncChunk(link, 0, 99, True)
        assert [each.guid for each in chunk.notebooks] == [notebook]


def test_mail_goes_to_the_outbox(world):
    mail = t.NoteEmailParameters(world.shared.note, None, ["a@example.org"], ["b@example.org"])
    world.owner.emailNote(mail)
    chosen = ["READER@example.com", "stranger@example.org"]
    assert world.owner.sendMessageToSharedNotebookMembers(world.shared.notebook, "Hi", chosen) == 1
    assert [(each.to, each.cc, each.subject, each.body) for each in world.sandbox.outbox] == [
        (("a@example.org",), ("b@example.org",), "shared note", "shared"),
        (("reader@example.com",), (), "About shared", "Hi"),
    ]


def test_a_long_session_needs_its_second_factor_once_and_can_be_revoked(world):
    first = world.log_in("authenticateLongSession", "careful@example.com", "id", "A device", True)
    assert (first.secondFactorRequired, first.user) == (True, None)
    half_way, ended = world.owner.using(first), "User AUTH_EXPIRED authenticationToken"
    result = half_way.completeTwoFactorAuthentication(CODE)
    assert result.expiration - result.currentTime > 364 * 86_400_000
    assert outcome(half_way.completeTwoFactorAuthentication, CODE) == ended

    session = world.owner.using(result)
    assert session.getUser().username == "careful"
    session.revokeLongSession()
    assert outcome(session.listNotebooks) == outcome(session.revokeLongSession) == ended


def test_only_a_short_session_can_be_refreshed(world):
    assert (
        world.session.using(world.session.refreshAuthentication()).getUser()
        == world.owner.getUser()
    )
    assert outcome(world.owner.refreshAuthentication).startswith("User PERMISSION_DENIED")

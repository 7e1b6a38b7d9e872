import hashlib

import pytest

import edam
from edam.client.chunks import walk
from edam.types import Note, NoteAttributes, Notebook, SyncChunk, SyncChunkFilter, Tag
from edam.types import SharedNotebookPrivilegeLevel as Privilege
from tests.support import record, text_of, titles


def test_chunks_are_lazy_resumable_and_filtered(edam_sandbox, edam_client):
    edam_sandbox.load(record(f"{n}", tags=("tag",)) for n in range(5))
    chunks = edam_client.sync_chunks(max_entries=4)
    assert not edam_sandbox.calls
    first = next(chunks)
    assert edam_sandbox.calls.total() == 1
    (rest,) = edam_client.sync_chunks(first.chunkHighUSN)
    assert titles(first.notes + rest.notes) == list("01234")
    assert list(edam_client.sync_chunks(rest.chunkHighUSN)) == []
    (tags,) = edam_client.sync_chunks(filter=SyncChunkFilter(includeTags=True))
    assert (tags.notes, tags.tags[0].name) == (None, "tag")


def test_an_empty_chunk_ends_the_walk_and_a_stuck_cursor_fails_it():
    assert list(walk(lambda _: SyncChunk(0, None, 9), 3)) == []
    for high in (3, None):
        with pytest.raises(edam.ProtocolError, match="does not advance"):
            list(walk(lambda _, high=high: SyncChunk(0, high, 9, tags=[Tag()]), 3))


def test_search_pages_past_250(edam_sandbox, edam_client):
    edam_sandbox.load(record(f"note {n}", updated=n) for n in range(520))
    assert [note.updated for note in edam_client.search("note")] == list(range(519, -1, -1))
    assert edam_sandbox.calls == {"findNotesMetadata": 3}
    assert len(list(edam_client.search(limit=251))) == 251


def test_a_note_is_made_whole_in_one_call(edam_sandbox, edam_client, tmp_path):
    (tmp_path / "map.pdf").write_bytes(b"%PDF-1.4")
    note = edam_client.create_note(
        "Trip", markdown="- [ ] milk", tags=["home"], attachments=[tmp_path / "map.pdf"]
    )
    assert edam_sandbox.calls.total() == 1
    (resource,) = note.resources
    digest = hashlib.md5(b"%PDF-1.4")
    assert (resource.mime, resource.data.size, resource.data.bodyHash) == (
        "application/pdf",
        8,
        digest.digest(),
    )
    assert digest.hexdigest() in edam_client.get_note(str(edam_client.link_to(note))).content
    assert titles(edam_client.search("tag:home todo:false fileName:map.pdf")) == ["Trip"]


def test_text_stays_text_and_a_lone_tag_is_one_tag(edam_client):
    note = edam_client.create_note("T", text="<b>a & b</b>", tags="home")
    assert text_of(edam_client.get_note(note.guid)) == "<b>a & b</b>"
    assert edam_client.note_store.getNoteTagNames(note.guid) == ["home"]


@pytest.mark.parametrize(
    ("title", "fields", "error"),
    [
        ("", {}, edam.BadRequestError),
        ("T", {"tags": ["a,b"]}, edam.BadRequestError),
        ("T", {"tags": list(map(str, range(101)))}, edam.LimitError),
        ("T", {"enml": "<en-note><script/></en-note>"}, edam.EnmlError),
        ("T", {"text": "a", "html": "b"}, edam.InputError),
        ("T", {"txet": "a"}, TypeError),
    ],
)
def test_a_bad_note_is_refused_before_any_call(edam_sandbox, edam_client, title, fields, error):
    with pytest.raises(error):
        edam_client.create_note(title, notebook="New", **fields)
    assert not edam_sandbox.calls


def test_notebooks_go_by_name_whatever_the_case(edam_client):
    note = edam_client.create_note("T", notebook="Café")
    assert edam_client.notebook("CAFE\u0301").guid == note.notebookGuid
    with pytest.raises(edam.NotFoundError, match="Other"):
        edam_client.notebook("Other")


def test_an_update_keeps_what_it_does_not_name_and_can_remove_the_last_tag(edam_client):
    note = edam_client.create_note("T", text="one", tags=["a"], attachments=[b"first"])
    edam_client.update_note(note.guid, text="two", attachments=[b"second"])
    edam_client.update_note(note.guid, tags=[])
    note = edam_client.get_note(note.guid, attachments=True)
    assert [each.data.body for each in note.resources] == [b"first", b"second"]
    assert (note.title, note.tagGuids, note.content.count("<en-media")) == ("T", None, 2)
    assert text_of(note).startswith("two")


def test_an_update_from_a_stale_copy_overwrites_nothing(edam_client):
    note = edam_client.create_note("T", text="one")
    edam_client.update_note(note.guid, text="two")
    with pytest.raises(edam.ConflictError):
        edam_client.update_note(note, text="three")
    assert text_of(edam_client.get_note(note.guid)) == "two"


def test_content_with_a_class_is_read_only(edam_client):
    attributes = NoteAttributes(contentClass="other.app")
    note = edam_client.note_store.createNote(
        Note(title="T", content="<en-note/>", attributes=attributes)
    )
    with pytest.raises(edam.InputError, match="read-only"):
        edam_client.update_note(note, text="mine")


def test_a_linked_notebook_is_read_written_and_linked_to_on_its_own_shard(
    edam_sandbox, edam_client
):
    owner = edam_sandbox.client(edam_sandbox.add_user("owner", shard="s2"))
    notebook = owner.note_store.createNotebook(Notebook(name="Team"))
    owner.create_note("Private")
    linked = edam_sandbox.share(notebook, privilege=Privilege.MODIFY_NOTEBOOK_PLUS_ACTIVITY)
    team = edam_client.linked(linked)
    link = team.link_to(team.create_note("Shared", text="hello"))
    assert (link.user_id, link.shard, link.linked_notebook_guid) == (
        edam_client.user_id,
        "s2",
        linked.guid,
    )
    assert titles(team.search()) == ["Shared"]
    edam_client.update_note(str(link), text="changed")
    assert text_of(edam_client.get_note(link)) == "changed"


def test_a_token_may_come_from_a_function_which_is_asked_again_after_a_refusal(edam_sandbox):
    tokens = [edam_sandbox.token]

    def supply():
        if edam_sandbox.calls["listTags"] == 2:
            tokens.append(edam_sandbox.add_token())
        return tokens[-1]

    with edam.Client(supply, edam_sandbox.url) as client:
        assert client.note_store.listTags() == []
        edam_sandbox.expire_tokens()
        assert client.note_store.listTags() == []
    assert edam_sandbox.calls["listTags"] == 3

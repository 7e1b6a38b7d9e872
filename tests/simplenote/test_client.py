import socket
import uuid
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from werkzeug import exceptions

from edam import errors, simplenote
from edam.simplenote import Note, from_api2, to_api2
from edam.simplenote.service import Service
from tests.simplenote.wire import Tap, raw

JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(), st.lists, max_leaves=3
)


@pytest.fixture
def tap():
    return Tap()


@pytest.fixture
def client(edam_sandbox, tap):
    return edam_sandbox.simplenote_client(session=tap.session)


def test_a_note_is_created_under_a_uuid_with_all_eight_fields(client, tap):
    note = client.create("Beans\nSow in May", tags="beds", created=1e9, modified=1e9 + 1)
    assert uuid.UUID(note.id).version == 4
    assert (note.version, note.title, client.get(note.id)) == (1, "Beans", note)
    assert tap.posts[0].body == {
        "content": "Beans\nSow in May",
        "tags": ["beds"],
        "systemTags": [],
        "deleted": False,
        "creationDate": 1e9,
        "modificationDate": 1e9 + 1,
        "shareURL": "",
        "publishURL": "",
    }


def test_an_update_sends_only_what_changed_against_its_base(client, tap):
    first = client.create("one", tags=["a"], system_tags=["from-the-future"], modified=1e9)
    second = client.update(first, content="two", tags=["a"])
    assert tap.posts[1].path == f"note/i/{first.id}/v/1"
    assert tap.posts[1].body.keys() == {"content", "modificationDate"}
    assert second == replace(first, version=2, content="two", modified=second.modified)
    assert second.modified > first.modified
    assert client.get(first.id, 1) == first
    assert client.update(second, content="two") is second
    assert [post.query["clientid"] for post in tap.posts] == [client.client_id] * 2
    assert len({post.query["ccid"] for post in tap.posts}) == 2


def test_trash_and_restore_go_by_what_the_service_holds_now(client):
    note = client.create("one")
    assert client.trash(note).deleted
    assert not client.restore(note).deleted


def test_deleting_for_good_trashes_first(client):
    note = client.create("one")
    client.delete(note)
    assert list(client.index()) == []
    with pytest.raises(errors.NotFoundError):
        client.get(note.id)


def test_a_note_that_is_edited_while_it_is_being_deleted_stays(edam_sandbox, client, tap):
    note, other = client.create("one"), edam_sandbox.simplenote_client()
    tap.before = lambda seen: seen.method == "DELETE" and other.update(note.id, content="keep")
    with pytest.raises(errors.ConflictError):
        client.delete(note)
    assert client.get(note.id).content == "keep"


@pytest.mark.parametrize(
    "text", ["a < b &amp; c &lt;", "crlf\r\n\ttab\0", "豆 🌱", "half \ud83c", ""]
)
def test_text_is_never_escaped_or_unescaped(edam_sandbox, client, text):
    note = client.create(text)
    assert raw(edam_sandbox, "GET", f"note/i/{note.id}").json()["content"] == text
    assert [each.content for each in client.notes()] == [text]


def test_ids_keep_their_case_and_their_odd_characters(client):
    ids = ["agtAbC", "agtabc", "a%2Fb", "x@y._-"]
    for id in ids:
        client.put(Note(id=id, content=id))
    assert [client.get(entry.id).content for entry in client.index()] == ids[::-1]


@pytest.mark.parametrize("id", ["", "..", "a/v/1", "a?b", "a b", "é", "a" * 257])
def test_what_is_no_id_is_refused_before_any_call(client, tap, id):
    with pytest.raises(errors.InputError, match="not an id"):
        client.get(id)
    assert tap.seen == []


def test_412_for_a_change_that_the_note_already_has_is_a_success(client, faults):
    note = client.create("one")
    assert client.put(note) == note
    trashed = client.update(note, deleted=True, modified=5.0)
    assert client.update(note, deleted=True, modified=5.0) == trashed
    faults.inject(exceptions.Conflict(), "simperium.note.post")
    assert client.put(trashed) == trashed


def test_updating_a_note_deleted_elsewhere_fails_once_and_the_text_can_be_put_back(client, tap):
    note = client.create("one")
    client.delete(note)
    tap.seen.clear()
    with pytest.raises(errors.NotFoundError, match="deleted elsewhere"):
        client.update(note, content="two")
    assert len(tap.seen) == 1
    assert client.put(replace(note, content="two")).content == "two"


def test_a_note_that_is_too_large_fails_alone_and_is_not_sent_again(client, tap):
    with pytest.raises(errors.LimitError, match="too large"):
        client.create("x" * 1_000_000)
    assert len(tap.seen) == 1
    assert len(client.create("x" * 500_000).content) == 500_000


@pytest.mark.parametrize("end", ["revoke_tokens", "expire_tokens"])
def test_a_dead_token_is_a_login_error_and_never_an_empty_account(edam_sandbox, client, end):
    client.create("one")
    getattr(edam_sandbox, end)()
    with pytest.raises(errors.AuthError, match="edam simplenote login"):
        list(client.notes())


def test_a_listing_that_fails_is_an_error_and_never_an_empty_account(client, faults):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        offline = simplenote.Client("token", f"http://127.0.0.1:{unheard.getsockname()[1]}")
        with offline, pytest.raises(errors.NetworkError, match="Cannot connect"):
            list(offline.notes())
    for status, error in ((404, errors.HTTPError), (200, errors.ProtocolError)):
        page = exceptions.HTTPException("<html>Sign in to this network</html>")
        page.code = status
        faults.clear()
        faults.inject(page, times=None)
        with pytest.raises(error):
            list(client.notes())


def test_the_index_is_fetched_lazily_and_can_be_resumed(client, tap):
    ids = [client.create(str(number)).id for number in range(5)][::-1]
    tap.seen.clear()
    index = client.index(limit=2)
    assert tap.seen == []
    entries = iter(index)
    assert [next(entries).id for _ in range(3)] == ids[:3]
    assert len(tap.seen) == 2
    rest = list(client.index(mark=index.mark, data=True))
    assert [(entry.id, entry.data["content"]) for entry in rest] == list(
        zip(ids[2:], "210", strict=True)
    )


def test_current_is_the_first_pages_so_that_since_misses_nothing(client):
    notes = [client.create(str(number)) for number in range(3)]
    index = client.index(limit=1)
    for entry in index:
        if entry.id == notes[2].id:
            client.trash(notes[0])
    assert [(each.id, each.version) for each in client.index(since=index.current)] == [
        (notes[0].id, 2)
    ]


def test_a_note_edited_during_a_listing_is_not_missed(client):
    notes, found = [client.create(str(number)) for number in range(4)], []
    for note in client.notes(page_size=1):
        found.append(note.content)
        if note == notes[3]:
            client.update(notes[0], content="moved")
            client.update(notes[3], content="seen already")
    assert found == ["3", "2", "1", "moved"]


def test_an_indexed_note_that_gives_404_is_passed_over(client, faults):
    notes = [client.create(str(number)) for number in range(3)]
    faults.inject(exceptions.NotFound(), "simperium.note.get", after=1)
    index = client.index()
    assert list(index.notes()) == [notes[2], notes[0]]
    assert index.missing == [notes[1].id]


def test_new_tags_enter_the_tag_bucket_once_and_collaborators_never(edam_sandbox, client):
    raw(edam_sandbox, "POST", "tag/i/to%252ddo", {"name": "To-do", "index": 0})
    note = client.create("one", tags=["to-do", "Café/été", "me@example.com"])
    client.update(note, tags=["CAFE\u0301/été", "..", "~"])
    assert client.tags() == ["..", "Café/été", "To-do", "~"]
    assert raw(edam_sandbox, "GET", "tag/i/caf%25C3%25A9%252F%25C3%25A9t%25C3%25A9").ok


def test_a_rate_limit_raises_or_is_waited_out(edam_sandbox, client, faults):
    faults.rate_limit(0, 30)
    with pytest.raises(errors.RateLimitError) as raised:
        client.create("one")
    assert raised.value.retry_after == 30
    faults.rate_limit(1, 0.5)
    patient = edam_sandbox.simplenote_client(wait_on_rate_limit=True)
    assert patient.update(patient.create("one"), content="two").version == 2


def test_what_old_apps_wrote_is_tolerated():
    note = Note.from_fields("a", 1, {"content": "x", "deleted": 1, "creationDate": 1700000000500})
    assert (note.deleted, note.created, note.modified, note.tags) == (True, 1700000000.5, 0, ())


@given(st.dictionaries(st.sampled_from(sorted(Note().to_fields())), JSON))
def test_any_object_reads_as_a_note_that_reads_back_the_same(fields):
    note = Note.from_fields("a", 1, fields)
    assert Note.from_fields("a", 1, note.to_fields()) == note
    id, version, back = from_api2(to_api2(note.id, note.version, note.to_fields()))
    assert Note.from_fields(id, version, back) == note


def test_api2_names_convert_by_the_table():
    same = {"content": "x", "tags": ["a"]}
    old = {"key": "agK", "syncnum": 7, "version": 3, "minversion": 1, "deleted": 1} | same
    old |= {"createdate": "1.5", "modifydate": "2.5", "systemtags": ["pinned"]}
    old |= {"sharekey": "s", "publishkey": "p"}
    new = {"deleted": True, "creationDate": 1.5, "modificationDate": 2.5} | same
    new |= {"systemTags": ["pinned"], "shareURL": "s", "publishURL": "p"}
    assert from_api2(old) == ("agK", 7, new)
    del old["minversion"]
    assert to_api2("agK", 7, new) == old | {"version": 7, "createdate": 1.5, "modifydate": 2.5}
    assert from_api2({"content": "x"}) == (None, None, {"content": "x"})


def test_a_token_goes_only_where_it_belongs_and_shows_nowhere(edam_sandbox, client):
    assert Service.resolve().api_url == "https://api.simperium.com/1/chalk-bump-f49"
    assert Service.resolve("simplenote").auth_url == "https://auth.simperium.com/1/chalk-bump-f49"
    assert client.credentials.token not in repr((client, client.credentials))
    with pytest.raises(errors.UnsafeURLError):
        simplenote.Client(client.credentials, "simplenote")
    with pytest.raises(errors.UnsafeURLError):
        Service.resolve("http://notes.example")
    with pytest.raises(errors.InputError, match="Evernote's"):
        simplenote.Client(edam_sandbox.token, edam_sandbox.url)

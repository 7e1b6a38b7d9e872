"""The sandbox's Simperium, by plain HTTP, with no part of the client involved."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edam.sandbox import Sandbox
from edam.sandbox.simperium.merge import patch
from edam.sandbox.simperium.objects import MAX_OBJECT_BYTES
from tests.shared import SHARED, needs_shared
from tests.simplenote.wire import raw

NOTE = {
    "content": "sow beans",
    "tags": [],
    "systemTags": [],
    "deleted": False,
    "creationDate": 1700000000.25,
    "modificationDate": 1700000000.5,
    "shareURL": "",
    "publishURL": "",
}


@pytest.fixture
def call(edam_sandbox):
    return lambda *args, **headers: raw(edam_sandbox, *args, **headers)


def outcome(reply):
    return reply.status_code, reply.headers.get("X-Simperium-Version")


def ids(reply):
    return [entry["id"] for entry in reply.json()["index"]]


@needs_shared
def test_every_request_of_the_specification_gets_the_answer_that_it_shows(edam_sandbox, call):
    text = (SHARED / "specs" / "simplenote-simperium-api.txt").read_text(encoding="utf-8")
    pattern = (
        r"\$ curl .*?(-X DELETE )?https://\S+?f49/(\S+)(?: -d '([^']*)')?\s+(.*?)(?=\$ curl|\Z)"
    )
    login, *requests, index, first_page, second_page = re.findall(pattern, text, re.DOTALL)
    assert len(requests) == 6

    user = json.loads(login[2])
    owner = edam_sandbox.user
    owner.email = user["username"]
    edam_sandbox.update_user(owner)
    key = {"X-Simperium-API-Key": edam_sandbox.simplenote_api_key}
    granted = call("POST", login[1], user | {"password": edam_sandbox.password}, **key).json()
    assert granted.keys() == json.loads(login[3].partition("\n")[0]).keys()
    assert granted["username"] == user["username"]
    edam_sandbox.simplenote_token = granted["access_token"]

    for delete, path, body, shown in requests:
        expected = 200, re.search(r"X-Simperium-Version: (\d+)", shown)[1]
        if body and "Content-Length" in shown:  # A read, whose reply slipped into the command.
            assert outcome(call("POST", path, body)) == (412, expected[1])
            reply, shown = call("GET", path), body
        else:
            reply = call("DELETE" if delete else "POST" if body else "GET", path, body or None)
        assert outcome(reply) == expected
        if printed := re.search(r"(?m)^\{.*\}$", shown):
            assert reply.json() == json.loads(printed[0])
            assert reply.headers["Content-Type"] == "application/json; charset=UTF-8"
    assert call("GET", path).status_code == 404

    def shown_by(example):
        return json.loads(re.search(r"(?s)\{.*\}", example[3])[0])

    for entry in reversed(shown_by(index)["index"]):
        for version in range(entry["v"]):
            call("POST", f"Note/i/{entry['id']}", NOTE | {"content": str(version)})
    cursor = call("GET", index[1]).json()["current"]
    for example in (index, first_page, second_page):
        theirs = shown_by(example)["current"]
        expected = json.loads(json.dumps(shown_by(example)).replace(theirs, cursor))
        assert call("GET", example[1].replace(theirs, cursor)).json() == expected


@pytest.mark.parametrize("field", NOTE)
def test_a_new_note_needs_all_eight_fields(call, field):
    reply = call("POST", "note/i/a", {name: NOTE[name] for name in NOTE if name != field})
    assert (reply.status_code, reply.json()["field"]) == (400, field)


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("POST", "note/i/a", "{", 400),
        ("POST", "note/i/a", "[]", 400),
        ("POST", "note/i/a", '{"creationDate": NaN}', 400),
        ("POST", "note/i/a", {"tags": "one"}, 400),
        ("POST", "note/i/a", {"content": NOTE["content"]}, 412),
        ("POST", "note/i/a", {"content": "x" * MAX_OBJECT_BYTES}, 413),
        ("POST", "note/i/a/v/9", {"content": "x"}, 404),
        ("POST", "note/i/b/v/2", NOTE, 404),
        ("POST", "note/i/a%20b", NOTE, 400),
        ("GET", "note/i/A", None, 404),
        ("GET", "note/i/a/v/" + "9" * 30, None, 404),
        ("GET", "note/index?limit=0", None, 400),
        ("GET", "note/index?since=yesterday", None, 400),
        ("DELETE", "note/i/a", None, 400),
        ("DELETE", "note/i/b", None, 404),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_refused_request_changes_nothing(call, method, path, body, status):
    call("POST", "note/i/a", NOTE)
    before = call("GET", "note/index?data=1").json()
    assert call(method, path, body).status_code == status
    assert call("GET", "note/index?data=1").json() == before


def test_only_the_current_version_can_be_deleted_and_since_does_not_tell_of_it(call):
    call("POST", "note/i/a", NOTE)
    cursor = call("GET", "note/index").json()["current"]
    call("POST", "note/i/a/v/1", {"deleted": True})
    assert ids(call("GET", f"note/index?since={cursor}")) == ["a"]
    assert call("DELETE", "note/i/a/v/1").status_code == 412
    assert call("DELETE", "note/i/a/v/2").content == b""
    assert ids(call("GET", f"note/index?since={cursor}")) == []
    assert call("GET", "note/i/a/v/1").status_code == 404
    assert call("POST", "note/i/a/v/1", NOTE).status_code == 404


@pytest.mark.parametrize(
    ("ignore", "client", "text"),
    [
        (False, "a", "sow beans now"),
        (False, "b", "sow beans now now"),
        (True, "a", "sow beans now now"),
    ],
)
def test_a_ccid_is_applied_once_for_each_client_unless_ignored(faults, call, ignore, client, text):
    faults.ignore_ccid = ignore
    call("POST", "note/i/n", NOTE)
    for who in ("a", client):
        assert call("POST", f"note/i/n/v/1?clientid={who}&ccid=1", {"content": "sow beans now"}).ok
    assert call("GET", "note/i/n").json()["content"] == text


def test_a_stale_edit_is_merged_and_one_without_a_version_overwrites(call):
    call("POST", "note/i/a", NOTE)
    call("POST", "note/i/a/v/1", {"content": "first sow beans", "tags": ["beds"]})
    merged = call("POST", "note/i/a/v/1?response=1", NOTE | {"content": "sow peas"})
    assert merged.json() == NOTE | {"content": "first sow peas", "tags": ["beds"]}
    assert call("POST", "note/i/a?response=1", {"content": "x"}).json()["content"] == "x"


def test_replace_drops_the_fields_that_are_left_out(call):
    call("POST", "tag/i/a", {"name": "a", "index": 1})
    assert call("POST", "Tag/i/a?replace=1&response=1", {"name": "a"}).json() == {"name": "a"}


@given(st.text("ab \n"), st.text("ab \n"), st.text("ab \n"), st.text("ab \n"))
def test_edits_to_different_parts_of_a_text_both_survive(head, new_head, tail, new_tail):
    middle = "\n" + "-".join(map(str, range(40))) + "\n"
    assert patch(head, head, tail) == tail
    merged = patch(head + middle + tail, new_head + middle + tail, head + middle + new_tail)
    assert merged == new_head + middle + new_tail


def test_history_thins_out_and_a_page_has_a_hundred_entries_by_default(call, client):
    note = client.create("1")
    for number in range(2, 74):
        note = client.update(note, content=str(number))
    kept = [n for n in range(1, 17) if call("GET", f"note/i/{note.id}/v/{n}").ok]
    assert kept == [1, 11, 14, 15, 16]
    for _ in range(100):
        client.create("more")
    page = call("GET", "note/index")
    assert len(ids(page)) == 100
    assert ids(call("GET", f"note/index?mark=1&mark={page.json()['mark']}")) == [note.id]


def test_a_token_opens_one_users_simplenote_account_and_nothing_else(edam_sandbox, call):
    call("POST", "note/i/a", NOTE)
    edam_sandbox.add_user("other")
    other = {"X-Simperium-Token": edam_sandbox.add_simplenote_token("other")}
    assert call("GET", "note/i/a", **other).status_code == 404
    for token in ("", edam_sandbox.token):
        assert call("GET", "note/index", **{"X-Simperium-Token": token}).status_code == 401


def test_notes_and_tokens_outlast_a_restart_but_no_token_is_in_the_file(tmp_path):
    with Sandbox(tmp_path / "s.db") as sandbox:
        raw(sandbox, "POST", "note/i/a", NOTE)
        token = sandbox.simplenote_token
    assert not any(token.encode() in path.read_bytes() for path in tmp_path.iterdir())
    with Sandbox(tmp_path / "s.db") as sandbox:
        assert raw(sandbox, "GET", "note/i/a", **{"X-Simperium-Token": token}).json() == NOTE

"""No edit is applied twice, even by a service that ignores `ccid`."""

import pytest

from edam import errors
from edam.simplenote.bucket import MOST_VERSIONS_READ
from tests.simplenote.wire import MISHAPS, Tap

POST = "simperium.note.post"


@pytest.fixture(autouse=True)
def careless_service(faults):
    faults.ignore_ccid = True


@pytest.mark.parametrize("mishap", MISHAPS)
def test_each_kind_of_write_takes_effect_exactly_once(client, faults, mishap):
    faults.inject(mishap, POST)
    first = client.create("sow")
    faults.inject(mishap, POST)
    second = client.update(first, content="sow beans")
    faults.inject(mishap, POST)
    stale = client.update(first, content="first sow")
    assert (first.version, second.version, stale.version) == (1, 2, 3)
    assert list(client.notes()) == [stale]
    assert stale.content == "first sow beans"
    faults.inject(mishap, POST)
    assert client.put(first).content == client.get(first.id).content == "sow"
    faults.inject(mishap, "simperium.note.delete")
    client.delete(first)
    assert list(client.notes()) == []


def test_a_resend_follows_a_read_and_keeps_its_ccid(edam_sandbox, faults):
    tap = Tap()
    client = edam_sandbox.simplenote_client(session=tap.session)
    note = client.create("sow")
    faults.inject("html", POST, times=2)
    client.update(note, content="sow beans")
    assert [seen.method for seen in tap.seen[1:]] == ["POST", "GET", "POST", "GET", "POST"]
    assert tap.posts[1] == tap.posts[2] == tap.posts[3]


def edited_during_the_doubt(sandbox, note, times):
    """A client whose first read is overtaken by another app's edits."""
    other, edits = sandbox.simplenote_client(), iter(range(times))

    def overtake(seen):
        for _ in edits if seen.method == "GET" else ():
            now = other.get(note.id)
            other.update(now, content=f"so {now.content}")

    return sandbox.simplenote_client(session=Tap(overtake).session)


@pytest.mark.parametrize("mishap", ["drop-request", "drop-reply"])
def test_later_edits_by_another_app_do_not_hide_the_outcome(edam_sandbox, client, faults, mishap):
    note = client.create("sow")
    faults.inject(mishap, POST)
    result = edited_during_the_doubt(edam_sandbox, note, 2).update(note, content="sow beans")
    assert (result.version, result.content) == (4, "so so sow beans")


def test_when_the_history_is_too_long_to_tell_nothing_is_resent(edam_sandbox, client, faults):
    note = client.create("sow")
    faults.inject("drop-reply", POST)
    overtaken = edited_during_the_doubt(edam_sandbox, note, MOST_VERSIONS_READ)
    with pytest.raises(errors.UncertainWriteError):
        overtaken.update(note, content="sow beans")
    assert client.get(note.id).content.count("beans") == 1


def test_a_merge_that_leaves_no_sign_of_its_own_is_not_resent(client, faults):
    note = client.create("sow")
    client.update(note, content="first sow")
    faults.inject("drop-reply", POST)
    with pytest.raises(errors.UncertainWriteError):
        client.update(note, content="sow beans", modified=note.modified)
    assert client.get(note.id).content == "first sow beans"


def test_when_the_note_cannot_be_read_the_doubt_is_reported(edam_sandbox, client, faults):
    note = client.create("sow")
    faults.inject("drop-reply", POST)
    faults.inject("html", "simperium.note.get", times=None)
    with pytest.raises(errors.UncertainWriteError, match=note.id):
        client.update(note, content="sow beans")
    assert edam_sandbox.calls[POST] == 2

import pytest

import edam
from edam.service import Service
from edam.types import LinkedNotebook
from tests.support import scripted


@pytest.mark.parametrize(
    ("service", "fields", "url"),
    [
        ("evernote", {}, "https://www.evernote.com/edam/note/s4"),
        ("Yinxiang", {"shard": "s9"}, "https://app.yinxiang.com/edam/note/s9"),
        ("https://notes.example/base/", {}, "https://notes.example/base/edam/note/s4"),
        ("evernote", {"note_store_url": "https://a.evernote.com/x"}, "https://a.evernote.com/x"),
    ],
)
def test_the_shard_is_known_without_a_call(service, fields, url):
    assert edam.Client(edam.Credentials("S=s4:U=a1:H=0", service, **fields)).note_store_url == url


def test_the_default_is_production():
    assert Service.resolve().user_store_url == "https://www.evernote.com/edam/user"


@pytest.mark.parametrize(
    "url",
    [
        "http://www.evernote.com/edam/note/s1",
        "https://evernote.com.example/",
        "https://notevernote.com/",
        "https://www.evernote.com@example.com/",
        "https://example.com\\.evernote.com/",
        "https://example.com#.evernote.com/",
        "https://www.evernote.com:8443/",
        "https://app.yinxiang.com/",
        "http://127.0.0.1/",
    ],
)
def test_only_the_services_own_hosts_count_as_its_own(url):
    with pytest.raises(edam.UnsafeURLError):
        Service.resolve("evernote").own(url)


def test_a_token_is_not_sent_where_a_reply_points(edam_sandbox):
    with scripted(lambda _: (500, {}, b"")) as (stranger, requests):
        credentials = edam.Credentials(
            edam_sandbox.token, edam_sandbox.url, note_store_url=stranger
        )
        with edam.Client(credentials) as client:
            for account in (client, client.linked(LinkedNotebook(noteStoreUrl=stranger))):
                with pytest.raises(edam.UnsafeURLError):
                    account.sync_state()
        with pytest.raises(edam.UnsafeURLError):
            edam.Client(credentials, stranger)
    assert requests == []


@pytest.mark.parametrize(
    "service", ["http://notes.example", "http://localhost.example", "ftp://localhost", "everynote"]
)
def test_plain_http_and_misspelt_services_are_refused(service):
    with pytest.raises(edam.InputError):
        Service.resolve(service)


def test_each_user_reaches_their_own_shard_in_one_call_and_no_other(edam_sandbox):
    token = edam_sandbox.add_token(edam_sandbox.add_user("far", shard="s7"))
    edam.Client(token, edam_sandbox.url).note_store.listNotebooks()
    assert edam_sandbox.calls == {"listNotebooks": 1}
    with pytest.raises(edam.ServiceError, match="SHARD_UNAVAILABLE"):
        edam.Client(edam.Credentials(token, edam_sandbox.url, shard="s1")).sync_state()


@pytest.mark.parametrize(("knows_user", "look_up"), [(False, "getUserUrls"), (True, "getUser")])
def test_a_token_that_names_no_shard_costs_one_look_up(edam_sandbox, knows_user, look_up):
    credentials = edam.Credentials(edam_sandbox.token, edam_sandbox.url)
    object.__setattr__(credentials, "shard", None)
    with edam.Client(credentials) as client:
        assert not knows_user or client.user.shardId == "s1"
        client.sync_state()
        client.sync_state()
    assert edam_sandbox.calls == {look_up: 1, "getSyncState": 2}


def test_token_fields_are_read_in_any_order_and_may_be_missing():
    credentials = edam.Credentials(" A=app:E=3e8:U=ff:S=s12:X=new\n")
    assert (credentials.shard, credentials.user_id, credentials.expires.timestamp()) == (
        "s12",
        255,
        1,
    )
    assert edam.Credentials("opaque").shard is None
    assert edam.Credentials("U=zz:E=fffffffffffffff").expires is None
    with pytest.raises(edam.InputError):
        edam.Credentials("two words")

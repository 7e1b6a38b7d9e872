"""The official SDK's interface. tests/peers runs one script against both it and the SDK."""

import pickle
from importlib import import_module
from urllib.parse import parse_qsl, urlsplit

import pytest
from thrift.protocol.TBinaryProtocol import TBinaryProtocol
from thrift.transport.THttpClient import THttpClient

import edam
from edam import enml
from edam.compat.api.client import EvernoteClient, Store
from edam.compat.edam.error import ttypes as Errors
from edam.compat.edam.notestore import NoteStore
from edam.compat.edam.type import ttypes as Types
from edam.compat.edam.userstore import UserStore
from tests.support import record, scripted


@pytest.fixture
def client(edam_sandbox):
    return EvernoteClient(token=edam_sandbox.token, service_host=edam_sandbox.url)


@pytest.fixture
def store(client):
    return client.get_note_store()


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("error.ttypes", "EDAMErrorCode"),
        ("limits.constants", "EDAM_NOTE_TITLE_LEN_MAX"),
        ("notestore.NoteStore", "SyncChunkFilter"),
        ("notestore.ttypes", "NoteFilter"),
        ("type.constants", "EDAM_NOTE_SOURCE_WEB_CLIP"),
        ("userstore.constants", "EDAM_VERSION_MINOR"),
        ("userstore.ttypes", "AuthenticationResult"),
    ],
)
def test_names_are_where_the_sdk_has_them(module, name):
    assert hasattr(import_module(f"edam.compat.edam.{module}"), name)


@pytest.mark.parametrize(
    ("setting", "options", "host"),
    [
        ("", {}, "www.evernote.com"),
        ("", {"sandbox": False, "unknown": 1}, "www.evernote.com"),
        ("", {"china": True}, "app.yinxiang.com"),
        ("", {"sandbox": True, "service_host": "localhost:1"}, "localhost:1"),
        ("http://127.0.0.1:1", {"china": True}, "http://127.0.0.1:1"),
        ("http://127.0.0.1:1", {"sandbox": True}, "http://127.0.0.1:1"),
        ("http://127.0.0.1:1", {"service_host": "http://127.0.0.1:2/"}, "http://127.0.0.1:2"),
    ],
)
def test_the_host_is_the_option_then_the_setting_then_production(
    monkeypatch, setting, options, host
):
    monkeypatch.setenv("EDAM_SERVICE", setting)
    assert EvernoteClient(**options).service_host == host


@pytest.mark.parametrize(
    ("setting", "options"),
    [
        ("", {"sandbox": True}),
        ("", {"sandbox": True, "china": True}),
        ("evernote", {"sandbox": True}),
        ("", {"service_host": "sandbox.evernote.com"}),
    ],
)
def test_asking_for_the_sandbox_never_leads_to_a_real_account(monkeypatch, setting, options):
    monkeypatch.setenv("EDAM_SERVICE", setting)
    with pytest.raises(edam.InputError, match="edam sandbox"):
        EvernoteClient(**options)


def test_oauth_sets_the_token_and_returns_every_field_as_text(logged_in):
    keys = {"consumer_key": logged_in.consumer_key, "consumer_secret": logged_in.consumer_secret}

    def authorized():
        request = EvernoteClient(**keys).get_request_token("http://127.0.0.1/back")
        callback = logged_in.authorize(EvernoteClient().get_authorize_url(request))
        verifier = dict(parse_qsl(urlsplit(callback).query))["oauth_verifier"]
        return request["oauth_token"], request["oauth_token_secret"], verifier

    client = EvernoteClient(**keys)
    assert client.get_access_token(*authorized()) == client.token
    assert client.get_user_store().getUser().username == logged_in.username
    reply = client.get_access_token(*authorized(), return_full_dict=True)
    assert (reply["oauth_token"], reply["edam_userId"]) == (client.token, str(logged_in.user.id))
    with pytest.raises(edam.OAuthError):
        client.get_access_token(*authorized()[:2], "wrong")


def test_the_token_may_be_given_or_left_out_beside_keywords(store, edam_sandbox):
    (guid,) = edam_sandbox.load([record("A", "text")])
    flags = dict.fromkeys(
        ["withResourcesData", "withResourcesRecognition", "withResourcesAlternateData"], False
    )
    notes = [
        store.getNote(guid, True, False, False, False),
        store.getNote(store.token, guid, True, False, False, False),
        store.getNote(guid, withContent=True, **flags),
        store.getNote(guid=guid, withContent=True, **flags),
        store.getNote(store.token, guid, withContent=True, **flags),
        store.getNote(authenticationToken=store.token, guid=guid, withContent=True, **flags),
    ]
    assert [note.content for note in notes] == [enml.from_text("text")] * 6
    with pytest.raises(TypeError, match="withContent"):
        store.getNote(guid)
    assert not hasattr(store, "getNothing")


def test_procedures_that_need_no_token_work_without_one(logged_in):
    users = EvernoteClient().get_user_store()
    assert users.checkVersion("a test", 1, 25) is True
    with pytest.raises(Errors.EDAMUserException):
        users.getUser()


def test_refusals_are_the_sdks_exceptions(store, edam_sandbox):
    with pytest.raises(Errors.EDAMUserException) as user:
        store.createTag(Types.Tag(name=","))
    with pytest.raises(Errors.EDAMNotFoundException) as missing:
        store.getPublicNotebook(edam_sandbox.user.id, "none")
    edam_sandbox.faults.rate_limit(0, seconds=900)
    with pytest.raises(Errors.EDAMSystemException) as system:
        store.listTags()
    codes = Errors.EDAMErrorCode
    assert (user.value.errorCode, user.value.parameter) == (codes.BAD_DATA_FORMAT, "Tag.name")
    assert missing.value.identifier == "Publishing.uri"
    assert system.value.errorCode == codes.RATE_LIMIT_REACHED
    assert system.value.rateLimitDuration == 900


@pytest.mark.parametrize("fault", ["html-after", "drop-reply", "cut-reply"])
def test_after_a_lost_reply_a_read_is_repeated_and_a_write_is_not(store, edam_sandbox, fault):
    edam_sandbox.faults.inject(fault, times=2)
    with pytest.raises(edam.UncertainWriteError):
        store.createTag(Types.Tag(name="once"))
    assert [tag.name for tag in store.listTags()] == ["once"]


def test_a_page_in_place_of_thrift_is_a_clear_error_and_extra_headers_are_sent():
    with scripted(lambda request: (200, {}, b"<html>")) as (url, requests):
        client = EvernoteClient(token="t", service_host=url, additional_headers={"X-App": "1"})
        with pytest.raises(edam.ProtocolError, match="not Thrift"):
            client.get_user_store().getUser()
    assert (requests[0].path, requests[0].headers["X-App"]) == ("/edam/user", "1")


def test_bytes_and_text_are_both_taken_as_old_scripts_mix_them(store):
    picture = Types.Resource(mime="image/png", data=Types.Data(body="text"))
    note = Types.Note(title="É".encode(), content=enml.from_text("a"), resources=[picture])
    made = store.createNote(note)
    assert (made.title, store.getResourceData(made.resources[0].guid)) == ("É", b"text")


def test_share_key_works_as_an_attribute_and_a_keyword(client, store, edam_sandbox):
    owner = edam_sandbox.add_user("owner", shard="s2")
    edam_sandbox.share(edam_sandbox.client(owner).note_store.getDefaultNotebook())
    (linked,) = store.listLinkedNotebooks()
    key = linked.sharedNotebookGlobalId
    assert linked.shareKey == key
    assert client.get_shared_note_store(linked).getSharedNotebookByAuth().shareKey == key
    owners_shard = Store(client.token, NoteStore.Client, linked.noteStoreUrl)
    assert owners_shard.authenticateToSharedNotebook(shareKey=key).authenticationToken

    assigned = Types.SharedNotebook()
    assigned.shareKey = key
    assert assigned == Types.SharedNotebook(shareKey=key) == Types.SharedNotebook(globalId=key)
    assert pickle.loads(pickle.dumps(Types.LinkedNotebook(shareKey=key))).shareKey == key


def test_a_token_is_not_sent_to_a_host_that_a_link_names(client):
    with scripted(lambda request: (200, {}, b"")) as (url, requests):
        linked = Types.LinkedNotebook(shareKey="key", noteStoreUrl=url)
        with pytest.raises(edam.UnsafeURLError):
            client.get_shared_note_store(linked)
    assert requests == []


def test_the_business_store_has_its_own_token_and_shard(client, store, edam_sandbox):
    edam_sandbox.add_business("firm", [None])
    business = client.get_business_note_store()
    business.createNotebook(Types.Notebook(name="Plans"))
    assert "Plans" in [notebook.name for notebook in business.listNotebooks()]
    assert "Plans" not in [notebook.name for notebook in store.listNotebooks()]


def test_clients_can_be_built_by_hand(edam_sandbox):
    users = UserStore.Client(TBinaryProtocol(THttpClient(f"{edam_sandbox.url}//edam/user")))
    notes = NoteStore.Client(
        TBinaryProtocol(THttpClient(users.getNoteStoreUrl(edam_sandbox.token)))
    )
    assert notes.getDefaultNotebook(edam_sandbox.token).defaultNotebook is True


def test_the_sandbox_keeps_its_port_for_an_sdk_that_sends_none(edam_sandbox):
    url = f"{edam_sandbox.url}/edam/user"
    users = Store(edam_sandbox.token, UserStore.Client, url, headers={"Host": "127.0.0.1"})
    assert users.getNoteStoreUrl() == edam_sandbox.note_store_url

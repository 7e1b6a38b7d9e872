import logging
import pickle
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from hypothesis import given
from hypothesis import strategies as st
from thrift.Thrift import TMessageType

import edam
from edam import errors
from edam.rpc import codec
from edam.sandbox import Sandbox
from edam.types import EDAMErrorCode as Code
from edam.types import EDAMSystemException, EDAMUserException, Note, NoteAttributes, SyncState, Tag
from edam_thrift.notestore import NoteStore
from tests.support import scripted, text_of

TOKEN = "S=s1:U=2a:H=0123456789abcdef"
THRIFT = {"Content-Type": "application/x-thrift"}


def reply(procedure, **result):
    protocol = codec.Protocol()
    protocol.writeMessageBegin(procedure, TMessageType.REPLY, 0)
    getattr(NoteStore, f"{procedure}_result")(**result).write(protocol)
    return protocol.written()


STATE = reply("getSyncState", success=SyncState(1, 0, 7))


@contextmanager
def answering(status, headers, body, **options):
    with (
        scripted(lambda _: (status, headers, body)) as (url, requests),
        edam.Client(TOKEN, url, **options) as client,
    ):
        yield client.note_store, requests


@pytest.fixture(params=["C", "Python"])
def either_codec(request, monkeypatch):
    if request.param == "Python":
        monkeypatch.delattr("thrift.protocol.fastbinary")
        monkeypatch.setitem(sys.modules, "thrift.protocol.fastbinary", None)
    assert (codec.Protocol()._fast_decode is None) == (request.param == "Python")


@pytest.mark.parametrize(
    ("status", "headers", "body", "error", "attempts"),
    [
        (502, {"Content-Type": "text/html"}, b"<html>", errors.HTTPError, 3),
        (404, {}, b"", errors.HTTPError, 1),
        (302, {"Location": "/elsewhere"}, b"", errors.HTTPError, 1),
        (429, {}, b"", errors.RateLimitError, 1),
        (200, {"Content-Type": "text/html"}, b"<html>", errors.ProtocolError, 3),
        (200, THRIFT, b"", errors.ProtocolError, 3),
        (200, THRIFT, STATE[:-5], errors.ProtocolError, 3),
        (200, THRIFT, reply("getSyncState"), errors.ProtocolError, 3),
        (200, THRIFT, reply("listTags", success=[]), errors.ProtocolError, 3),
        (200, THRIFT | {"Content-Length": 2**40}, bytes(2**20), errors.TransportError, 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_reply_that_is_not_an_answer_is_a_typed_error(status, headers, body, error, attempts):
    with answering(status, headers, body, retries=2) as (store, requests), pytest.raises(error):
        store.getSyncState()
    assert len(requests) == attempts


def test_requests_are_plain_thrift_posts_on_one_connection():
    with answering(200, THRIFT, STATE) as (store, requests):
        assert [store.getSyncState().updateCount for _ in range(3)] == [7, 7, 7]
    assert len({request.client_address for request in requests}) == 1
    headers = requests[0].headers
    assert len(headers.get_all("Host")) == 1
    assert headers["Content-Type"] == headers["Accept"] == "application/x-thrift"
    assert headers["User-Agent"].startswith(f"edam/{edam.__version__} ")


def test_a_silent_server_times_out():
    release = threading.Event()
    with scripted(lambda _: (release.wait(), {}, b"")) as (url, _):
        with pytest.raises(errors.NetworkError, match=r"no answer in 0\.05 seconds"):
            edam.Client(TOKEN, url, timeout=0.05, retries=0).sync_state()
        release.set()


@pytest.mark.parametrize("fault", ["drop-request", "drop-reply", "cut-reply", "html"])
def test_reads_are_retried_and_writes_are_not(edam_sandbox, edam_client, fault):
    edam_sandbox.faults.inject(fault, times=2)
    assert edam_client.note_store.listTags() == []
    edam_sandbox.faults.inject(fault)
    with pytest.raises(errors.UncertainWriteError, match="createTag may or may not"):
        edam_client.note_store.createTag(Tag(name="once"))
    assert edam_sandbox.calls == {"listTags": 3, "createTag": 1}


def test_a_write_that_never_left_is_retried_and_not_called_uncertain(monkeypatch):
    delays = []
    monkeypatch.setattr("time.sleep", delays.append)
    with socket.socket() as reserved:  # Bound and not listening, so it refuses.
        reserved.bind(("127.0.0.1", 0))
        client = edam.Client(TOKEN, f"http://127.0.0.1:{reserved.getsockname()[1]}")
        with pytest.raises(errors.NetworkError, match="Cannot connect"):
            client.note_store.createTag(Tag(name="x"))
    assert len(delays) == 4
    assert all(0.0005 * 2**n <= delay <= 0.001 * 2**n for n, delay in enumerate(delays))


def test_a_rate_limit_is_raised_or_waited_out(edam_sandbox):
    edam_sandbox.faults.rate_limit(1, 100)
    client = edam_sandbox.client()
    client.sync_state()
    with pytest.raises(errors.RateLimitError) as caught:
        client.sync_state()
    assert 90 < caught.value.retry_after <= 100
    assert caught.value.code == Code.RATE_LIMIT_REACHED

    edam_sandbox.faults.rate_limit(1, 0.5)
    patient = edam_sandbox.client(wait_on_rate_limit=True)
    assert [patient.note_store.createTag(Tag(name=name)).name for name in "ab"] == ["a", "b"]


@pytest.mark.parametrize(
    ("failure", "kind", "parameter"),
    [
        (EDAMUserException(Code.DATA_CONFLICT, "Tag.name"), errors.ConflictError, "Tag.name"),
        (EDAMUserException(Code.AUTH_EXPIRED, "token"), errors.TokenExpiredError, "token"),
        (EDAMSystemException(Code.INVALID_AUTH), errors.AuthError, None),
        (EDAMSystemException(Code.RATE_LIMIT_REACHED, None, 9), errors.RateLimitError, None),
        (
            EDAMSystemException(19, "RTE room has already been open", 60),
            errors.NoteLockedError,
            "RTE room has already been open",
        ),
        (EDAMUserException(9999, "new"), errors.ServiceError, "new"),
        (EDAMSystemException(Code.UNKNOWN, f"bad\n{TOKEN}"), errors.ServiceError, "bad <token>"),
    ],
)
def test_refusals_are_readable_hashable_and_picklable(failure, kind, parameter):
    field = "userException" if isinstance(failure, EDAMUserException) else "systemException"
    with (
        answering(200, THRIFT, reply("listTags", **{field: failure})) as (store, _),
        pytest.raises(kind) as caught,
    ):
        store.listTags()
    error = caught.value
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))
    assert (error.code, error.parameter) == (failure.errorCode, parameter)
    assert len({error, copy}) == 2
    assert "\n" not in str(error)
    assert TOKEN not in repr(error)


def test_the_docstring_draws_every_error_and_all_are_exported():
    kinds = [name for name, value in vars(errors).items() if name.endswith("Error")]
    assert all(name in errors.__doc__ and name in edam.__all__ for name in kinds)


def test_unknown_fields_and_invalid_utf8_are_tolerated(either_codec):
    unknown = b"\x0b\x00\x63\x00\x00\x00\x01x"
    body = reply("listTags", success=[Tag("g", b"caf\xe9")])
    with answering(200, THRIFT, body[:-2] + unknown + body[-2:]) as (store, _):
        assert store.listTags() == [Tag("g", "caf\ufffd")]


def test_endless_nesting_and_false_lengths_are_refused(either_codec):
    head = reply("listTags")[:-1]
    for tail in (b"\x0c\x00\x63" * 200_000, b"\x0f\x00\x00\x0c\x7f\xff\xff\xff"):
        with pytest.raises(errors.ProtocolError):
            codec.decode_reply(NoteStore, "listTags", head + tail)


@pytest.mark.parametrize("note", [Note(title=7), Note(title="\ud800"), Note(contentLength=2**40)])
def test_a_value_that_cannot_be_encoded_is_an_input_error(note, either_codec):
    with pytest.raises(errors.InputError, match="createNote"):
        codec.encode_call("createNote", NoteStore.createNote_args("", note))


notes = st.builds(
    Note,
    title=st.none() | st.text(),
    contentHash=st.none() | st.binary(),
    created=st.none() | st.integers(-(2**63), 2**63 - 1),
    tagGuids=st.none() | st.lists(st.text()),
    attributes=st.none() | st.builds(NoteAttributes, latitude=st.floats(allow_nan=False)),
)


@given(notes, st.data())
def test_notes_survive_the_codec_and_no_cut_reply_passes(note, data):
    whole = reply("getNote", success=note)
    assert codec.decode_reply(NoteStore, "getNote", whole) == note
    with pytest.raises(errors.ProtocolError):
        codec.decode_reply(NoteStore, "getNote", whole[: data.draw(st.integers(0, len(whole) - 1))])


def test_an_attachment_over_thrifts_default_limit_travels(edam_client):
    body = bytes(20 * 2**20)
    note = edam_client.create_note("Large", attachments=[body])
    assert edam_client.note_store.getResourceData(note.resources[0].guid) == body


def test_threads_share_a_client(edam_client):
    def round_trip(number):
        return text_of(edam_client.get_note(edam_client.create_note("n", text=str(number)).guid))

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(round_trip, range(48))) == list(map(str, range(48)))


def test_a_missing_ca_is_named_and_a_bundle_mends_it(monkeypatch):
    with Sandbox(tls=True) as sandbox:
        with pytest.raises(errors.CertificateError, match="REQUESTS_CA_BUNDLE"):
            edam.Client(sandbox.token, sandbox.url).sync_state()
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", "/nowhere.pem")
        with pytest.raises(errors.CertificateError, match="nowhere"):
            edam.Client(sandbox.token, sandbox.url).sync_state()
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(sandbox.ca_file))
        assert edam.Client(sandbox.token, sandbox.url).sync_state().updateCount == 1


def test_a_proxy_gets_https_and_never_a_token_in_clear_text(edam_sandbox, monkeypatch):
    with scripted(lambda _: (502, {}, b"")) as (proxy, requests), Sandbox(tls=True) as secure:
        for name in ("http_proxy", "https_proxy"):
            monkeypatch.setenv(name, proxy)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        assert edam_sandbox.client().sync_state().updateCount == 1
        with pytest.raises(errors.NetworkError):
            secure.client(retries=0).sync_state()  # This proxy knows no CONNECT.
        assert (requests, secure.calls) == ([], {})


def test_no_secret_reaches_the_log_or_a_repr(edam_sandbox, caplog):
    caplog.set_level(logging.DEBUG)
    key = edam_sandbox.consumer_key, edam_sandbox.consumer_secret
    login = edam.PasswordLogin("sandbox", edam_sandbox.password, *key, edam_sandbox.url)
    secrets, shown = [key[1], edam_sandbox.password], [login]
    for flow in (
        edam.OAuth1(*key, edam_sandbox.url, signature_method="PLAINTEXT"),
        edam.OAuth2(key[0], edam_sandbox.url),
    ):
        pending = flow.start("http://127.0.0.1/back")
        credentials = flow.finish(pending, edam_sandbox.authorize(pending.authorize_url))
        with edam.Client(credentials) as client:
            shown += [flow, pending, credentials, client, vars(client), client.user]
        secrets += [credentials.token[-32:], (credentials.refresh_token or credentials.token)[-32:]]
    secrets.append(login.login().token[-32:])
    assert "getUser" in caplog.text
    assert [secret for secret in secrets if secret in caplog.text + repr(shown)] == []

"""`edam sandbox`, as a process."""

import json
import subprocess
import sys
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

import pytest

import edam
from edam import errors, formats
from edam import types as t
from edam.sandbox import Sandbox
from tests.sandbox.world import Caller, outcome
from tests.support import EDAM, record


@contextmanager
def running(*options):
    command = [*EDAM, "sandbox", "--port", "0", "--json", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            line = process.stdout.readline()
            assert line, process.stderr.read()
            yield json.loads(line)
        finally:
            process.terminate()
        assert b"Traceback" not in process.communicate()[1]
        assert process.returncode == 0 or sys.platform == "win32"


@contextmanager
def calling(facts):
    with closing(HTTPConnection(urlsplit(facts["url"]).netloc)) as connection:
        yield Caller(connection, facts["token"])


def test_it_prints_what_a_client_needs_and_obeys_its_switches(tmp_path):
    formats.write([record("Open"), record("Busy")], tmp_path / "notes.enex")
    options = "--load", tmp_path / "notes.enex", "--lock", "intitle:busy", "--user", "second:s2"
    limits = "--rate-limit", 5, "--rate-period", 900, "--latency", 1, "--close-login", "password"
    with running("--tls", *options, *limits) as facts:
        assert facts["url"].startswith("https://127.0.0.1:")
        with edam.Client(facts["token"], facts["url"], ca_file=facts["ca_file"]) as client:
            store, users = client.note_store, client.user_store
            assert client.note_store_url.endswith("/s1")
            assert users.getPublicUserInfo("sandbox").noteStoreUrl == facts["note_store_url"]
            assert users.getPublicUserInfo("second").shardId == "s2"
            login = (
                facts[name] for name in ("username", "password", "consumer_key", "consumer_secret")
            )
            with pytest.raises(errors.PermissionDeniedError):
                users.authenticate(*login)

            guids = {note.title: note.guid for note in store.findNotes(t.NoteFilter(), 0, 9).notes}
            store.expungeNote(guids["Open"])
            with pytest.raises(errors.NoteLockedError):
                store.getNoteContent(guids["Busy"])
            assert store.listTags() == store.listSearches() == []
            with pytest.raises(errors.RateLimitError) as refused:
                store.listTags()
            assert 800 < refused.value.retry_after <= 900


def test_replies_are_spoiled_and_the_token_expires():
    def attempt(who):
        try:
            return "html" if b"<html>" in who.send("listTags") else "whole"
        except (HTTPException, ConnectionError) as error:
            who.connection.close()
            return type(error).__name__

    faults = "--drop-every", 4, "--cut-every", 3, "--html-every", 2
    with running(*faults, "--token-lifetime", 0) as facts, calling(facts) as who:
        assert outcome(who.listTags) == "User AUTH_EXPIRED authenticationToken"
        assert [attempt(who) for _ in range(4)] == [
            "html",
            "IncompleteRead",
            "RemoteDisconnected",
            "whole",
        ]


def test_a_port_that_is_taken_is_a_clear_error(world):
    with pytest.raises(errors.EdamError, match="Choose another port"):
        Sandbox(port=urlsplit(world.sandbox.url).port)

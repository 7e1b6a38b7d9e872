import json
import runpy
import subprocess
import zipfile
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from edam import formats, simplenote
from tests import support
from tests.formats.notes import attachment, record
from tests.shared import ROOT
from tests.simplenote.wire import MISHAPS, raw


@pytest.fixture(autouse=True)
def settings(edam_sandbox, isolated_settings, monkeypatch, tmp_path):
    monkeypatch.setenv("SIMPLENOTE_SERVICE", edam_sandbox.url)
    monkeypatch.setenv("SIMPLENOTE_TOKEN", edam_sandbox.simplenote_token)
    monkeypatch.chdir(tmp_path)


run = partial(support.edam, "simplenote")


def test_a_note_is_made_listed_edited_shown_and_trashed(client):
    id = run("new", "--tag", "raised beds", "--pin", input="Beans\n- [ ] sow\n").stdout.strip()
    run("new", "Peas")
    (row,) = run("list", "--query", "todo:false tag:raised_beds").stdout.splitlines()
    assert row.split("\t")[::2] == [id, "Beans"]
    run("edit", id, "--file", "-", "--markdown", "--no-pin", input="Beans \x1b[2J".encode("utf-16"))
    assert (client.get(id).tags, client.get(id).system_tags) == (("raised_beds",), ("markdown",))
    assert run("show", id).stdout == "Beans \ufffd[2J\n"
    assert run("show", id, "--version", "1").stdout == "Beans\n- [ ] sow\n"
    run("trash", id)
    assert [note["content"] for note in json.loads(run("list", "--json").stdout)] == ["Peas"]
    assert id in run("list", "--trash").stdout
    run("trash", id, "--undo")
    assert not client.get(id).deleted


def test_tags_on_the_command_line_neither_share_nor_unshare(client):
    id = client.create("one", tags=["old", "friend@example.com"]).id
    assert "would share" in run("edit", id, "--tag", "me@example.com").stderr
    assert client.get(id).tags == ("me_at_example.com", "friend@example.com")


def test_an_edit_that_meets_another_is_merged_with_a_warning(client, monkeypatch):
    note = client.create("sow beans")

    def editor(filename):
        client.update(note, content="first sow beans")
        Path(filename).write_text("sow beans in May")

    monkeypatch.setattr("click.edit", editor)
    assert "merged" in run("edit", note.id).stderr
    assert client.get(note.id).content == "first sow beans in May"


def test_failures_have_their_exit_statuses_and_write_no_empty_export(edam_sandbox, tmp_path):
    assert "no note nothing" in run("show", "nothing", status=1).stderr
    edam_sandbox.faults.rate_limit(0)
    run("list", "--no-wait", status=75)
    edam_sandbox.revoke_tokens()
    run("export", "notes.zip", status=4)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("way", ["--password", "--token-stdin", "--code"])
def test_login_saves_a_token_and_logout_removes_it(edam_sandbox, secure_keyring, monkeypatch, way):
    monkeypatch.delenv("SIMPLENOTE_TOKEN")
    monkeypatch.setenv("SIMPLENOTE_API_KEY", edam_sandbox.simplenote_api_key)
    monkeypatch.setattr("secrets.choice", lambda letters: "K")
    secret = {"--password": edam_sandbox.password, "--code": "kkkkkk"}
    secret = secret.get(way, edam_sandbox.simplenote_token)
    run("login", way, "--username", "sandbox@example.com", input="wrong\n", status=4)
    assert secure_keyring.entries() == {}
    output = run("login", way, "--username", "sandbox@example.com", input=f"{secret}\n").output
    assert simplenote.Credentials.load().token not in output
    run("list")
    run("logout")
    run("list", status=4)


def test_without_a_keyring_no_code_is_asked_for(edam_sandbox):
    assert "SIMPLENOTE_TOKEN" in run("login", "--username", "sandbox@example.com", status=4).stderr
    assert edam_sandbox.calls.total() == 0


def test_an_export_moves_to_another_account_with_tags_as_tags(edam_sandbox, client, monkeypatch):
    target = client.trash(client.create("Peas", created=1e9))
    text = f"Beans\nSee [Peas](simplenote://note/{target.id})"
    note = client.create(text, tags=["beds", "friend@example.com"], system_tags=["pinned"])
    run("export", "notes.zip", "--include-trash")
    with zipfile.ZipFile("notes.zip") as archive:
        assert archive.read("Beans.txt").endswith(b"Tags:\n  beds")
    edam_sandbox.add_user("other")
    other = edam_sandbox.simplenote_client("other")
    monkeypatch.setenv("SIMPLENOTE_TOKEN", other.credentials.token)
    assert "sharing (1 note)" in run("import", "notes.zip", "--no-import-tags").stdout
    copy = other.get(note.id)
    assert (copy.content, copy.tags, copy.system_tags) == (text, ("beds",), ("pinned",))
    assert other.tags() == ["beds"]
    assert (other.get(target.id).deleted, other.get(target.id).created) == (True, 1e9)


@pytest.mark.parametrize("name", ["notes.zip", "notes.json", "notes.csv", "notes.txt"])
def test_an_accounts_own_export_adds_nothing_to_it(client, name):
    notes = [client.create("Twin\nsame"), client.create("Twin\nsame"), client.create("Other")]
    run("export", name)
    assert json.loads(run("import", name, "--json").stdout)["already_there"] == 3
    assert list(client.notes()) == notes[::-1]


def test_an_import_leaves_edited_notes_and_skips_those_too_large(client, tmp_path):
    note = client.create("Beans")
    run("export", "notes.zip")
    client.update(note, content="Beans, edited")
    big, small = record("Big", "x" * 1_000_000), record(resources=(attachment(),))
    formats.write([big, small], "more.enex")
    skipped = run("import", "notes.zip", "more.enex", status=3).stderr
    assert ("another version" in skipped, "too large" in skipped) == (True, True)
    assert [each.title for each in client.notes()] == ["Plan", "Beans, edited"]
    assert client.tags() == ["enex_import", "more"]
    assert [path.read_bytes() for path in tmp_path.rglob("plan.pdf")] == [b"%PDF-1.4"]


@pytest.mark.parametrize("mishap", MISHAPS[:2])
def test_an_interrupted_import_resumes_and_keeps_twins(client, faults, mishap):
    formats.write([record("Twin"), record("Twin"), record("Undated", created=None)], "a.enex")
    faults.inject(mishap, "simperium.note.post", after=1)
    faults.inject("html", "simperium.note.get", times=None)
    run("import", "a.enex", status=1)
    faults.clear()
    run("import", "a.enex")
    run("import", "a.enex")
    assert sorted(note.title for note in client.notes()) == ["Twin", "Twin", "Undated"]


def test_the_sandbox_command_prints_a_token_and_can_ignore_ccid():
    command = [*support.EDAM, "sandbox", "--port", "0", "--json", "--ignore-ccid"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            sandbox = SimpleNamespace(**json.loads(process.stdout.readline()))
            for name in ("one", "two"):
                reply = raw(sandbox, "POST", "tag/i/a?clientid=c&ccid=1", {"name": name})
        finally:
            process.terminate()
    assert reply.headers["X-Simperium-Version"] == "2"


def test_the_sample_adds_to_one_list_however_often_it_runs(client, monkeypatch):
    for item in ("milk", "oats"):
        monkeypatch.setattr("sys.argv", ["simplenote_shopping.py", item])
        runpy.run_path(str(ROOT / "samples" / "simplenote_shopping.py"), run_name="__main__")
    assert [note.content for note in client.notes()] == ["Shopping\n- [ ] milk\n- [ ] oats"]

import subprocess
import sys
import time

import pytest
from click.testing import CliRunner

from edam import enml, formats
from edam.cli import main
from edam.errors import (
    FormatError,
    LimitError,
    MirrorBusyError,
    RateLimitError,
    UncertainWriteError,
)
from edam.transfer import Importer, import_files
from edam.transfer.journal import journal_path
from edam.types import EDAMErrorCode, EDAMUserException
from tests.formats.notes import CREATED, UPDATED, attachment, record, save
from tests.formats.test_atom import FEED
from tests.shared import corpus_files, needs_shared

NOTES = [record("A"), record("Twin"), record("Twin"), record("Undated", created=None)]
TITLES = ["A", "Twin", "Twin", "Undated"]


@pytest.fixture
def path(tmp_path):
    formats.write(NOTES, tmp_path / "Garden.enex")
    return tmp_path / "Garden.enex"


@pytest.fixture
def login(edam_sandbox, monkeypatch):
    monkeypatch.setenv("EDAM_SERVICE", edam_sandbox.url)
    monkeypatch.setenv("EDAM_TOKEN", edam_sandbox.token)


def run(*args):
    return CliRunner().invoke(main, list(map(str, args)), catch_exceptions=False)


def titles(client, query="", **options):
    return sorted(note.title for note in client.search(query, **options))


def test_a_note_arrives_whole_in_its_stack_and_notebook(edam_client, tmp_path):
    sent = record(stack="Home", notebook="Garden", tags=("beds",), resources=(attachment(),))
    formats.write([sent], tmp_path / "backup", format="enex")
    report = import_files(edam_client, tmp_path / "backup")
    (found,) = edam_client.search("notebook:Garden tag:beds tag:enex_import")
    assert edam_client.notebook("Garden").stack == "Home"
    note = edam_client.get_note(found.guid, attachments=True)
    assert (note.created, note.updated) == (CREATED, UPDATED)
    assert note.resources[0].data == attachment().data
    assert report == formats.Report(notes=1, attachments=1)


def test_an_import_costs_a_call_a_note_and_a_second_run_sends_none(edam_sandbox, edam_client, path):
    import_files(edam_client, path)
    assert (edam_sandbox.calls["createNote"], edam_sandbox.calls.total()) == (4, 8)
    edam_sandbox.reset_counts()
    report = import_files(edam_client, path)
    assert (report.notes, report.already_there, edam_sandbox.calls.total()) == (0, 4, 3)
    assert titles(edam_client) == TITLES


def test_a_lost_journal_makes_no_duplicates(edam_client, path):
    import_files(edam_client, path)
    journal_path(edam_client).unlink()
    assert import_files(edam_client, path).already_there == 4


def test_an_edited_or_moved_note_is_still_known_but_a_deleted_one_comes_back(edam_client, path):
    import_files(edam_client, path)
    guids = {note.title: note.guid for note in edam_client.search()}
    edam_client.update_note(guids["A"], title="Edited", text="new", notebook="Elsewhere")
    edam_client.trash_note(guids["Twin"])
    edam_client.note_store.expungeNote(guids["Undated"])
    assert import_files(edam_client, path).notes == 2
    assert titles(edam_client) == ["Edited", "Twin", "Twin", "Undated"]


def test_the_journal_starts_anew_when_the_service_asks_for_it(edam_sandbox, edam_client, path):
    for _ in range(2):
        import_files(edam_client, path)
    edam_client.note_store.expungeNote(next(edam_client.search("intitle:A")).guid)
    edam_sandbox.require_full_sync()
    assert import_files(edam_client, path).notes == 1


def test_overlapping_files_add_only_what_is_new(edam_client, path, tmp_path):
    later = tmp_path / "later" / path.name
    formats.write([*NOTES, record("A", created=UPDATED)], later)
    report = import_files(edam_client, [path, later])
    assert (report.notes, report.already_there) == (5, 4)
    assert import_files(edam_client, path, notebook="Copy").notes == 4


@pytest.mark.parametrize("call", ["createNote", "createNotebook"])
@pytest.mark.parametrize("fault", ["drop-reply", "html-after"])
def test_a_write_whose_reply_is_lost_is_found_and_not_sent_again(
    edam_sandbox, edam_client, path, call, fault
):
    edam_sandbox.faults.inject(fault, call, times=None)
    assert import_files(edam_client, path).notes == edam_sandbox.calls["createNote"] == 4
    assert titles(edam_client, "notebook:Garden") == TITLES


def test_a_note_that_never_arrived_is_sent_again_but_not_for_ever(edam_sandbox, edam_client, path):
    edam_sandbox.faults.inject("drop-request", "createNote", after=2, times=4)
    with pytest.raises(UncertainWriteError):
        import_files(edam_client, path)
    assert import_files(edam_client, path).notes == 2
    assert titles(edam_client) == TITLES


def test_a_rate_limit_is_waited_out(edam_sandbox, edam_client, path):
    waits = []
    edam_sandbox.faults.rate_limit(6, seconds=1)
    import_files(edam_client, path, on_wait=waits.append)
    edam_sandbox.faults.clear()
    assert waits
    assert titles(edam_client) == TITLES


def test_a_run_that_stops_between_a_write_and_its_reply_resumes(edam_sandbox, edam_client, path):
    edam_sandbox.faults.inject("drop-reply", "createNote", after=1)
    edam_sandbox.faults.rate_limit(6)
    with pytest.raises(RateLimitError):
        import_files(edam_client, path, wait=False)
    edam_sandbox.faults.clear()
    report = import_files(edam_client, path)
    assert (report.already_there, report.notes, titles(edam_client)) == (2, 2, TITLES)


def test_a_killed_import_resumes(edam_sandbox, edam_client, login, tmp_path):
    path = tmp_path / "Many.enex"
    formats.write([record(f"{n:02}") for n in range(30)], path)
    edam_sandbox.faults.latency = 0.02
    with subprocess.Popen([sys.executable, "-m", "edam", "import", path]) as process:
        while edam_sandbox.calls["createNote"] < 3 and process.poll() is None:
            time.sleep(0.002)
        process.kill()
    # The call in flight is carried out, and its reply has nowhere to go.
    while len(titles(edam_client)) < edam_sandbox.calls["createNote"]:
        time.sleep(0.002)
    edam_sandbox.faults.clear()
    assert import_files(edam_client, path).already_there >= 3
    assert titles(edam_client) == [f"{n:02}" for n in range(30)]


def test_a_refused_note_is_named_but_a_spent_quota_stops_the_run(edam_sandbox, edam_client, path):
    refusal = EDAMUserException(EDAMErrorCode.BAD_DATA_FORMAT, "Note.content")
    edam_sandbox.faults.inject(refusal, "createNote", about="Undated")
    report = import_files(edam_client, path)
    assert (report.notes, [problem.item for problem in report.skipped]) == (3, ['"Undated"'])
    spent = EDAMUserException(EDAMErrorCode.QUOTA_REACHED, "Accounting.uploadLimit")
    edam_sandbox.faults.inject(spent, "createNote")
    with pytest.raises(LimitError):
        import_files(edam_client, path)


def test_two_imports_into_one_account_do_not_run_at_once(edam_client):
    with Importer(edam_client), pytest.raises(MirrorBusyError, match="Another import"):
        Importer(edam_client)


def test_a_trashed_note_goes_to_the_trash_once(edam_client, tmp_path):
    formats.write([record(trashed=True)], tmp_path / "notes.zip")
    for _ in range(2):
        import_files(edam_client, tmp_path / "notes.zip")
    assert (titles(edam_client), titles(edam_client, trash=True)) == ([], ["Plan"])


def test_an_unknown_file_is_refused_before_any_call(edam_sandbox, edam_client, path, tmp_path):
    with pytest.raises(FormatError, match="not in a format"):
        import_files(edam_client, [path, save(tmp_path / "a.doc", b"\0\1")])
    assert not edam_sandbox.calls


def test_the_command_adds_the_specifications_tags_unless_told_not_to(edam_client, login, tmp_path):
    for kind in ("txt", "csv", "json", "xml", "yaml"):
        formats.write([record(kind)], tmp_path / f"a.{kind}")
    save(tmp_path / "feed.xml", FEED)
    assert run("import", tmp_path / "a.txt", "--no-import-tags").exit_code == 0
    assert not edam_client.note_store.listTags()
    result = run("import", *sorted(tmp_path.iterdir()))
    assert "Imported 6 notes" in result.stdout
    assert "already had 1 note." in result.stdout
    for kind in ("csv", "json", "xml", "yaml"):
        assert titles(edam_client, f"tag:{kind}_import") == [kind]
    assert titles(edam_client, 'tag:atom_import tag:"Beds & borders"') == ["Beans", "Sums"]


def test_the_command_exits_with_75_at_a_rate_limit_if_asked(edam_sandbox, edam_client, login, path):
    edam_sandbox.faults.rate_limit(6)
    result = run("import", path, "--no-wait")
    assert (result.exit_code, "Imported 2 notes. Run" in result.stderr) == (75, True)
    edam_sandbox.faults.clear()
    assert run("import", path).exit_code == 0
    assert titles(edam_client) == TITLES


def test_a_note_that_the_service_would_refuse_is_mended_and_reported(edam_client):
    with Importer(edam_client) as importer:
        guid = importer.add(record("a\tb", "<div id='x'><b>Dig", notebook="x" * 101))
    note = edam_client.get_note(guid)
    assert (note.title, enml.to_text(note.content)) == ("a b", "Dig")
    assert len(importer.report.warnings) == 3


@needs_shared
def test_every_note_of_the_public_corpus_is_accepted_once(edam_client):
    total = sum(1 for path in corpus_files() for _ in formats.read(path))
    report = import_files(edam_client, corpus_files())
    assert (report.notes, report.skipped) == (total, [])
    assert import_files(edam_client, corpus_files()).already_there == total


def test_a_write_that_lands_after_its_repeat_ends_in_the_trash(edam_client, path, monkeypatch):
    create, delayed = edam_client.note_store.createNote, []

    def slow_service(note):
        if note.title == "A" and not delayed:
            delayed.append(note)
            raise UncertainWriteError("No answer.")
        if note.title == "A":
            create(delayed[0])
        return create(note)

    monkeypatch.setattr(edam_client.note_store, "createNote", slow_service)
    import_files(edam_client, path)
    assert titles(edam_client) == TITLES
    assert [note.title for note in edam_client.search(trash=True)] == ["A"]

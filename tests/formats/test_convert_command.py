import json

import pytest
from click.testing import CliRunner

from edam import enml, formats
from edam.cli import main
from edam.formats import registry
from tests.formats.notes import CREATED, UPDATED, attachment, enex, note_xml, record, save


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(*args, **options):
    return CliRunner().invoke(main, ["convert", *args], catch_exceptions=False, **options)


@pytest.mark.parametrize("name", registry.WRITABLE)
def test_every_format_is_written_detected_and_read_back_with_no_tag_added(name):
    formats.write([record(tags=("garden",))], "a.enex")
    assert convert("a.enex", "out", "--to", name).exit_code == 0
    assert formats.detect("out") == name
    assert convert("out", "b.enex").exit_code == 0
    (note,) = formats.read("b.enex")
    assert (note.created, note.updated, note.tags) == (CREATED, UPDATED, ("garden",))
    assert note.title.startswith("Plan")
    assert enml.to_text(note.content).endswith("Dig the beds")


def test_a_plain_note_with_numbers_in_it_is_not_taken_for_csv(tmp_path):
    assert formats.detect(save(tmp_path / "a.txt", "Sizes\n10,20,30\n")) == "simplenote-txt"


def test_the_summary_says_what_the_target_could_not_hold():
    formats.write([record(resources=(attachment(),))], "a.enex")
    assert convert("a.enex", "a.csv").stdout.splitlines() == [
        "Wrote 1 note with 1 attachment to a.csv.",
        "The format holds no files, so 1 attachment went to a.csv.attachments.",
        "Not kept: notebook (1 note).",
    ]
    summary = json.loads(convert("a.enex", "a.csv", "--overwrite", "--json").stdout)
    assert (summary["notes"], summary["lost"], summary["saved_beside"]) == (1, {"notebook": 1}, 1)


def test_a_cut_file_gives_its_whole_notes_and_exit_3(tmp_path):
    save(tmp_path / "a.enex", enex(note_xml("A"), note_xml("B"))[:-40])
    result = convert("a.enex", "b.enex")
    assert (result.exit_code, [note.title for note in formats.read("b.enex")]) == (3, ["A"])
    assert result.stderr == 'Skipped a.enex, line 4: the file is cut off within the note "B"\n'


def test_when_no_note_can_be_read_an_earlier_output_is_left_alone(tmp_path):
    save(tmp_path / "a.enex", enex(note_xml("A"))[:-40])
    earlier = save(tmp_path / "b.enex", "mine")
    assert convert("a.enex", "b.enex", "--overwrite").exit_code == 1
    assert convert("b.enex", "b.enex", "--overwrite").exit_code == 2
    assert earlier.read_text() == "mine"


def test_an_encoding_is_asked_for_and_taken(tmp_path):
    save(tmp_path / "a.csv", "2011-09-08,2011-09-08,Привет\n".encode("cp1251"))
    assert "a.csv, line 1" in convert("a.csv", "a.enex").stderr
    assert convert("a.csv", "a.enex", "--encoding", "nonesuch").exit_code == 2
    assert convert("a.csv", "a.enex", "--encoding", "windows-1251").exit_code == 0
    assert next(formats.read("a.enex")).title == "Привет"


@pytest.mark.parametrize("dest", ["b.enex", "b.txt"])
def test_passphrases_open_encrypted_text(tmp_path, dest):
    formats.write([record(body=enml.encrypt("gate code 1234", "sésame"))], "a.enex")
    convert("a.enex", dest)
    assert "<en-crypt" in (tmp_path / dest).read_text()
    convert("a.enex", dest, "--overwrite", "--passphrase-file", "-", input="wrong\nsésame\n")
    assert "gate code 1234" in (tmp_path / dest).read_text()

import csv
import io
import json
import re
import zipfile
from contextlib import suppress
from dataclasses import replace

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from edam import formats
from edam.errors import FormatError
from edam.formats.simplenote import incoming, mapping
from edam.formats.simplenote import yaml as yaml_format
from edam.formats.simplenote import zip as zip_format
from edam.types import NoteAttributes
from tests.formats.notes import CREATED, UPDATED, attachment, enex, load, note_xml, record, save
from tests.shared import SHARED, needs_shared

KINDS = ["txt", "csv", "json", "xml", "yaml", "enex", "zip"]
TEXT = 'Crème for the "beds"; soon\n\n----\n=1, 2'
EXPECTED = [(TEXT, CREATED, UPDATED, ("garden", "2012"))]
QUOTED = '"' + TEXT.replace('"', '""') + '"'
ROW = f"Sept. 8 2011 02:19:08,March 17 2012 16:00:00,{QUOTED},garden 2012\n"
FILES = {
    "txt": "Note Created: Sept. 8 2011 02:19:08\nNote Updated: March 17 2012 16:00:00\n"
    f"Note Tags: garden,2012\nNote Contents:\n{TEXT}\n----\n",
    "csv": ROW,
    "json": f'[{{"content": {json.dumps(TEXT)}, "tags": ["garden", 2012],\n'
    '"createdate": "Sep 08 2011 02:19:08", "modifydate": "Mar 17 2012 16:00:00"}]',
    "xml": "<notes>\n<note><created>2011-09-08T02:19:08</created><tags><tag> garden </tag>"
    f"<tag>2012</tag></tags><modified>2012-03-17T16:00:00</modified><content>{TEXT}</content>"
    "</note></notes>",
    "yaml": f"- k1:\n    content: !!python/unicode {json.dumps(TEXT)}\n    tags: [garden, 2012]\n"
    "    createdate: Sep 08 2011 02:19:08\n    modifydate: 2012-03-17 16:00:00\n",
}


def note(text=TEXT, system_tags=(), **fields):
    fields = {"created": CREATED, "updated": UPDATED, "tags": ("garden", "2012")} | fields
    return replace(mapping.to_record(text, system_tags=system_tags), **fields)


def essence(records):
    return [(each.text, each.created, each.updated, each.tags) for each in records]


def write(tmp_path, kind, *notes, **options):
    path = tmp_path / f"notes.{kind}"
    return path, formats.write(notes, path, format=f"simplenote-{kind}", **options)


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")],
)
def test_each_format_is_detected_and_read_however_saved(tmp_path, kind, encoding, line_end):
    notes, report = load(tmp_path / "export", FILES[kind].replace("\n", line_end).encode(encoding))
    assert formats.detect(tmp_path / "export") == f"simplenote-{kind}"
    assert (essence(notes), report.skipped) == (EXPECTED, [])


PIECES = ["a", " ", "\n", "----", "\n----\n", "Note Created: x", "Note Contents:", "\\", "'", '"']
PIECES += [
    "=",
    "-",
    ",",
    ";",
    "\t",
    "<b>",
    "]]>",
    "&amp;",
    "é😀",
    "null",
    ": ",
    "#",
    "\u2028",
    "1, 2",
]


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=max(40, settings().max_examples // 3))
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), min_size=1, max_size=3))
def test_any_text_survives_each_format_exactly(tmp_path_factory, kind, texts):
    notes = [note(text) for text in texts]
    path, report = write(tmp_path_factory.mktemp(kind), kind, *notes)
    assert essence(formats.read(path)) == essence(notes)
    assert report == formats.Report(notes=len(notes))


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=max(40, settings().max_examples // 3))
@given(st.data())
def test_a_damaged_file_raises_only_our_error(tmp_path_factory, kind, data):
    text = FILES[kind]
    at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 9))
    text = text[:at] + data.draw(st.text('[]{}<>&*!",:-\n\0 a1', max_size=5)) + text[at + cut :]
    with suppress(FormatError):
        notes, _ = load(tmp_path_factory.mktemp(kind) / "a", text, format=f"simplenote-{kind}")
        assert all(isinstance(each.text, str) for each in notes)


@needs_shared
@pytest.mark.parametrize(
    ("kind", "heading"), [("txt", "Plain Text"), ("csv", "CSV"), ("json", "JSON"), ("xml", "XML")]
)
def test_the_examples_of_the_specification_read(tmp_path, kind, heading):
    spec = (SHARED / "specs/simplenote-formats.txt").read_text("utf-8")
    example = re.search(rf"{heading} Example:?\n\n(.*?)\n\n  •", spec, re.DOTALL)[1]
    (first, second), report = load(tmp_path / "example", example)
    assert formats.detect(tmp_path / "example") == f"simplenote-{kind}"
    expected = json.loads(re.search(r"(?m)^\[\{.*", spec)[0])
    assert (first.created, first.text) == (1_292_033_948_000, expected[0]["content"])
    assert second.text.split() == expected[1]["content"].split()
    assert [list(first.tags), list(second.tags)] == [each["tags"] for each in expected]
    assert report == formats.Report()


def test_what_is_written_has_the_layout_of_the_specification(tmp_path):
    def written(kind):
        plain = note("One two three four five", id="k1", tags=("a b", "c"))
        return write(tmp_path, kind, plain)[0].read_bytes().decode()

    created, updated = "Sep 08 2011 02:19:08", "Mar 17 2012 16:00:00"
    fields = {"content": "One two three four five", "tags": ["a b", "c"]}
    fields |= {"createdate": created, "modifydate": updated}
    assert json.loads(written("json")) == [fields | {"key": "k1", "systemtags": []}]
    assert yaml.safe_load(written("yaml")) == [{"k1": fields}]
    assert written("csv") == (
        "Sept 08 2011 02:19:08,March 17 2012 16:00:00,One two three four five,a_b c\r\n"
    )
    assert written("txt") == (
        "Note Created: Sept 08 2011 02:19:08\nNote Updated: March 17 2012 16:00:00\n"
        "Note Tags: a b,c\nNote Contents:\nOne two three four five\n----\n"
    )
    xml, export = (etree.fromstring(written(kind).encode()) for kind in ("xml", "enex"))
    assert xml.xpath("note/key/text() | note/modified/text()") == ["k1", "2012-03-17T16:00:00"]
    assert (export.get("application"), export.get("version")) == ("Simplenote", "Simplenote Export")
    assert export.xpath("note/title/text() | //tag/text()") == [
        "One two three four ...",
        "a_b",
        "c",
    ]


def test_simplenotes_enex_reader_turns_spaces_in_tags_to_underscores(tmp_path):
    text = enex(note_xml(rest="<tag>to do</tag>"))
    (found,), _ = load(tmp_path / "a.enex", text, format="simplenote-enex")
    assert (found.tags, mapping.to_text(found)) == (("to_do",), "Plan\nDig")


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_format_cannot_hold_is_counted_and_attachments_are_saved(tmp_path, kind):
    rich = record(
        body="<b>Dig</b>",
        notebook="Garden",
        tags=("me@example.org",),
        attributes=NoteAttributes(reminderTime=1),
        resources=(attachment(b"1"), attachment(b"2", "../PLAN.pdf")),
    )
    path, report = write(tmp_path, kind, rich)
    (found,) = formats.read(path)
    names = re.findall(r"\[attachment: (.*)\]", found.text)
    assert [(tmp_path / name).read_bytes() for name in names] == [b"1", b"2"]
    assert (report.saved_beside, report.attachment_folder) == (2, (tmp_path / names[0]).parent)
    assert report.lost["notebook"] == report.lost["formatting"] == 1
    assert report.lost["reminders"] == (kind != "enex")
    assert (found.tags, len(report.warnings)) == (("me_at_example.org",), 1)


def test_a_cell_that_would_run_as_a_formula_is_guarded_unless_raw(tmp_path):
    notes = [note(text, tags=("@home",)) for text in ("=1+1", "- [ ] a", " +1", "'=1", "'quoted")]
    path, _ = write(tmp_path, "csv", *notes)
    cells = [row[2:] for row in csv.reader(io.StringIO(path.read_text()))]
    assert cells == [[text, "'@home"] for text in ("'=1+1", "'- [ ] a", "' +1", "''=1", "'quoted")]
    assert essence(formats.read(path)) == essence(notes)
    write(tmp_path, "csv", *notes, raw=True, overwrite=True)
    assert ",=1+1,@home" in path.read_text()
    assert essence(formats.read(path, raw=True)) == essence(notes)


@pytest.mark.parametrize(
    "text",
    [
        f"My notes,,,\n\nCreated,Updated,Note Content,Tags\n,,,\n{ROW}\n",
        f"sep=;\n08.09.2011 02:19:08;17.03.2012 16:00;{QUOTED};garden 2012;;\n",
        f"9/8/2011 2:19:08 AM\t3/17/2012 4:00 PM\t{QUOTED}\tgarden 2012",
        f"tags,text,modified,created\ngarden 2012,{QUOTED},1332000000,2011-09-08T02:19:08Z\n",
        f"Sep 8 2011 02:19:08, Mar 17 2012 16:00:00, {QUOTED}, garden 2012\n",
    ],
)
def test_a_csv_file_as_a_spreadsheet_saves_it_gives_the_same_note(tmp_path, text):
    notes, report = load(tmp_path / "a.csv", text)
    assert (essence(notes), report.skipped) == (EXPECTED, [])


def test_an_ambiguous_date_names_the_line_and_the_remedy(tmp_path):
    path, text = tmp_path / "a.csv", f"{ROW}08/09/2011 02:19:08,,text\n"
    with pytest.raises(FormatError, match=r"a\.csv, line 5: '08/09/2011 02:19:08'.*--date-order"):
        load(path, text)
    assert load(path, text, date_order="dmy")[0][1].created == CREATED


@pytest.mark.parametrize("row", ["1315448348,", "1315448348,,a,b,c", '1315448348,,"cut'])
def test_a_broken_row_is_named_and_the_others_are_read(tmp_path, row):
    notes, report = load(tmp_path / "a.csv", ROW + row)
    assert essence(notes) == EXPECTED
    assert [problem.item for problem in report.skipped] == [f"{tmp_path / 'a.csv'}, line 5"]


def test_a_foreign_header_and_an_extra_column_are_left_out_with_warnings(tmp_path):
    notes, report = load(tmp_path / "a.csv", "Erstellt,Geändert,Inhalt\n" + f"{ROW[:-1]},x\n" * 2)
    assert (essence(notes), len(report.warnings), report.skipped) == (EXPECTED * 2, 2, [])


def test_a_csv_cell_may_be_longer_than_pythons_default_limit(tmp_path):
    path, _ = write(tmp_path, "csv", note("x" * 200_000))
    assert len(next(formats.read(path)).text) == 200_000


@pytest.mark.parametrize(
    "text",
    [
        "- key: k1\n  content: no\n  tags: [no, 1.10]\n",
        "- k1:\n  content: no\n  tags:\n  - no\n  - 1.10\n",
        "k1: {content: &a no, tags: [*a, !!binary MS4xMA==]}\n",
    ],
)
def test_each_layout_of_yaml_reads_and_its_values_stay_text(tmp_path, text):
    (found,), _ = load(tmp_path / "a.yaml", text)
    assert (found.id, found.text, found.tags) == ("k1", "no", ("no", "1.10"))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.yaml", "- !!python/object/apply:os.getcwd []", "line 1: holds a Python object"),
        ("a.yaml", f"- &a {'x' * (yaml_format.MAX_ALIAS_LENGTH + 1)}\n- *a", "over 1000 char"),
        ("a.yaml", "[" * (incoming.MAX_NESTING + 1) + "]" * 33, "nests over 32 deep"),
        ("a.json", "[" * (incoming.MAX_NESTING + 1), "nests over 32 deep"),
        ("a.json", '[{"content": "a"},\n{', "line 2: not valid JSON"),
        ("a.json", '{"other": 1}', "neither a list of notes"),
        ("a.json", '[{"content": "a"},\n{"content": "", "created": "1/2/2024"}]', "line 2: '1/2"),
        ("a.csv", "", "is empty"),
        ("a.csv", "2011-09-08,text,tag", "line 1: the columns are not"),
        ("a.csv", "tag,text,2011-09-08,2011-09-08", "line 1: the columns are not"),
        ("a.csv", "Created,Updated,Tags\n2011-09-08,2011-09-08,a", 'no column is headed "content"'),
        ("a.zip", "PK\3\4cut", "damaged or cut off"),
        ("a.doc", "\0\1", "not in a format that edam knows"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(tmp_path, name, text, cause):
    with pytest.raises(FormatError, match=cause):
        load(tmp_path / name, text)


def test_todays_export_keeps_trash_marks_and_sharing(tmp_path):
    shared = {"collaborators": ("me@example.org",), "public_url": "http://simp.ly/p/x"}
    notes = [
        note("Seeds\nbeans", ("pinned", "markdown"), id="k1", created=CREATED + 5, **shared),
        note("Seeds\nold", id="k2", trashed=True, tags=()),
    ]
    path, report = write(tmp_path, "zip", *notes)
    assert (list(formats.read(path)), report.lost) == (notes, {})
    with zipfile.ZipFile(path) as archive:
        assert archive.namelist() == ["Seeds.txt", "trash/Seeds.txt", "source/notes.json"]
        assert archive.read("Seeds.txt") == b"Seeds\r\nbeans\n\nTags:\n  garden, 2012"
        archive.extractall(tmp_path / "unzipped")
    formats.write(notes, tmp_path / "notes.json", format="simplenote-zip")
    assert json.loads((tmp_path / "notes.json").read_bytes())["trashedNotes"] == [
        {
            "id": "k2",
            "content": "Seeds\r\nold",
            "creationDate": "2011-09-08T02:19:08.000Z",
            "lastModified": "2012-03-17T16:00:00.000Z",
        }
    ]
    for copy in ("unzipped", "notes.json"):
        assert list(formats.read(tmp_path / copy)) == notes
    (loose,) = formats.read(tmp_path / "unzipped/Seeds.txt")
    assert (loose.text, loose.tags) == ("Seeds\nbeans", ("garden", "2012"))


def test_addresses_among_androids_tags_are_collaborators(tmp_path):
    text = '{"activeNotes": [{"content": "a", "tags": ["me@example.org", "b"]}]}'
    (found,), _ = load(tmp_path / "notes.json", text)
    assert (found.tags, found.collaborators) == (("b",), ("me@example.org",))


def test_an_archive_that_unzips_past_the_limit_is_refused_unread(tmp_path):
    path, _ = write(tmp_path, "zip")
    data = bytearray(path.read_bytes())
    size_field = data.index(b"PK\1\2") + 24
    data[size_field : size_field + 4] = (zip_format.MAX_UNZIPPED_BYTES + 1).to_bytes(4, "little")
    with pytest.raises(FormatError, match="unzips to more than the limit"):
        load(path, bytes(data))


@pytest.mark.parametrize("kind", ["csv", "json", "yaml"])
@pytest.mark.parametrize("blank", [b"", b"\xef\xbb\xbf\r\n", "\n".encode("utf-16")])
def test_a_blank_export_is_named_alone_and_among_others(tmp_path, kind, blank):
    path, name = tmp_path / f"a.{kind}", f"simplenote-{kind}"
    path.write_bytes(blank)
    with pytest.raises(FormatError, match="is empty"):
        list(formats.read(path, format=name))
    save(tmp_path / f"b.{kind}", FILES[kind])
    report = formats.Report()
    assert essence(formats.read(tmp_path, format=name, report=report)) == EXPECTED
    assert [f"a.{kind}: is empty" in str(problem) for problem in report.skipped] == [True]


def test_an_archive_with_a_blank_index_is_not_an_empty_account(tmp_path):
    with zipfile.ZipFile(tmp_path / "notes.zip", "w") as archive:
        archive.writestr("source/notes.json", "")
        archive.writestr("Beans.txt", "Beans")
        archive.extractall(tmp_path / "unpacked")
    for name in ("notes.zip", "unpacked"):
        with pytest.raises(FormatError, match=r"notes\.json:? is empty"):
            list(formats.read(tmp_path / name))


def test_a_folder_of_text_files_reads(tmp_path):
    save(tmp_path / "a.txt", "First\nnote")
    save(tmp_path / "b.txt", FILES["txt"])
    assert [each.text for each in formats.read(tmp_path)] == ["First\nnote", TEXT]

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edam import enml
from edam.enml.tree import document as as_written
from edam.enml.tree import parse
from tests.enml.samples import HASH, body_of, corpus_notes, note, valid_notes, words
from tests.shared import needs_shared

KEPT = {
    "style": '<div style="text-align:center">one <span style="font-size:24px">big</span></div>',
    "indent": '<div style="padding-left:40px">one</div>',
    "heading": '<h2 style="--en-nodeId:7">one</h2>',
    "ciphertext": '<div>one <en-crypt cipher="AES" hint="h">YWJj</en-crypt></div>',
    "attachment": f'<div>one<en-media hash="{HASH}" type="image/png" width="90"/></div>',
    "merged cells": '<table width="9"><tr><td colspan="2"><div>one</div></td></tr></table>',
    "task group": '<div style="--en-task-group:true;--en-id:g"><div>one</div></div>',
    "wrapper": '<div style="color:red"><div>one</div><div><br/></div><p>b</p></div>',
    "hidden": '<div style="display:none;--en-chs:x">h</div><div>one</div>',
    "new boxes": (
        '<ul style="--en-todo:true;"><li style="--en-checked:true;"><div>one</div></li></ul>'
    ),
    "old boxes": '<div><en-todo checked="false"/>one</div><div><en-todo checked="true"/>b</div>',
    "code": '<div style="--en-codeblock:true;--en-lineWrapping:false"><div>  one</div></div>',
}


def edit(content, old, new, **options):
    markdown = enml.to_editable(content)
    assert old in markdown
    document = enml.from_editable(markdown.replace(old, new), content, **options)
    enml.validate(document.content)
    return document


@pytest.mark.parametrize("body", KEPT.values(), ids=KEPT)
@pytest.mark.parametrize("word", ["one", "first"])
def test_changing_a_word_changes_nothing_else(body, word):
    content = f'<en-note bgcolor="#eee"><div>first</div>{body}<div>last</div></en-note>'
    document = edit(content, word, "changed")
    assert document.content.endswith(
        content.replace(f">{word}", ">changed").replace(f" {word}<", " changed<")
    )
    assert document.warnings == ()


def test_an_edited_table_keeps_its_widths_and_colours():
    cells = '<tr><td style="color:red">a</td></tr><tr><td>b</td></tr>'
    content = note(f'<table border="1"><colgroup><col width="9"/></colgroup>{cells}</table>')
    document = edit(content, "| b |", "| b |\n| c |")
    for kept in ('border="1"', '<col width="9"/>', '<td style="color:red">a', "<td>c</td>"):
        assert kept in document.content
    assert document.warnings == ()


def test_markup_that_cannot_be_kept_is_named():
    content = note('<ol type="a"><li style="color:red">one</li></ol>')
    assert edit(content, "one", "two").warnings == ("the changed block 'one' lost its color, type",)


def test_a_moved_block_keeps_its_markup():
    styled, plain = '<p align="right">a</p>', "<h1>b</h1><h1>c</h1>"
    document = enml.from_editable("# b\n\n# c\n\na\n", note(styled + plain))
    assert (body_of(document.content), document.warnings) == (plain + styled, ())


def test_blank_lines_can_be_added_and_removed():
    tight, loose = "<div>a</div><div>b</div>", "<div>a</div><div><br/></div><div>b</div>"
    assert body_of(edit(note(tight), "a\n", "a\n\n").content) == loose
    assert body_of(edit(note(loose), "a\n\n", "a\n").content) == tight


def test_only_an_attachment_whose_place_was_deleted_is_removed(tmp_path):
    (tmp_path / "new.txt").write_text("new")
    placed, unplaced = enml.make_resource(b"a", file_name="a.txt"), enml.make_resource(b"b")
    content = enml.attach(note("<div>text</div>"), [placed])
    document = enml.from_editable(
        "text\n![](new.txt)", content, resources=[placed, unplaced], folder=tmp_path
    )
    assert [resource.data.body for resource in document.resources] == [b"b", b"new"]
    assert document.warnings == ("the attachment a.txt was removed",)


def test_lines_stay_apart_when_the_block_between_them_is_deleted():
    assert enml.to_text(edit(note("a<div>b</div>c"), "b\n", "").content) == "a\nc"


@given(valid_notes, st.data())
def test_any_edit_gives_valid_content_with_the_edited_words(content, data):
    lines = enml.to_editable(content).split("\n")
    others = st.sampled_from(["", "new", "- [ ] new", "```", "<div>"])
    markdown = "\n".join(data.draw(st.lists(st.sampled_from(lines) | others, max_size=8)))
    edited = enml.from_editable(markdown, content).content
    enml.validate(edited)
    assert words(enml.search_text(edited).text) == words(
        enml.search_text(enml.from_markdown(markdown).content).text
    )


def check_that_adding_a_heading_changes_nothing_else(content):
    content = enml.repair(content)
    assert enml.from_editable(enml.to_editable(content), content).content == content
    document = enml.from_editable(f"{enml.to_editable(content)}\n###### Added\n", content)
    assert document.content.replace("<h6>Added</h6>", "") == as_written(parse(content))
    assert document.warnings == ()


@given(valid_notes)
def test_untouched_blocks_come_back_as_they_were(content):
    check_that_adding_a_heading_changes_nothing_else(content)


@needs_shared
def test_untouched_blocks_of_the_corpus_come_back_as_they_were():
    for content in corpus_notes():
        check_that_adding_a_heading_changes_nothing_else(content)

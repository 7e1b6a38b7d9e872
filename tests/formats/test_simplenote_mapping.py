from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edam import enml
from edam.formats.simplenote import mapping
from tests.formats.notes import attachment, record

GUID = "0a1b2c3d-0000-4000-8000-00000000000f"
LINK = f"evernote:///view/1/s1/{GUID}/{GUID}/"


def through_enml(text, **options):
    return mapping.to_text(replace(mapping.to_record(text, **options), text=None))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Only a title",
        "Title\n\n  indented <b> & text\n\n",
        "- [ ] first line is a task\n- [x] done\n    - [ ] nested",
        "See [Seeds [old]](simplenote://note/agtA-b.c)\nand [this](simplenote://note/2) too",
        "long " * 100 + "title\nbody",
    ],
)
def test_text_comes_back_from_enml_unchanged(text):
    assert through_enml(text) == text


@given(st.text(), st.sampled_from([(), ("markdown",)]))
def test_any_text_gives_valid_enml_and_is_kept_exactly(text, system_tags):
    note = mapping.to_record(text, system_tags=system_tags)
    enml.validate(note.content)
    assert len(note.title) <= 255
    assert mapping.to_text(note) == text


def test_the_first_line_is_the_title_and_checklists_and_links_become_enml():
    note = mapping.to_record(
        "Seeds\r\n- [X] beans\r\n[Beds](simplenote://note/k1)", link_url={"k1": LINK}.get
    )
    assert note.title == "Seeds"
    assert note.content.endswith(
        '<en-note><div><en-todo checked="true"/>beans</div>'
        f'<div><a href="{LINK}">Beds</a></div></en-note>'
    )


def test_a_markdown_note_is_rendered_and_keeps_its_links():
    text = "# Seeds\n\n**Sow** [beds](simplenote://note/k1)"
    note = mapping.to_record(text, system_tags=["markdown"])
    assert (note.title, enml.to_text(note.content)) == ("Seeds", "Sow beds (simplenote://note/k1)")
    assert through_enml(text, system_tags=["markdown"]) == text.removeprefix("# ")


def test_links_attachments_and_ciphertext_are_spelled_out():
    placed, loose = attachment(b"1", "bed.png"), attachment(b"2", "plan.pdf")
    digest = placed.data.bodyHash.hex()
    body = (
        f'<div><a href="{LINK}">Beds</a> <a href="https://example.org/a">site</a></div>'
        f'<div><en-media hash="{digest}" type="image/png"/></div>'
        '<div><en-crypt cipher="AES">RU5DMA==</en-crypt></div>'
    )
    note = record(body=body, resources=(placed, loose))
    assert mapping.to_text(note, link_id={GUID: "k2"}.get, saved={digest: "files/bed.png"}) == (
        "Plan\n[Beds](simplenote://note/k2) site (https://example.org/a)\n"
        '[attachment: files/bed.png]\n<en-crypt cipher="AES">RU5DMA==</en-crypt>\n'
        "[attachment: plan.pdf]"
    )
    assert f"Beds ({LINK})" in mapping.to_text(note)


def test_tasks_become_checklist_items():
    note = record(tasks=(enml.Task(title="Water", task_status="completed"),))
    assert mapping.to_text(note).endswith("- [x] Water")


def test_tags_lose_spaces_and_commas_and_never_share_the_note():
    warnings = []
    tags = mapping.to_tags(["to do", "To Do", "a,b", "me@example.org", "@home"], warnings.append)
    assert tags == ["to_do", "a_b", "me_at_example.org", "@home"]
    assert len(warnings) == 2
    assert "would share the note" in warnings[1]
    assert mapping.to_tags(["é" * 100]) == ["é" * 42]

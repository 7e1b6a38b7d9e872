"""The SQL agrees with a matcher that looks at each note in turn."""

import random
import re
import unicodedata
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import edam
from edam import enml
from edam.sandbox import Sandbox
from edam.types import NoteAttributes
from tests.support import record

WORDS = ["tea", "team", "Tea_pot", "café", "cafe\u0301", "ÉTÉ", "豆", "腐", "豆腐", "AND", "7"]
TAGS = ["tea", "tea time", "Café", "豆腐", "a-b"]
YEARS = [2001, 2010, 2020]


def split(text):
    return re.findall(r"[豆腐]|[^\W豆腐]+", unicodedata.normalize("NFC", text).lower())


def contains(text, value):
    have, want = split(text or ""), split(value)
    windows = (have[at : at + len(want)] for at in range(len(have) - len(want) + 1))
    last_fits = str.startswith if value.endswith("*") else str.__eq__
    return any(each[:-1] == want[:-1] and last_fits(each[-1], want[-1]) for each in windows)


def is_named(name, value):
    name, value = name.lower(), value.lower()
    return name.startswith(value[:-1]) if value.endswith("*") else name == value


def matches(note, text, label, value):
    if label == "tag:":
        return any(is_named(tag, value) for tag in note.tags)
    if label == "created:":
        return datetime.fromtimestamp(note.created / 1000, UTC).year >= int(value[:4])
    if label == "latitude:":
        return note.attributes.latitude is not None and note.attributes.latitude >= float(value)
    if label == "todo:":
        return f'checked="{value.replace("*", "")}' in note.content
    places = {
        "": [note.title, text, *note.tags],
        "intitle:": [note.title],
        "author:": [note.attributes.author],
    }
    return any(contains(place, value) for place in places[label])


@pytest.fixture(scope="module")
def account(tmp_path_factory):
    chance, notes = random.Random(1), []

    def sentence():
        return "".join(
            chance.choice(WORDS) + chance.choice([" ", ", ", "-"])
            for _ in range(chance.randint(1, 4))
        )

    for _ in range(150):
        text, box = (
            sentence(),
            chance.choice(["", '<en-todo checked="true"/>', '<en-todo checked="false"/>']),
        )
        note = record(
            sentence(),
            content=enml.from_text(text).replace("</en-note>", f"{box}</en-note>"),
            tags=tuple(chance.sample(TAGS, chance.randint(0, 2))),
            notebook=chance.choice("AB"),
            created=int(datetime(chance.choice(YEARS), 6, 1, tzinfo=UTC).timestamp() * 1000),
            attributes=NoteAttributes(
                author=chance.choice([None, sentence()]),
                latitude=chance.choice([None, -5.5, 9.0, 10.0]),
            ),
        )
        notes.append((note, text))
    with Sandbox() as sandbox, edam.Mirror(tmp_path_factory.mktemp("naive") / "m.db") as mirror:
        guids = sandbox.load(note for note, _ in notes)
        mirror.sync(sandbox.client())
        yield mirror, dict(zip(guids, notes, strict=True))


star = st.sampled_from(["", "", "*"])
phrases = st.builds(
    lambda words, end: " ".join(words) + end,
    st.lists(st.sampled_from([*WORDS, "te", "caf"]), min_size=1, max_size=2),
    star,
)
conditions = st.one_of(
    st.tuples(st.sampled_from(["", "", "intitle:", "author:"]), phrases),
    st.tuples(st.just("tag:"), st.builds(str.__add__, st.sampled_from([*TAGS, "TE", "a"]), star)),
    st.tuples(st.just("created:"), st.sampled_from([f"{year}0101" for year in YEARS])),
    st.tuples(st.just("latitude:"), st.sampled_from(["-6", "9", "9.5"])),
    st.tuples(st.just("todo:"), st.sampled_from(["true", "false", "*"])),
)


@settings(max_examples=500)
@given(
    st.sampled_from(["", "A", "b"]),
    st.booleans(),
    st.lists(st.tuples(st.booleans(), conditions), min_size=1, max_size=4),
)
def test_sql_finds_what_a_naive_matcher_does(account, notebook, either, terms):
    mirror, notes = account
    query = f"notebook:{notebook} " * bool(notebook) + "any: " * either
    query += " ".join(f'{"-" * negated}{label}"{value}"' for negated, (label, value) in terms)
    expected = {
        guid
        for guid, (note, text) in notes.items()
        if notebook.upper() in ("", note.notebook)
        and (any if either else all)(
            matches(note, text, *condition) != negated for negated, condition in terms
        )
    }
    assert {note.guid for note in mirror.search(query)} == expected

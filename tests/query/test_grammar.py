"""Appendix C of the specification, example by example, on the service and in the mirror."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

import edam
from edam import enml
from edam.query import Term, build, parse, term
from edam.query.words import fold, words
from edam.sandbox import Sandbox
from edam.store import search
from edam.types import Data, LazyMap, NoteAttributes, ResourceAttributes
from tests.support import recognition, record, titles


def at(text, zone=UTC):
    return int(datetime.fromisoformat(text).replace(tzinfo=zone).timestamp() * 1000)


def attached(mime, index=None, **attributes):
    resource = enml.make_resource(mime.encode(), mime=mime)
    resource.attributes = ResourceAttributes(**attributes)
    resource.recognition = index and Data(body=index)
    return {"resources": (resource,)}


def markup(inner):
    return {"content": f"<en-note>{inner}</en-note>"}


def having(**attributes):
    return {"attributes": NoteAttributes(**attributes)}


def said(text):
    return {"text": text}


def tagged(*tags):
    return {"tags": tags}


NOW = {"created": at(datetime.now(UTC).isoformat()), "updated": at(datetime.now(UTC).isoformat())}
DAY = 86_400_000
UNCHECKED, CHECKED = markup("<en-todo/>"), markup('<en-todo checked="true"/>')
NEW_LIST = '<ul style="--en-todo:true"><li style="--en-checked:{}">x</li></ul>'

# A query, a note that it must find, and one that it must not.
CASES = [
    ('notebook:"Bob\'s first notebook"', {"notebook": "BOB'S first notebook"}, {}),
    (
        'notebook:"Hot Stuff" any: mexican italian',
        said("italian") | {"notebook": "Hot Stuff"},
        said("mexican"),
    ),
    ("potato", said("Sweet Potato Pie"), said("four potatoes")),
    ("Ever*", said("Evernote"), said("forevernote")),
    ('"San Francisco"', said("of San   Francisco"), said("San Andreas near Francisco")),
    ("-potato", said("four potatoes"), said("Potato Pie")),
    ("ham", said("eggs&ham."), said("hamlet")),
    ('"eggs ham"', said("eggs&ham."), said("ham, eggs")),
    (
        '"Spatula! City! For Bargains..."',
        said("Spatula\n City - for bargains"),
        said("Spatula City"),
    ),
    ("tag:cooking", tagged("Cooking"), tagged("cooking tips")),
    ("tag:cook*", tagged("cookies"), tagged("to cook")),
    ('tag:"hot stuff"', tagged("Hot Stuff"), tagged("hot-stuff")),
    ("-tag:cook*", {}, tagged("cookies")),
    ("tag:*", tagged("a"), {}),
    ("-tag:*", {}, tagged("a")),
    ("intitle:chicken", {"title": "Roast chicken"}, said("chicken")),
    ('intitle:"tale of two"', {"title": "A Tale of Two"}, {"title": "Two of tale"}),
    ("-intitle:beef", said("beef"), {"title": "Beef"}),
    ("created:20070704", {"created": at("2007-07-04")}, {"created": at("2007-07-04") - 1}),
    (
        "created:20070704T090000",
        {"created": at("2007-07-04 09:00")},
        {"created": at("2007-07-04 08:59")},
    ),
    (
        "created:20070704T150000Z",
        {"created": at("2007-07-04 15:00")},
        {"created": at("2007-07-04 14:59")},
    ),
    ("-created:20070704", {"created": at("2007-07-04") - 1}, {"created": at("2007-07-04")}),
    ("created:day-1", NOW, {"created": NOW["created"] - 2 * DAY}),
    ("-created:day", {}, {"created": NOW["created"] + DAY}),
    (
        "created:day-30",
        {"created": NOW["created"] - 29 * DAY},
        {"created": NOW["created"] - 31 * DAY},
    ),
    ("created:week", {"created": NOW["created"] + DAY}, {"created": NOW["created"] - 7 * DAY}),
    ("-created:month", {}, {"created": NOW["created"] + DAY}),
    ("created:year-1", NOW, {}),
    ("updated:20200101", {"updated": at("2020-01-01")}, {"created": at("2020-01-01")}),
    ("resource:image/gif", attached("image/gif"), attached("image/png")),
    ("resource:audio/*", attached("audio/wav"), attached("image/png")),
    ("-resource:image/*", attached("audio/wav"), attached("image/png")),
    ("resource:application/vnd.evernote.ink", attached("application/vnd.evernote.ink"), {}),
    ("subjectDate:20200101", having(subjectDate=at("2020-01-02")), having(subjectDate=0)),
    ("latitude:37 -latitude:38", having(latitude=37.0), having(latitude=38.0)),
    ("altitude:99.9", having(altitude=100.0), having(altitude=99.5)),
    ("longitude:*", having(longitude=0.0), {}),
    ('author:"robert parker"', having(author="Robert  Parker"), having(author="Robert")),
    ("author:robert*", having(author="Roberta"), having(author="Bert")),
    ("-author:*", {}, having(author="x")),
    (
        r'author:"the \"head\" chef"',
        having(author='By the "head" chef, once'),
        having(author="the chef"),
    ),
    ("source:app.ms.word", having(source="app.ms.word"), having(source="app.ms.excel")),
    ("source:app.ms.*", having(source="app.ms.excel"), having(source="web.clip")),
    ("source:web.clip", having(source="web.clip"), having(source="mail.clip")),
    ("source:mail.clip", having(source="mail.clip"), having(source="mail.smtp")),
    ("source:mail.smtp", having(source="mail.smtp"), {}),
    ("source:mobile.*", having(source="mobile.wm"), having(source="mobile")),
    ("sourceApplication:scanner", having(sourceApplication="Scanner"), {}),
    (
        "sourceURL:https://a.example/*",
        having(sourceURL="https://a.example/x"),
        having(sourceURL="https://b.example/"),
    ),
    (
        "contentClass:evernote.food.meal",
        having(contentClass="evernote.food.meal"),
        having(contentClass="evernote.food.meal.x"),
    ),
    ("contentClass:evernote.hello.*", having(contentClass="evernote.hello.profile"), {}),
    ("placeName:home", having(placeName="Home"), having(placeName="work")),
    (
        "applicationData:myapp",
        having(applicationData=LazyMap(fullMap={"myapp": ""})),
        having(applicationData=LazyMap(fullMap={"other": "myapp"})),
    ),
    ("applicationData:*", having(applicationData=LazyMap(fullMap={"myapp": ""})), {}),
    (
        "reminderOrder:* -reminderDoneTime:*",
        having(reminderOrder=1),
        having(reminderOrder=1, reminderDoneTime=1),
    ),
    (
        "recoType:handwritten",
        attached("image/png", recognition("a", kind="handwritten")),
        attached("image/png", recognition("a")),
    ),
    ("recoType:*", attached("image/png", recognition("a")), attached("image/png")),
    (
        "fileName:report.pdf",
        attached("a/b", fileName="Report.PDF"),
        attached("a/b", fileName="report.txt"),
    ),
    ("attachment:false", attached("a/b", attachment=False), attached("a/b", attachment=True)),
    (
        "timestamp:20200101 cameraMake:*",
        attached("a/b", timestamp=at("2021-01-01"), cameraMake="x"),
        attached("a/b", timestamp=0, cameraMake="x"),
    ),
    ("todo:true", CHECKED, UNCHECKED),
    ("todo:false", markup(NEW_LIST.format("false")), markup(NEW_LIST.format("true"))),
    ("todo:*", UNCHECKED, markup("<ul><li>x</li></ul>")),
    (
        "-todo:false todo:true",
        markup(NEW_LIST.format("true")),
        markup('<en-todo/><en-todo checked="true"/>'),
    ),
    ("encryption:", markup("<en-crypt>abcd</en-crypt>"), said("encryption")),
    (
        "chicken tag:cooking created:year",
        said("chicken") | tagged("cooking") | {"created": NOW["created"] + DAY},
        said("chicken") | tagged("cooking"),
    ),
    (
        "tag:cooking -tag:mexican beef –carrots",
        said("beef") | tagged("cooking"),
        said("beef carrots") | tagged("cooking"),
    ),
    (
        'notebook:Travel intitle:"San Francisco"',
        {"title": "San Francisco", "notebook": "Travel"},
        {"title": "San Francisco"},
    ),
    ('any: "San Francisco" tag:SFO', tagged("SFO"), said("Francisco")),
    (
        "resource:image/* latitude:37 -latitude:38 longitude:-123 -longitude:-122",
        attached("image/png") | having(latitude=37.4, longitude=-122.1),
        attached("image/png") | having(latitude=37.4, longitude=-121.9),
    ),
    ("-tag:* resource:audio/* updated:week-1", attached("audio/amr") | NOW, attached("audio/amr")),
    # Beyond the appendix.
    ("recipes", tagged("old recipes"), {"notebook": "recipes"}),
    (
        '"bus stop"',
        attached("image/png", recognition("bus bug", "stop step")),
        attached("image/png", recognition("bus stop")),
    ),
    ("bug", attached("image/png", recognition("bus bug")), attached("image/png", b"not xml")),
    ('"title body"', said("title body"), {"title": "title", "text": "body"}),
    ("豆腐", said("だしに豆腐を入れる"), said("腐った豆")),
    ("ラーメン", said("味噌ラーメンabc"), said("メンラー")),
    ("café", said("CAFE\u0301"), said("cafe")),
    ("cafe\u0301", {"title": "Café"}, {}),
    ("हिन्दी", said("हिन्दी भाषा"), said("हन्द")),
    ("“don’t stop” −wait", said("don't stop"), said("don't stop, wait")),
    ("straße", said("STRASSE™"), {}),
    ("oneword", markup("one<b>word</b>"), markup("<div>one</div><div>word</div>")),
    ("e-mail NOT", said("e mail, not"), said("mail e not")),
    ("https://a.example/x", said("see https://a.example/x"), {}),
]


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    with Sandbox() as sandbox, edam.Mirror(tmp_path_factory.mktemp("grammar") / "m.db") as mirror:
        guids = {
            query: sandbox.load(record(**{"title": "-"} | each) for each in notes)
            for query, *notes in CASES
        }
        mirror.sync(client := sandbox.client())
        yield guids, client, mirror


@pytest.mark.parametrize("query", [case[0] for case in CASES])
def test_a_query_finds_one_note_and_not_the_other(both, query):
    guids, client, mirror = both
    found = {note.guid for note in mirror.search(query, time_zone="UTC")}
    assert [guid in found for guid in guids[query]] == [True, False]
    assert {note.guid for note in client.search(query, time_zone="UTC")} == found


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("day", "2007-10-31"),
        ("day-1", "2007-10-30"),
        ("day-14", "2007-10-17"),
        ("week", "2007-10-28"),
        ("week-2", "2007-10-14"),
        ("month", "2007-10-01"),
        ("month-1", "2007-09-01"),
        ("month-10", "2006-12-01"),
        ("year", "2007-01-01"),
        ("year-1", "2006-01-01"),
        ("20071031", "2007-10-31"),
        ("20071031T093000", "2007-10-31 09:30"),
        ("20071031T153000Z", "2007-10-31 08:30"),
    ],
)
def test_dates_are_read_in_the_callers_zone_across_summer_time(text, moment):
    zone = ZoneInfo("America/Los_Angeles")
    (parsed,) = parse(f"created:{text}", now=datetime(2007, 10, 31, 13, 30, 56, tzinfo=zone)).terms
    assert parsed.value == at(moment, zone)


def test_yesterday_alone_and_the_zone_reaches_the_service(edam_sandbox, edam_client):
    assert parse("created:day-1 -created:day", now=datetime(2020, 3, 1, 5, tzinfo=UTC)).terms == (
        Term("created", at("2020-02-29")),
        Term("created", at("2020-03-01"), negated=True),
    )
    edam_sandbox.load([record("late", created=at("2020-01-01 20:00"))])
    for zone, found in [("Asia/Tokyo", ["late"]), ("GMT+05:30", ["late"]), ("GMT-1", [])]:
        assert titles(edam_client.search("created:20200102", time_zone=zone)) == found


@pytest.mark.parametrize(
    ("query", "rest"),
    [
        ('a "open', '"open'),
        ("a tga:x", "tga:x"),
        ("a -created:20071332 b", "20071332 b"),
        ("created:year-9999", "year-9999"),
        ("latitude:north", "north"),
        ("todo:maybe", "maybe"),
        ("a*b", "*b"),
        ("a any: b", "any: b"),
        ("-any: a", "-any: a"),
        ("notebook:a notebook:b", "notebook:b"),
        ("tag: a", "tag: a"),
        ("x" * 1025, "x"),
    ],
)
def test_a_malformed_query_points_at_the_place(query, rest):
    with pytest.raises(edam.QueryError) as caught:
        parse(query)
    assert query[caught.value.position :] == rest


printable = st.text(
    st.sampled_from('"\\*-–“” :ab') | st.characters(exclude_categories=["Cc", "Cs"]), max_size=20
)


@given(printable.filter(str.strip), st.booleans(), st.booleans())
def test_untrusted_text_stays_one_term(text, prefix, negated):
    assert parse(term("tag", text, prefix=prefix, negated=negated)).terms == (
        Term("tag", fold(text), prefix, negated),
    )
    query = parse(build(text, notebook=text))
    assert (query.notebook, query.any) == (fold(text), False)
    phrases = filter(None, (" ".join(words(each)) for each in text.split()))
    assert query.terms == tuple(Term(None, phrase) for phrase in phrases)


def test_values_of_every_kind_can_be_built():
    query = [term("created", date(987, 1, 2)), term("latitude", -1e-7), term("todo", False)]
    assert query == ["created:09870102", "latitude:-0.0000001", "todo:false"]
    assert parse(term("updated", datetime(2020, 1, 1, tzinfo=ZoneInfo("Asia/Tokyo")))).terms[
        0
    ].value == at("2019-12-31 15:00")


@pytest.mark.parametrize(
    "query",
    [
        "tag:cooking",
        "tag:cook*",
        "notebook:Travel",
        "created:year",
        "-created:20000101",
        "updated:week",
        "potato",
    ],
)
def test_selective_terms_scan_no_table(both, query, monkeypatch):
    db = both[2]._store.db
    statements = []
    db.connection.set_trace_callback(statements.append)
    search.ids(db, parse(query), search.Scope(), limit=50)
    db.connection.set_trace_callback(None)
    (select,) = [sql for sql in statements if sql.startswith("SELECT id FROM notes")]
    steps = [row[3] for row in db.rows(f"EXPLAIN QUERY PLAN {select}")]
    assert [step for step in steps if step.startswith("SCAN") and "VIRTUAL" not in step] == []

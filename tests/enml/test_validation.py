import json
from functools import cache
from html.entities import name2codepoint

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from edam import enml
from edam.enml.schema import ATTRIBUTES, PROLOG, url_fault
from edam.enml.validation import is_valid
from edam.errors import EnmlError
from tests.enml.samples import HASH, corpus_notes, nested, note, tag_soup
from tests.shared import SHARED, needs_shared


@pytest.mark.parametrize(
    "body",
    [
        "",
        "&nbsp;&euro;&apos;&#x1F600;<![CDATA[&nope; <x>]]><!-- &nope; -->",
        '<div title="&copy;" xml:lang="en"><td>anything <li>anywhere</li></td></div>',
        f'<en-todo checked="true"></en-todo><en-media hash="{HASH}" type="image/png"/>',
        '<a href="evernote:///view/1/s1/a/a/"/><a href="tel:1"/><a href="#top" tabindex="1"/>',
    ],
)
def test_valid_content_passes(body):
    enml.validate(PROLOG + note(body))


@pytest.mark.parametrize(
    ("markup", "cause"),
    [
        ("<script/>", "<script> is not an ENML element"),
        ("<title/>", "<title> is not an ENML element"),
        ('<div class="a"/>', "class of <div> is not allowed"),
        ('<br lang="en"/>', "lang of <br> is not allowed"),
        ('<en-todo checked="yes"/>', "must be true or false"),
        ("<en-todo> </en-todo>", "<en-todo> must be empty"),
        ('<en-media type="a/b"/>', "needs both a hash and a type"),
        ("<en-crypt><b/></en-crypt>", "<b> cannot be inside <en-crypt>"),
        ("<en-note/>", "<en-note> cannot be inside"),
        ('<a href=" Java&#9;Script:go()"/>', "forbidden scheme javascript"),
        ('<img src="cat.png"/>', "not an absolute URL"),
        ('<a href=""/>', "not an absolute URL"),
        ("&check;", "&check; is not an ENML entity"),
        ('<b title="&check;"/>', "&check; is not an ENML entity"),
        ("<b>", "<b> is not closed"),
        ("a & b", "not well-formed"),
        ("\x0c", "U+000C"),
        ("\ud800", "U+D800"),
    ],
)
def test_a_fault_is_named_with_its_line(markup, cause):
    with pytest.raises(EnmlError) as error:
        enml.validate(PROLOG + note(f"\n{markup}"))
    assert cause in str(error.value)
    assert error.value.line == 4


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no element found"),
        ("<div/>", "the root must be <en-note>"),
        (" " + PROLOG + note(""), "declaration not at start"),
        ("<!DOCTYPE html><en-note/>", "must be en-note"),
        ('<!DOCTYPE en-note [<!ENTITY lt "x">]><en-note/>', "cannot declare entities"),
    ],
)
def test_a_faulty_frame_is_refused(content, cause):
    with pytest.raises(EnmlError, match=cause):
        enml.validate(content)


@pytest.mark.parametrize(
    "markup", ['<a href="tel:1"/>', '<a accesskey="k"/>', '<en-media hash="1" type="a/b"/>']
)
def test_strict_mode_adds_the_documented_rules(markup):
    enml.validate(note(markup))
    with pytest.raises(EnmlError):
        enml.validate(note(markup), strict=True)


@given(tag_soup)
def test_repair_makes_anything_valid_and_then_leaves_it_alone(soup):
    for broken in (soup, note(soup)):
        repaired = enml.repair(broken)
        enml.validate(repaired)
        assert enml.repair(repaired) == repaired


def test_repair_keeps_text_attachments_and_checkboxes():
    broken = '<en-note id="n">a & b<en-todo checked="true">c<o:p>d<en-media hash="1" type="a/b">'
    whole = note('a &amp; b<en-todo checked="true"/>cd<en-media hash="1" type="a/b"/>')
    assert enml.repair(broken) == PROLOG + whole


class LocalDtd(etree.Resolver):
    def resolve(self, url, public_id, context):
        return self.resolve_filename(str(SHARED / "corpus/dtd" / url.split("/")[-1]), context)


@cache
def dtd_parser():
    parser = etree.XMLParser(dtd_validation=True, resolve_entities=True, no_network=True)
    parser.resolvers.add(LocalDtd())
    return parser


def official_verdict(content):
    """The DTD's, and then the service's rule for URLs, which a DTD cannot state."""
    try:
        root = etree.fromstring(content.encode(), dtd_parser())
    except etree.XMLSyntaxError:
        return False
    return not any(map(url_fault, root.xpath("//@href | //@src")))


@needs_shared
def test_the_table_is_the_official_one():
    official = json.loads((SHARED / "enml/enml2-attributes.json").read_text())
    assert {tag: sorted(names) for tag, names in ATTRIBUTES.items()} == official
    entities = PROLOG + note("".join(f"&{name};" for name in name2codepoint))
    assert official_verdict(entities)
    assert is_valid(entities)


@needs_shared
def test_the_official_dtd_agrees_on_the_corpus():
    contents = [content for content in corpus_notes() if "enml2.dtd" in content[:200]]
    verdicts = [official_verdict(content) for content in contents]
    assert [is_valid(content) for content in contents] == verdicts
    assert verdicts.count(True) > 100
    assert False in verdicts


attributes = st.builds(
    ' {}="{}"'.format,
    st.sampled_from(["style", "checked", "xml:space", "xmlns", "id"])
    | st.sampled_from(sorted(set().union(*ATTRIBUTES.values()))),
    st.sampled_from(["true", " false ", "preserve", "https://a.example", "&eacute;"]),
)
tags = st.builds(
    str.__add__,
    st.sampled_from([*ATTRIBUTES, "en-todo", "en-crypt", 'en-media hash="1" type="2"', "xmp"]),
    st.just("") | attributes,
)
leaves = st.sampled_from(["", " ", "a", "&hellip;", "&nope;", "<!--c-->", "<?p?>", "<![CDATA[]]>"])


@needs_shared
@given(nested(tags, leaves, max_leaves=3))
def test_the_official_dtd_agrees_on_generated_documents(body):
    content = PROLOG + note(body)
    assert is_valid(content) == official_verdict(content)

import pytest
from hypothesis import given
from lxml import etree

from edam import enml
from tests.enml.samples import HASH, missing_words, note, tag_soup, valid_notes


def inside(body, **options):
    return enml.to_html(note(body), **options).partition(">")[2].removesuffix("</div>")


@pytest.mark.parametrize(
    ("body", "html"),
    [
        ("<script>x</script>&lt;b&gt;", "&lt;b&gt;"),
        ('<div onclick="x" id="a" class="b" title="&quot;">a</div>', '<div title="&quot;">a</div>'),
        ('<a href=" java&#10;script:x">a</a>', "<a>a</a>"),
        ('<a href="data:text/html,x">a</a>', "<a>a</a>"),
        ('<a href="some-app:go">a</a>', '<a title="some-app:go">a</a>'),
        ('<img src="/logout" alt="a" onerror="x"/>', '<span class="en-missing">[a]</span>'),
        ('<b style="position:fixed;top:0;color:red">a</b>', '<b style="color:red">a</b>'),
        ('<b style="background:url(//a.example);width:expression(x)">a</b>', "<b>a</b>"),
        ('<b style="background:u\\72l(x);font-family:\'a;color:red">a</b>', "<b>a</b>"),
        ("<div/>a", "<div></div>a"),
        ("</div></div>a", "a"),
        ("<li><div><li>a</li></div></li>", "<div><div><div>a</div></div></div>"),
        ("<table><table/></table>", "<table><tr><td><table></table></td></tr></table>"),
        ('<en-todo checked="true"/>', '<input type="checkbox" disabled="" checked=""/>'),
    ],
)
def test_only_harmless_markup_comes_out(body, html):
    assert inside(body) == html


def test_the_note_cannot_undo_its_containment():
    html = enml.to_html('<en-note style="display:inline !important;margin:-99px" text="red"/>')
    assert html == '<div style="color:red;contain:content;overflow:auto" class="en-note"></div>'


def test_images_are_shown_and_other_attachments_linked():
    body = f'<en-media hash="{HASH}" type="image/png" width="9"/><en-media hash="1" type="a/b"/>'
    image, link = etree.fromstring(enml.to_html(note(body), media_url="files/{}".format))
    assert (image.tag, image.get("src"), image.get("width")) == ("img", f"files/{HASH}", "9")
    assert (link.tag, link.get("href"), link.text) == ("a", "files/1", "a/b")


@given(tag_soup.map(note) | valid_notes)
def test_any_note_gives_one_well_formed_element_without_script(content):
    html = enml.to_html(content)
    for element in etree.fromstring(html).iter():
        assert element.tag not in ("script", "svg", "style", "base", "body")
        assert not any(name.startswith("on") for name in element.attrib)
        assert "script" not in element.get("href", "")
    assert missing_words(content, enml.search_text(html).text) == []

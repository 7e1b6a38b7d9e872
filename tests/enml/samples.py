"""Notes for the ENML tests: generated ones, and those of the public corpus."""

import re
from functools import cache

from hypothesis import strategies as st
from lxml import etree, html
from markdown_it import MarkdownIt

from edam import enml
from edam.enml.schema import ATTRIBUTES, BLOCKS
from tests.shared import corpus_files

HASH = "0123456789abcdef0123456789abcdef"


def note(body):
    return f"<en-note>{body}</en-note>"


def body_of(content):
    return re.search(r"<en-note[^>]*>(.*)</en-note>", content, re.DOTALL)[1]


@cache
def corpus_notes():
    parser = etree.XMLParser(recover=True, huge_tree=True, resolve_entities=False)
    trees = (etree.fromstring(path.read_bytes(), parser) for path in corpus_files())
    return [(content.text or "").strip() for tree in trees for content in tree.iter("content")]


def rendered(markdown):
    """What a reader sees, by a renderer that has none of edam's settings."""
    page = MarkdownIt("commonmark", {"maxNesting": 200}).enable(["table", "strikethrough"])
    root = html.fragment_fromstring(page.render(markdown), create_parent="div")
    for element in root.iter(*BLOCKS, "br", "img", "input", "en-crypt"):
        element.text, element.tail = f" {element.text or ''}", f" {element.tail or ''}"
    return root.text_content()


def words(text):
    return re.findall(r"\w+", text)


def missing_words(content, text):
    """The note's visible words, from the first that `text` does not have in order."""
    wanted, found = words(enml.search_text(content).text), iter(words(text))
    return next((wanted[i : i + 5] for i, word in enumerate(wanted) if word not in found), [])


def joined(*tokens, max_size=12):
    return st.lists(st.sampled_from(tokens), max_size=max_size).map("".join)


tricky_text = joined(
    *"ab1 *_`~[]()!#-+.=|:$%\\\"'\xa0é中",
    *("&lt;", "&gt;", "&amp;", "amp;", "**", "==", "~~", "```", "[ ] ", "1. ", "---", "a@b.c"),
    max_size=6,
)


def nested(tags, leaves, max_leaves=12):
    def wrap(children):
        element = st.builds(lambda tag, inner: f"<{tag}>{inner}</{tag.split()[0]}>", tags, children)
        return st.lists(element | children, min_size=1, max_size=3).map("".join)

    return st.recursive(leaves, wrap, max_leaves=max_leaves)


INLINE = ["b", "i", "s", "u", "code", 'a href="https://a.example/x_(y)"', 'span style="color:red"']
OBJECTS = ["<br/>", "<hr/>", "<en-todo/>", f'<en-media hash="{HASH}" type="image/png"/>']
CONTAINERS = sorted(tag for tag in ATTRIBUTES if not tag.startswith("en-"))
COMMON = ["div", "div", "ul", "ol", "li", "table", "tr", "td", "h2", "blockquote", *INLINE]

inline_markup = nested(st.sampled_from(INLINE), tricky_text)
valid_notes = nested(
    st.sampled_from(COMMON) | st.sampled_from(CONTAINERS), tricky_text | st.sampled_from(OBJECTS)
).map(note)

tag_soup = st.text(max_size=20) | joined(
    *(f"<{slash}{tag}>" for slash in ("", "/") for tag in ("div", "p", "b", "li", "td", "table")),
    *("<en-note>", "</en-note>", "<en-todo checked>", "<en-media>", "<en-media hash=x>", "<pre>"),
    *("<en-crypt>", "<script>", "</script>", "<svg onload=x>", "<o:p x:y=1>", "<body onload=x>"),
    *("<a href='javascript:x'>", "<a href=''>", "<a href=a/b>", "<a href=#x id=x>", "<img src=x>"),
    *("<img src='data:image/png;base64,AA'>", "<base href='http://['>", "<input type=checkbox>"),
    *("<![CDATA[", "]]>", "<!--", "-->", "<?", "&nbsp;", "&nope;", "&#1;", "&#xD800;", "&", "<"),
    *(
        "\x00",
        "\x0b",
        "\ud800",
        "\uffff",
        "\n",
        "\n\n",
        "word ",
        "- ",
        "> ",
        "[x](y)",
        "| a |",
        "==",
    ),
)

"""Read `style` attributes, where Evernote's editors keep most of their features."""

import re
from collections.abc import Mapping
from functools import lru_cache
from xml.etree.ElementTree import Element

from edam.enml.schema import UNSEEN

Style = Mapping[str, str]

# A value may hold semicolons, inside quotes or brackets.
_DECLARATION = re.compile(r"""(?:[^;"'(]+|"(?:\\.|[^"\\])*+"?|'[^']*'?|\([^)]*\)?)++""")
_CODE_BLOCKS = {"--en-codeblock": "", "--en-mermaidblock": "mermaid", "--en-formulablock": "math"}
_LONGEST_CACHED = 1000

HIGHLIGHTS = {
    "yellow": "#ffef9e",
    "red": "#fec1d0",
    "green": "#b7f7d1",
    "blue": "#adecf4",
    "purple": "#cbcaff",
    "orange": "#ffd1b0",
}


def style_of(element: Element) -> Style:
    """The declarations, by lower-case name. Legacy clients' `-en-` reads as `--en-`."""
    text = element.get("style", "")
    return _cached(text) if len(text) <= _LONGEST_CACHED else _parse(text)


def _parse(text: str) -> Style:
    style = {}
    for declaration in _DECLARATION.findall(text):
        name, colon, value = declaration.partition(":")
        name = name.strip().lower()
        if colon:
            style[f"-{name}" if name.startswith("-en-") else name] = value.strip()
    return style


_cached = lru_cache(maxsize=512)(_parse)


def is_hidden(element: Element) -> bool:
    """Whether a reader never sees this element."""
    if element.tag in UNSEEN:
        return True
    if "style" not in element.attrib or element.tag == "en-note":
        return False
    style = style_of(element)
    # The body of a folded toggle is hidden only until it is clicked.
    return style.get("display", "").lower().startswith("none") and not any(
        name.startswith("--en-toggle") for name in style
    )


def highlight_of(element: Element) -> str | None:
    """The name of a highlight's colour, in any client's spelling."""
    style = style_of(element)
    colour = style.get("--en-highlight", "").lower()
    if colour in HIGHLIGHTS:
        return colour
    marked = colour or element.tag == "mark" or style.get("-evernote-highlight") == "true"
    return "yellow" if marked else None


def is_task_group(element: Element) -> bool:
    return style_of(element).get("--en-task-group") == "true"


def is_code_block(element: Element) -> bool:
    if element.tag == "pre":
        return True
    style = style_of(element)
    return bool(style) and any(style.get(name) == "true" for name in _CODE_BLOCKS)


def code_language(element: Element) -> str:
    style = style_of(element)
    implied = "".join(language for name, language in _CODE_BLOCKS.items() if name in style)
    language = style.get("--en-syntaxlanguage") or style.get("--en-codeblocklanguage") or implied
    return re.sub(r"[^\w+#.-]", "", language)


def is_checked(element: Element, parent: Element) -> bool | None:
    """The state of an `en-todo` or of a checklist's item. None for anything else."""
    if element.tag == "en-todo":
        return element.get("checked", "").strip().lower() == "true"
    if element.tag != "li":
        return None
    state = style_of(element).get("--en-checked")
    return state == "true" if state or style_of(parent).get("--en-todo") == "true" else None

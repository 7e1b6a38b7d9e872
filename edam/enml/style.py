"""Read `style` attributes, where Evernote's editors keep most of their features."""

import re
from collections.abc import Mapping
from functools import lru_cache
from xml.etree.ElementTree import Element

from edam.enml.schema import names

Style = Mapping[str, str]

# A value may hold semicolons, inside quotes or brackets.
_DECLARATION = re.compile(r"""(?:[^;"'(]+|"(?:\\.|[^"\\])*+"?|'[^']*'?|\([^)]*\)?)++""")
_UNSEEN = names("head script style template title noframes")
_LONGEST_CACHED = 1000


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
    if element.tag in _UNSEEN:
        return True
    if "style" not in element.attrib or element.tag == "en-note":
        return False
    style = style_of(element)
    # The body of a folded toggle is hidden only until it is clicked.
    return style.get("display", "").lower().startswith("none") and not any(
        name.startswith("--en-toggle") for name in style
    )


def is_task_group(element: Element) -> bool:
    return style_of(element).get("--en-task-group") == "true"


def is_code_block(element: Element) -> bool:
    return element.tag == "pre" or style_of(element).get("--en-codeblock") == "true"


def is_checked(element: Element, parent: Element) -> bool | None:
    """The state of an `en-todo` or of a checklist's item. None for anything else."""
    if element.tag == "en-todo":
        return element.get("checked", "").strip().lower() == "true"
    if element.tag != "li":
        return None
    state = style_of(element).get("--en-checked")
    return state == "true" if state or style_of(parent).get("--en-todo") == "true" else None

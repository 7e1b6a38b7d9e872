"""What a search sees of a note's content."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from edam.enml.schema import BLOCKS, UNSEEN, VOID
from edam.enml.style import is_checked, is_hidden, is_task_group
from edam.enml.tree import parse

_SEPARATORS = BLOCKS | (VOID - {"area"}) | {"input"}


@dataclass(frozen=True)
class SearchText:
    """A note's visible text, and whether it has ticked boxes, empty boxes or encrypted parts."""

    text: str
    checked: bool
    unchecked: bool
    encrypted: bool


def search_text(enml: str) -> SearchText:
    """Read any content, valid or not. A block boundary separates words; an inline tag does not."""
    parts: list[str] = []
    seen: set[bool | str | None] = set()
    _collect(parse(enml), parts, seen)
    return SearchText("".join(parts).strip(), True in seen, False in seen, "en-crypt" in seen)


def _collect(parent: Element, parts: list[str], seen: set[bool | str | None]) -> None:
    if parent.text:
        parts.append(parent.text)
    for element in parent:
        tag = element.tag
        if tag == "en-crypt":
            seen.add(tag)
            parts.append("\n")
        elif (element.keys() or tag in UNSEEN) and is_hidden(element):
            pass
        elif tag not in _SEPARATORS:
            _collect(element, parts, seen)
        else:
            if tag in ("li", "en-todo"):
                seen.add(is_checked(element, parent))
            if parts and parts[-1] != "\n":
                parts.append("\n")
            if not (element.keys() and is_task_group(element)):
                _collect(element, parts, seen)
            if parts and parts[-1] != "\n":
                parts.append("\n")
        if element.tail:
            parts.append(element.tail)

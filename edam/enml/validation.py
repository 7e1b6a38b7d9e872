"""Check a document as the service would, without the network."""

import re
from typing import NoReturn
from xml.parsers import expat

from edam.enml.schema import ATTRIBUTES, CHOICES, EMPTY, NOT_XML, url_fault
from edam.enml.tree import ENTITIES, ENTITY
from edam.errors import EnmlError


def validate(enml: str, *, strict: bool = False) -> None:
    """Raise EnmlError, with the line and the cause, unless this is valid ENML.

    `strict` adds the rules that the API overview states and the service is not known to enforce:
    only http, https and file URLs, no `accesskey` or `tabindex`, and an MD5 in every `hash`.
    """
    if bad := NOT_XML.search(enml):
        raise EnmlError(f"XML forbids the character U+{ord(bad[0]):04X}", line=_line(bad))
    try:
        _Validator(strict).check(ENTITY.sub(_resolve, enml) if "&" in enml else enml)
    except expat.ExpatError as error:
        cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
        raise EnmlError(cause, line=error.lineno) from None


def is_valid(enml: str) -> bool:
    try:
        validate(enml)
    except EnmlError:
        return False
    return True


def _line(match: re.Match[str]) -> int:
    return match.string.count("\n", 0, match.start()) + 1


def _resolve(match: re.Match[str]) -> str:
    if match[1] and match[1] not in ENTITIES:
        cause = f"&{match[1][:40]}; is not an ENML entity; write & as &amp;"
        raise EnmlError(cause, line=_line(match))
    return ENTITIES.get(match[1], match[0])


class _Validator:
    def __init__(self, strict: bool) -> None:
        self._strict = strict
        self._open: list[str] = []
        self._parser = expat.ParserCreate()

    def check(self, enml: str) -> None:
        parser = self._parser
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        try:
            parser.Parse(enml, True)
        except expat.ExpatError as error:
            unclosed = (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS)
            if self._open and expat.ErrorString(error.code) in unclosed:
                self._fail(f"not well-formed XML: <{self._open[-1]}> is not closed")
            raise
        finally:
            del self._parser  # The handlers refer back to it, which would keep the note in memory.

    def _fail(self, cause: str) -> NoReturn:
        raise EnmlError(cause, line=self._parser.CurrentLineNumber) from None

    def _doctype(self, name: str, system: str | None, public: str | None, subset: bool) -> None:
        if name != "en-note":
            self._fail(f"the document type must be en-note, not {name}")
        if subset:
            self._fail("a note cannot declare entities or elements of its own")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._open:
            if tag != "en-note":
                self._fail(f"the root must be <en-note>, not <{tag}>")
        elif tag not in ATTRIBUTES:
            self._fail(f"<{tag}> is not an ENML element")
        elif tag == "en-note" or self._open[-1] in EMPTY or self._open[-1] == "en-crypt":
            self._fail(f"<{tag}> cannot be inside <{self._open[-1]}>")
        for name, value in attributes.items():
            if fault := self._attribute_fault(tag, name, value):
                self._fail(f"the attribute {name} of <{tag}> {fault}")
        if tag == "en-media" and not {"hash", "type"} <= attributes.keys():
            self._fail("<en-media> needs both a hash and a type")
        self._open.append(tag)
        if tag in EMPTY:
            self._parser.DefaultHandler = self._refuse_content

    def _end(self, tag: str) -> None:
        if self._open.pop() in EMPTY:
            self._parser.DefaultHandler = None

    def _refuse_content(self, content: str) -> None:
        self._fail(f"<{self._open[-1]}> must be empty")

    def _attribute_fault(self, tag: str, name: str, value: str) -> str | None:
        if name not in ATTRIBUTES[tag] or (self._strict and name in ("accesskey", "tabindex")):
            return "is not allowed"
        if (
            name in CHOICES
            and (value if name == "xmlns" else value.strip(" ")) not in CHOICES[name]
        ):
            return f"must be {' or '.join(CHOICES[name])}"
        if name in ("href", "src") and (fault := url_fault(value, strict=self._strict)):
            return f"{fault}: {value[:60]!r}"
        if self._strict and name == "hash" and not re.fullmatch("[0-9a-fA-F]{32}", value):
            return "must be an MD5 in hexadecimal"
        return None

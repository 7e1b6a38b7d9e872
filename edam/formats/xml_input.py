"""Reads the notes of an XML file one at a time, and mends those that are not well-formed.

No parser ever sees the DOCTYPE, so nothing external is loaded and no entity nests.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html.entities import html5

from lxml import etree

from edam.errors import FormatError
from edam.formats import xml_output
from edam.formats.decoding import declared_encoding, wide_encoding
from edam.formats.protocol import Source
from edam.formats.xml_split import split

MAX_ENTITY_LENGTH = 100
"""In characters, of an entity that a file declares. It may not refer to another."""
MAX_XML_DEPTH = 256

Element = etree._Element

_TOO_DEEP = etree.XPath(f"boolean({'/'.join('*' * MAX_XML_DEPTH)})")
_ENTITY = re.compile(rb"""<!ENTITY\s+(%\s*)?([^\s>]+)\s+(?:"([^"]*)"|'([^']*)')?""")
_BASE64_START = re.compile(rb"<((?:alternate-)?data)(?:\s[^<>]{0,200})?(?<!/)>")
_REFERENCE = re.compile(r"(?:&#(?:x[0-9A-Fa-f]{1,6}|[0-9]{1,7});)+|&(?:([A-Za-z_][\w.-]*);)?")
_ONE_LINE_TEXT = re.compile(r"(?<=<title>).*?(?=</title>)|(?<=<tag>).*?(?=</tag>)")


@dataclass(frozen=True)
class Item:
    element: Element
    line: int
    payloads: list[memoryview]
    """Base64 that went around the parser. An element's `payload` attribute is an index here."""
    head: bytes
    """All of the file before the first item."""


def items(source: Source, root: str, name: str) -> Iterator[Item]:
    """Each `<name>` of the file. Those that are cut off or beyond repair are skipped by name."""
    pieces = split(source, name)
    head = bytes(next(pieces)[1])
    parser = _Parser(source, head)
    has_root = re.search(rb"<(?:\w+:)?%b(?:\s[^<>]*?)?(/?)>" % root.encode(), head)
    closing = re.compile(rb"</(?:\w+:)?%b\s*>" % name.encode())
    root_end = re.compile(rb"</(?:\w+:)?%b\s*>" % root.encode())
    line, seen = 1, False
    ended = bool(has_root and (has_root[1] or root_end.search(head)))
    unclosed: tuple[int, bytearray] | None = None
    for line, piece in pieces:
        seen = True
        if unclosed:
            yield from parser.parse(*unclosed)
        end = _last(closing, piece, name) or re.match(rb"<[^<>]*/>", piece)
        tail = root_end.search(piece, end.end() if end else 0)
        ended, unclosed = bool(tail), None
        if cut := end.end() if end else tail.start() if tail else 0:
            if end and (stray := re.search(rb"<(?:title|content)[\s>]", _uncommented(piece[cut:]))):
                source.skip(f"{stray[0].decode()} lies outside any <{name}>", line=line)
            del piece[cut:]
            yield from parser.parse(line, piece)
        else:
            # Either its end tag is missing, or the file stops here: the next piece will tell.
            unclosed = line, piece
    if unclosed:
        source.skip(f"the file is cut off within {_label(unclosed[1])}", line=line)
    elif not seen and not has_root:
        raise source.error(f"holds no <{root}>; if it is in another format, name that with --from")
    elif has_root and not ended:
        source.skip(f"the file is cut off: </{root}> never comes, so notes may be missing")


def inner_text(element: Element) -> str:
    """An element's text. Markup that should have been escaped is given as it was written."""
    if not len(element):
        return element.text or ""
    if element.find("*") is None:
        return "".join([element.text or "", *(child.tail or "" for child in element)])
    parts = (etree.tostring(child, encoding="unicode") for child in element)
    return (element.text or "") + "".join(parts)


def _last(closing: re.Pattern[bytes], piece: bytearray, name: str) -> re.Match[bytes] | None:
    """The item's end tag: nearly always the last thing in the piece."""
    near_end = closing.search(piece, max(0, len(piece) - len(name) - 32))
    return near_end or closing.search(piece, max(0, piece.rfind(b"</content>")))


def _uncommented(data: bytearray) -> bytes:
    return b"".join(part.partition(b"<!--")[0] for part in data.split(b"-->"))


def _label(piece: bytearray) -> str:
    title = re.search(rb"<title>([^<]{1,80})", piece)
    return f'the note "{title[1].decode(errors="replace").strip()}"' if title else "a note"


class _Parser:
    def __init__(self, source: Source, head: bytes) -> None:
        with source.path.open("rb") as file:
            start = file.read(512)
        if wide_encoding(start) or start.startswith(b"\xef\xbb\xbf"):
            source = replace(source, encoding="utf-8")
        self._source, self._head = source, head
        self._entities = self._declared_entities()
        # Prefixes that the root declares must stay bound in each piece.
        bindings = re.findall(rb"""\s(xmlns:\w+)\s*=\s*("[^"<]*"|'[^'<]*')""", head)
        self._bindings = b"".join(b" %b=%b" % pair for pair in dict(bindings).items())
        self._strict, self._lenient = (
            etree.XMLParser(
                recover=lenient, huge_tree=True, resolve_entities=False, remove_pis=True
            )
            for lenient in (False, True)
        )

    def parse(self, line: int, piece: bytearray) -> Iterator[Item]:
        markup, payloads = _lift_base64(piece)
        if self._bindings:
            markup = re.sub(rb"\A<[\w:]+", lambda tag: self._bind(tag[0], markup), markup)
        if self._source.encoding not in (None, "utf-8") or not _is_utf8(markup):
            declared = declared_encoding(self._head)
            markup = self._source.decode(markup, declared=declared, line=line).encode()
        try:
            element = etree.fromstring(markup, self._strict)
        except etree.XMLSyntaxError as error:
            recovered = self._recover(markup.decode())
            cause = re.sub(r",? line \d+(, column \d+)?", "", error.msg or "").strip()
            where = line + (error.lineno or 1) - 1
            if recovered is None or not len(recovered):
                self._source.skip(f"{_label(piece)} is beyond repair: {cause}", line=where)
                return
            element = recovered
            self._source.warn(f"{_label(piece)} was damaged, and mended: {cause}", line=where)
        if _TOO_DEEP(element):
            self._source.skip(f"{_label(piece)} nests over {MAX_XML_DEPTH} deep", line=line)
        else:
            yield Item(element, line, payloads, self._head)

    def _bind(self, tag: bytes, markup: bytes) -> bytes:
        return tag if b"xmlns:" in markup[: markup.find(b">")] else tag + self._bindings

    def _declared_entities(self) -> dict[str, str]:
        entities = {}
        for found in _ENTITY.finditer(self._head):
            name = found[2].decode(errors="replace")
            value = found[3] if found[3] is not None else found[4]
            if found[1] or value is None:
                raise self._refusal(found, "is external or a parameter, and those are never read")
            if re.search(rb"&(?!#|(?:amp|lt|gt|quot|apos);)", value):
                raise self._refusal(found, "refers to another, and those are never expanded")
            if len(value) > MAX_ENTITY_LENGTH:
                raise self._refusal(found, f"is longer than {MAX_ENTITY_LENGTH} characters")
            entities[name] = value.decode(errors="replace").replace("<", "&lt;")
        return entities

    def _refusal(self, entity: re.Match[bytes], cause: str) -> FormatError:
        name = entity[2][:40].decode(errors="replace")
        line = self._head.count(b"\n", 0, entity.start()) + 1
        return self._source.error(f"the entity {name} {cause}; remove it", line=line)

    def _recover(self, text: str) -> Element | None:
        text = xml_output.without_forbidden(text)
        start, end = re.search(r"<content(?:\s[^<>]*)?>", text), text.rfind("</content>")
        if start and end >= start.end():
            before, body, after = text[: start.end()], text[start.end() : end], text[end:]
            text = self._mend(before) + self._mend_content(body) + self._mend(after)
        else:
            text = self._mend(text)
        try:
            return etree.fromstring(text.encode(), self._lenient)
        except etree.XMLSyntaxError:
            return None

    def _mend_content(self, body: str) -> str:
        bare = body.strip()
        if bare.startswith("<![CDATA["):
            # Whatever lies between the outer marks is the note, other marks included.
            bare = bare[9:].removesuffix("]]>").replace("]]]]><![CDATA[>", "]]>")
        elif not bare.startswith(("<?xml", "<!DOCTYPE", "<en-note")):
            return _REFERENCE.sub(self._resolve, body).replace("<", "&lt;").replace(">", "&gt;")
        return xml_output.cdata(bare)

    def _mend(self, markup: str) -> str:
        parts = []
        for part in markup.split("]]>"):
            plain, opener, literal = part.partition("<![CDATA[")
            plain = _REFERENCE.sub(self._resolve, plain)
            plain = _ONE_LINE_TEXT.sub(lambda text: text[0].replace("<", "&lt;"), plain)
            plain = re.sub(r"<(?![A-Za-z_/!?])", "&lt;", plain)
            parts += [plain, opener, literal, "]]>" if opener else "]]&gt;"]
        return "".join(parts[:-1])

    def _resolve(self, reference: re.Match[str]) -> str:
        name = reference[1]
        if name in self._entities:
            return self._entities[name]
        if reference[0].startswith("&#"):
            return xml_output.escape(_characters(reference[0]))
        return xml_output.escape(html5.get(f"{name};", reference[0]))


def _characters(references: str) -> str:
    """Numeric references, among which Java and .NET write an emoji as its two surrogates."""
    numbers = references[2:-1].split(";&#")
    codes = (int(number[1:], 16) if number[0] == "x" else int(number) for number in numbers)
    text = "".join(chr(code) for code in codes if code <= 0x10FFFF)
    joined = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return xml_output.without_forbidden(joined)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _lift_base64(piece: bytearray) -> tuple[bytes, list[memoryview]]:
    """Take attachments out of the markup, which saves three copies of each."""
    view, markup = memoryview(piece), bytearray()
    payloads: list[memoryview] = []
    at = 0
    search_from = max(0, piece.find(b"<resource>"))
    while search_from and (start := _BASE64_START.search(piece, search_from)):
        search_from, end = start.end(), piece.find(b"<", start.end())
        if piece.startswith(b"</" + start[1], end) and piece.find(b"&", search_from, end) < 0:
            markup += view[at : start.end(1)]
            if markup.rfind(b"<![CDATA[") > markup.rfind(b"]]>"):
                at = start.end(1)  # It is a note's own text.
                continue
            markup += b' payload="%d"%b' % (len(payloads), bytes(view[start.end(1) : start.end()]))
            payloads.append(view[start.end() : end])
            at = search_from = end
    return bytes(markup + view[at:]), payloads

"""Recognition indexes: what the service read in an image, a recording or ink."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element
from xml.parsers import expat

from edam.enml.tree import parse_xml
from edam.errors import EnmlError


@dataclass(frozen=True)
class Candidate:
    """One reading of a region: a word, a barcode, or the kind of an object or shape."""

    text: str
    weight: int
    """Confidence, from 0 to 100."""


@dataclass(frozen=True, kw_only=True)
class Region:
    """A box in pixels or a stretch in milliseconds, and its readings, best first."""

    x: int | None = None
    y: int | None = None
    width: int | None = None
    height: int | None = None
    offset: int | None = None
    duration: int | None = None
    strokes: tuple[int, ...] = ()
    words: tuple[Candidate, ...] = ()
    objects: tuple[Candidate, ...] = ()
    shapes: tuple[Candidate, ...] = ()
    barcodes: tuple[Candidate, ...] = ()


@dataclass(frozen=True, kw_only=True)
class RecoIndex:
    """Everything that was recognized in one attachment."""

    doc_type: str | None = None
    """`printed`, `speech`, `handwritten`, `picture` or `unknown`."""
    object_id: str | None = None
    object_type: str | None = None
    reco_type: str | None = None
    engine_version: str | None = None
    language: str | None = None
    width: int | None = None
    height: int | None = None
    regions: tuple[Region, ...] = ()


def parse_recognition(xml: bytes | str) -> RecoIndex:
    """Read a resource's recognition data. Raises EnmlError if it is something else."""
    try:
        root = parse_xml(xml if isinstance(xml, str) else _decode(xml))
    except (expat.ExpatError, UnicodeError) as error:
        raise EnmlError(f"the recognition index is not well-formed XML: {error}") from None
    if root.tag != "recoIndex":
        raise EnmlError(f"a recognition index starts with <recoIndex>, not <{root.tag}>")
    return RecoIndex(
        doc_type=root.get("docType"),
        object_id=root.get("objID"),
        object_type=root.get("objType"),
        reco_type=root.get("recoType"),
        engine_version=root.get("engineVersion"),
        language=root.get("lang"),
        width=_number(root, "objWidth"),
        height=_number(root, "objHeight"),
        regions=tuple(map(_region, root.findall("item"))),
    )


def _decode(xml: bytes) -> str:
    return xml.decode("utf-16" if xml.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8")


def _region(item: Element) -> Region:
    strokes = item.get("strokeList", "").replace(",", " ").split()
    return Region(
        x=_number(item, "x"),
        y=_number(item, "y"),
        width=_number(item, "w"),
        height=_number(item, "h"),
        offset=_number(item, "offset"),
        duration=_number(item, "duration"),
        strokes=tuple(_integer(stroke, "strokeList") for stroke in strokes),
        words=_candidates(item, "t"),
        objects=_candidates(item, "object"),
        shapes=_candidates(item, "shape"),
        barcodes=_candidates(item, "barcode"),
    )


def _candidates(item: Element, tag: str) -> tuple[Candidate, ...]:
    found = [
        Candidate(child.get("type") or (child.text or "").strip(), _number(child, "w") or 0)
        for child in item.findall(tag)
    ]
    return tuple(sorted(found, key=lambda candidate: -candidate.weight))


def _number(element: Element, name: str) -> int | None:
    value = element.get(name)
    return _integer(value, name) if value else None


def _integer(value: str, name: str) -> int:
    try:
        return round(float(value))
    except (ValueError, OverflowError):
        cause = f"the recognition index has {value[:40]!r} as {name}, which is not a number"
        raise EnmlError(cause) from None

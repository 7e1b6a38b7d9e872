"""Attachments: make one from a file, and place it in a note."""

import hashlib
import mimetypes
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element

from edam.enml.tree import document, parse, serialize, xml_text
from edam.errors import InputError, LimitError
from edam.types import Data, Resource, ResourceAttributes
from edam_thrift.limits.constants import EDAM_RESOURCE_SIZE_MAX_PREMIUM

UNKNOWN_TYPE = "application/octet-stream"

_SIGNATURES = {
    rb"\x89PNG\r\n": "image/png",
    rb"\xff\xd8\xff": "image/jpeg",
    rb"GIF8[79]a": "image/gif",
    rb"RIFF....WEBP": "image/webp",
    rb"RIFF....WAVE": "audio/wav",
    rb"%PDF-": "application/pdf",
    rb"#!AMR": "audio/amr",
    rb"ID3[\x02-\x04]": "audio/mpeg",
}
_OFFICE = "application/vnd.openxmlformats-officedocument"
# Evernote's spellings, and types that not every Python knows.
_TYPES = {
    ".wav": "audio/wav",
    ".amr": "audio/amr",
    ".m4a": "audio/mp4",
    ".ogg": "audio/ogg",
    ".webp": "image/webp",
    ".md": "text/markdown",
    ".docx": f"{_OFFICE}.wordprocessingml.document",
    ".xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    ".pptx": f"{_OFFICE}.presentationml.presentation",
}


def make_resource(
    source: bytes | str | os.PathLike[str],
    *,
    mime: str | None = None,
    file_name: str | None = None,
) -> Resource:
    """An attachment from bytes or from a file's path, with its MD5, size and MIME type."""
    if isinstance(source, bytes):
        body = source
    else:
        if Path(source).stat().st_size > EDAM_RESOURCE_SIZE_MAX_PREMIUM:
            limit = f"{EDAM_RESOURCE_SIZE_MAX_PREMIUM:,} bytes"
            raise LimitError(f"{os.fspath(source)} is over an attachment's limit of {limit}")
        body = Path(source).read_bytes()
        file_name = file_name or Path(source).name
    file_name = " ".join(xml_text(file_name or "").split())
    return Resource(
        data=Data(bodyHash=_md5(body), size=len(body), body=body),
        mime=mime or _guess_type(body, file_name),
        attributes=ResourceAttributes(fileName=file_name or None),
    )


def attach(enml: str, resources: Iterable[Resource]) -> str:
    """Append an `en-media` for each resource that the content does not place yet."""
    unplaced = {hash_of(resource): resource for resource in resources}
    if not unplaced:
        return enml
    root = parse(enml)
    for media in root.iter("en-media"):
        unplaced.pop(placed_hash(media), None)
    if not unplaced:
        return enml
    lines = "".join(f"<div>{serialize(media_element(new))}</div>" for new in unplaced.values())
    before, end, after = enml.rpartition("</en-note>")
    if not end or after.strip():
        before, end, after = document(root).rpartition("</en-note>")
    return before + lines + end + after


def hash_of(resource: Resource) -> str:
    """The hexadecimal MD5 by which content refers to the resource."""
    data = resource.data
    if data is None or (not data.bodyHash and data.body is None):
        raise InputError("an attachment has neither a body nor a hash; use make_resource()")
    return (data.bodyHash or _md5(data.body)).hex()


def placed_hash(media: Element) -> str:
    return media.get("hash", "").strip().lower()


def name_of(resource: Resource | None) -> str:
    return (resource and resource.attributes and resource.attributes.fileName) or ""


def media_element(resource: Resource) -> Element:
    mime = xml_text(resource.mime or UNKNOWN_TYPE)
    return Element("en-media", hash=hash_of(resource), type=mime)


def _md5(body: bytes) -> bytes:
    return hashlib.md5(body, usedforsecurity=False).digest()


def _guess_type(body: bytes, file_name: str) -> str:
    for signature, mime in _SIGNATURES.items():
        if re.match(signature, body, re.DOTALL):
            return mime
    extension = Path(file_name).suffix.lower()
    return _TYPES.get(extension) or _registry().types_map[True].get(extension, UNKNOWN_TYPE)


@cache
def _registry() -> mimetypes.MimeTypes:
    # Python's own table, so that the answer does not depend on the machine.
    return mimetypes.MimeTypes()

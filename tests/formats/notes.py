"""Small notes and files for the tests of formats."""

import base64
import hashlib

from edam import formats
from edam.types import Data, Resource, ResourceAttributes

CREATED = 1_315_448_348_000  # 2011-09-08 02:19:08 UTC
UPDATED = 1_332_000_000_000  # 2012-03-17 16:00:00 UTC


def data(body):
    return Data(hashlib.md5(body).digest(), len(body), body)


def attachment(body=b"%PDF-1.4", name="plan.pdf", mime="application/pdf"):
    return Resource(data=data(body), mime=mime, attributes=ResourceAttributes(fileName=name))


def record(title="Plan", body="<div>Dig the beds</div>", **fields):
    fields = {"created": CREATED, "updated": UPDATED} | fields
    return formats.NoteRecord(title=title, content=f"<en-note>{body}</en-note>", **fields)


def note_xml(title="Plan", body="Dig", rest=""):
    content = f"<content><![CDATA[<en-note>{body}</en-note>]]></content>"
    return f"<note><title>{title}</title>{content}{rest}</note>\n"


def resource_xml(body=b"seed", rest="", text=None):
    text = base64.encodebytes(body).decode() if text is None else text
    return f"<resource><data>{text}</data><mime>image/png</mime>{rest}</resource>"


def enex(*notes, head=""):
    start = f'<?xml version="1.0" encoding="UTF-8"?>\n{head}<en-export>\n'
    return f"{start}{''.join(notes)}</en-export>\n"


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def load(path, content, **options):
    """The notes of a file with this content, and the report."""
    report = formats.Report()
    return list(formats.read(save(path, content), report=report, **options)), report

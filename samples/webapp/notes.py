"""Listing, searching and showing notes."""

from datetime import datetime, timedelta
from io import BytesIO
from uuid import UUID

from flask import Blueprint, Response, abort, render_template, request, send_file, url_for
from login import client
from markupsafe import Markup

import edam
from edam import enml, query

PAGE = 50
IMAGES = {f"image/{kind}" for kind in ("avif", "bmp", "gif", "jpeg", "png", "svg+xml", "webp")}

pages = Blueprint("notes", __name__)


@pages.get("/")
def search() -> str:
    words, notebook = request.args.get("q", ""), request.args.get("notebook")
    limit = max(request.args.get("limit", PAGE, type=int), 1)
    # The words are meant as a query. The notebook's name is not, so it is quoted.
    found = list(client().search(f"{query.build(notebook=notebook)} {words}", limit=limit + 1))
    notebooks = sorted(client().note_store.listNotebooks(), key=lambda each: each.name.casefold())
    return render_template(
        "search.html",
        notes=found[:limit],
        next_limit=limit + PAGE if len(found) > limit else None,
        notebooks={each.guid: each.name for each in notebooks},
        notebook=notebook,
        words=words,
    )


@pages.get("/notes/<uuid:guid>")
def show(guid: UUID) -> str:
    note = client().get_note(str(guid))
    html = enml.to_html(
        note.content,
        resources=note.resources or (),
        media_url=lambda digest: url_for(".attachment", guid=guid, digest=digest),
        link_url=local_link,
    )
    return render_template(
        "note.html",
        note=note,
        body=Markup(html),  # to_html lets through only what it knows to be harmless.
        tags=client().note_store.getNoteTagNames(note.guid),
        link=client().link_to(note),
    )


@pages.get("/notes/<uuid:guid>/files/<string(length=32):digest>")
def attachment(guid: UUID, digest: str) -> Response:
    try:
        md5 = bytes.fromhex(digest)
    except ValueError:
        abort(404)
    resource = client().note_store.getResourceByHash(str(guid), md5, withData=True)
    name = (resource.attributes and resource.attributes.fileName) or digest
    # A file may be HTML or SVG with script. As a download it still shows in an <img>, where no
    # script runs, and the policy holds if a browser opens it all the same.
    response = send_file(
        BytesIO(resource.data.body),
        mimetype=resource.mime if resource.mime in IMAGES else "application/octet-stream",
        as_attachment=True,
        download_name="".join(filter(str.isprintable, name)),
    )
    response.headers["Content-Security-Policy"] = "default-src 'none'; sandbox"
    response.headers["Cache-Control"] = "no-store"
    return response


def local_link(href: str, text: str) -> str | None:
    """A link to another of the user's notes stays in this app."""
    try:
        link = edam.NoteLink.parse(href)
    except edam.LinkError:
        return None
    own = link.user_id == client().user_id and not (link.is_local or link.linked_notebook_guid)
    return url_for(".show", guid=link.note_guid) if own else None


@pages.app_template_filter()
def day(milliseconds: int | None) -> str:
    try:
        return f"{datetime(1970, 1, 1) + timedelta(milliseconds=milliseconds or 0):%d %b %Y}"
    except OverflowError:
        return ""


pages.add_app_template_global(query.term)

import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from edam.cli._input import edited, read_text
from edam.cli._output import json_option, print_json, print_table, say, warn, when
from edam.cli._settings import mirror_options, open_client, open_mirror
from edam.sync.json_form import to_json
from edam.types import Note

if TYPE_CHECKING:
    from edam import Account, Mirror

_FORMS = ("text", "markdown", "html", "enml")
_SUFFIXES = {
    ".md": "markdown",
    ".markdown": "markdown",
    ".html": "html",
    ".htm": "html",
    ".enml": "enml",
}

note_argument = click.argument("note", metavar="LINK|GUID")


@click.group("note")
def command() -> None:
    """Show, write, trash and restore single notes.

    They work on the service. With --offline or --db they work on the mirror, and the next sync
    sends the change. Any note link will do in place of a GUID.

    \b
    Example:
      echo 'milk' | edam note new Shopping --tag home
    """


def _on_service_or_mirror(function: Callable[..., None]) -> Callable[..., None]:
    """Passes `notes`: the two have the same methods for single notes."""

    @click.option("--offline", is_flag=True, help="Work on the mirror, and not on the service.")
    @mirror_options
    @wraps(function)
    def run(
        offline: bool, db: Path | None, service: str | None, account: str | None, **given: Any
    ) -> None:
        source = click.get_current_context().get_parameter_source("db")
        if offline or source is ParameterSource.COMMANDLINE or given.get("version"):
            with open_mirror(db, service, account) as mirror:
                function(mirror, **given)
        else:
            with open_client(service, account) as client:
                function(client.account_of(given["note"]) if "note" in given else client, **given)

    return run


def _writing_options(function: Callable[..., None]) -> Callable[..., None]:
    file = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
    for option in (
        json_option,
        click.option(
            "--attach",
            "attachments",
            type=file,
            multiple=True,
            help="A file to attach. Repeatable.",
        ),
        click.option("--tag", "tags", multiple=True, metavar="NAME", help="Repeatable."),
        click.option("--notebook", metavar="NAME", help="It is made if it is new."),
        click.option("--encoding", metavar="NAME", help="The file's, where that is ambiguous."),
        click.option(
            "--format",
            "form",
            type=click.Choice(_FORMS),
            help="By default the file's suffix decides, or else text.",
        ),
        click.option("--file", type=file, help="Where the content is; - is standard input."),
    ):
        function = option(function)
    return function


@command.command()
@note_argument
@click.option("--format", "form", type=click.Choice(_FORMS), default="markdown", show_default=True)
@click.option("--version", type=int, metavar="N", help="An earlier one, from `edam note history`.")
@json_option
@_on_service_or_mirror
def show(notes: Any, note: str, form: str, version: int | None, as_json: bool) -> None:
    """Print a note.

    \b
    Example:
      edam note show 0b7e1c52-4f0a-4a8e-9d53-6c1f2e3a4b5c --format text
    """
    from edam import enml

    found = notes.get_note(note, version=version) if version else notes.get_note(note)
    content, resources = found.content, found.resources or ()
    if as_json:
        print_json(to_json(found))
    elif form == "markdown":
        say(f"# {found.title}\n\n{enml.to_markdown(content, resources=resources)}".rstrip())
    elif form == "text":
        say(f"{found.title}\n\n{enml.to_text(content)}".rstrip())
    else:
        say(enml.to_html(content, resources=resources) if form == "html" else content)


@command.command()
@click.argument("title")
@_writing_options
@_on_service_or_mirror
def new(
    notes: "Account | Mirror",
    title: str,
    as_json: bool,
    file: Path | None,
    form: str | None,
    encoding: str | None,
    **fields: Any,
) -> None:
    """Make a note from a file, from standard input, or as Markdown in $EDITOR.

    \b
    Example:
      edam note new 'Trip plan' --file plan.md --attach tickets.pdf --notebook Travel
    """
    if file or not sys.stdin.isatty():
        _print(notes.create_note(title, **fields, **_content(file, form, encoding)), as_json)
        return
    with edited("") as markdown:
        if markdown is None and not fields["attachments"]:
            warn("Nothing was written, so no note was made.")
        else:
            _print(notes.create_note(title, markdown=markdown, **fields), as_json)


@command.command()
@note_argument
@click.option("--title", metavar="TEXT")
@click.option("--no-tags", is_flag=True, help="Remove every tag.")
@_writing_options
@_on_service_or_mirror
def edit(
    notes: "Account | Mirror",
    note: str,
    as_json: bool,
    file: Path | None,
    form: str | None,
    encoding: str | None,
    no_tags: bool,
    **fields: Any,
) -> None:
    """Change a note. With no option, its content opens in $EDITOR as Markdown.

    --tag replaces the tags, and --attach adds to the attachments.

    \b
    Example:
      edam note edit 0b7e1c52-4f0a-4a8e-9d53-6c1f2e3a4b5c --tag done --notebook Archive
    """
    from edam import enml
    from edam.client.compose import require_editable

    found = notes.get_note(note)
    if file or form or no_tags or any(fields.values()):
        fields["tags"] = fields["tags"] or (() if no_tags else None)
        content = _content(file, form, encoding) if file or form else {}
        _print(notes.update_note(found, **fields, **content), as_json)
        return
    require_editable(found)
    with edited(enml.to_editable(found.content)) as markdown:
        if markdown is None:
            warn("Nothing was changed.")
            return
        document = enml.from_editable(markdown, found.content, resources=found.resources or ())
        for warning in document.warnings:
            warn(f"Warning: {warning}")
        _print(
            notes.update_note(found, enml=document.content, attachments=document.resources), as_json
        )


@command.command()
@note_argument
@_on_service_or_mirror
def trash(notes: "Account | Mirror", note: str) -> None:
    """Move a note to the trash.

    \b
    Example:
      edam note trash 0b7e1c52-4f0a-4a8e-9d53-6c1f2e3a4b5c
    """
    notes.trash_note(note)
    warn("Moved to the trash.")


@command.command()
@click.argument("note", metavar="[LINK|GUID]", required=False)
@json_option
@mirror_options
def history(
    note: str | None, as_json: bool, db: Path | None, service: str | None, account: str | None
) -> None:
    """List the mirror's earlier versions of a note. With no note, list the expunged ones.

    \b
    Example:
      edam note history 0b7e1c52-4f0a-4a8e-9d53-6c1f2e3a4b5c
    """
    with open_mirror(db, service, account) as mirror:
        versions = mirror.history(note)
        if note and not versions:
            warn(f"{mirror.get_note(note).title!r} has no earlier version.")
    if as_json:
        print_json([vars(each) | {"note": to_json(each.note)} for each in versions])
    elif versions:
        rows = ((v.id, when(v.saved_at), v.reason, v.note.guid, v.note.title) for v in versions)
        print_table(("Version", "Until", "Then", "GUID", "Title"), rows)


@command.command()
@note_argument
@click.option(
    "--version", type=int, metavar="N", help="From `edam note history`; by default the newest."
)
@json_option
@mirror_options
def restore(
    note: str,
    version: int | None,
    as_json: bool,
    db: Path | None,
    service: str | None,
    account: str | None,
) -> None:
    """Bring back an earlier version, or a trashed or expunged note, in the mirror.

    \b
    Example:
      edam note restore 0b7e1c52-4f0a-4a8e-9d53-6c1f2e3a4b5c --version 12 && edam sync
    """
    with open_mirror(db, service, account) as mirror:
        _print(mirror.restore(note, version), as_json)
    warn("Restored in the mirror. `edam sync` sends it to the service.")


def _content(file: Path | None, form: str | None, encoding: str | None) -> dict[str, Any]:
    named = file if file and str(file) != "-" else None
    form = form or _SUFFIXES.get(named.suffix.lower() if named else "", "text")
    source = read_text(named, encoding).rstrip()
    return {form: source, "folder": named.parent if named else None}


def _print(note: Note, as_json: bool) -> None:
    if as_json:
        print_json(to_json(note))
    else:
        say(note.guid)

from collections.abc import Sequence
from pathlib import Path

import click

from edam.cli._output import json_option, print_json, print_table, when
from edam.cli._settings import mirror_options, open_client, open_mirror
from edam.query import parse
from edam.sync.json_form import to_json
from edam.types import Note, NoteMetadata


# No short options, so that a term such as -potato is a term.
@click.command(
    "search", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]}
)
@click.argument("words", metavar="QUERY", nargs=-1, required=True)
@click.option("--remote", is_flag=True, help="Ask the service, and not the mirror.")
@click.option("--trash", is_flag=True, help="Search the trash.")
@click.option("--limit", type=click.IntRange(1), metavar="N", help="Show only the newest N.")
@json_option
@mirror_options
def command(
    words: tuple[str, ...],
    remote: bool,
    trash: bool,
    limit: int | None,
    as_json: bool,
    db: Path | None,
    service: str | None,
    account: str | None,
) -> None:
    """Find notes with Evernote's search grammar, last updated first.

    \b
    Example:
      edam search 'tag:cooking -todo:false created:year'
    """
    for word in words:
        if word.startswith("--"):
            raise click.NoSuchOption(word)
    query = " ".join(words)
    notes: Sequence[Note | NoteMetadata]
    if remote:
        parse(query)  # The service would refuse a malformed query without saying where.
        with open_client(service, account) as client:
            notes = list(client.search(query, limit=limit, trash=trash))
    else:
        with open_mirror(db, service, account) as mirror:
            notes = mirror.search(query, limit=limit, trash=trash)
    if as_json:
        print_json(to_json(notes))
    else:
        print_table(
            ("GUID", "Updated", "Title"), ((n.guid, when(n.updated), n.title) for n in notes)
        )

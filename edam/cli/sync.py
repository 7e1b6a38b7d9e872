from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

import edam
from edam.cli._output import (
    count,
    finish,
    json_option,
    print_json,
    print_table,
    progress_bar,
    say,
    warn,
)
from edam.cli._settings import mirror_options, mirror_path, no_wait_option, open_client

if TYPE_CHECKING:
    from edam.sync import Progress, SyncReport


@click.command("sync")
@click.option(
    "--workers",
    type=click.IntRange(1, 32),
    default=5,
    show_default=True,
    help="Downloads at a time.",
)
@click.option("--full", is_flag=True, help="List everything again. Bodies already held are reused.")
@click.option(
    "--notebook",
    "notebooks",
    multiple=True,
    metavar="NAME",
    help="Download only this notebook. Repeatable.",
)
@click.option("--no-linked", is_flag=True, help="Leave out linked and business notebooks.")
@click.option("--dry-run", is_flag=True, help="List what would be done, and change nothing.")
@no_wait_option
@json_option
@mirror_options
def command(
    workers: int,
    full: bool,
    notebooks: tuple[str, ...],
    no_linked: bool,
    dry_run: bool,
    no_wait: bool,
    as_json: bool,
    db: Path | None,
    service: str | None,
    account: str | None,
) -> None:
    """Bring the mirror up to date, and send what was changed in it.

    It can be stopped at any time, and goes on from there the next time.

    \b
    Example:
      edam sync --db backup.db
    """
    with (
        open_client(service, account) as client,
        edam.Mirror(db or mirror_path(client.service, client.user_id)) as mirror,
        progress_bar() as show,
    ):
        report = mirror.sync(
            client,
            workers=workers,
            full=full,
            wait=not no_wait,
            notebooks=notebooks,
            linked=not no_linked,
            dry_run=dry_run,
            progress=lambda now: show(_label(now), now.done, now.total),
        )
    if as_json:
        print_json({"db": str(mirror.path), **asdict(report)})
    elif report.planned:
        rows = ((each.verb, each.title, each.guid, each.error) for each in report.planned)
        print_table(("Action", "Title", "GUID", "Last refused because"), rows)
    else:
        say(f"{summary(report)}: {mirror.path}")
    for conflict in () if dry_run else report.conflicts:
        warn(f"Conflict: {conflict.title!r} was changed on both sides. Both versions are kept.")
    finish(report.skipped)


def summary(report: "SyncReport") -> str:
    done = [
        f"{count(amount, 'note')} {verb}"
        for verb in ("downloaded", "updated", "expunged", "uploaded")
        if (amount := getattr(report, verb))
    ]
    return ", ".join(done) or "No changes"


def _label(now: "Progress") -> str:
    minutes, seconds = divmod(round(now.wait), 60)
    return f"Rate limit: going on in {minutes}:{seconds:02}" if now.wait else now.source

from datetime import timedelta
from pathlib import Path

import click

from edam.cli._output import count, json_option, print_json, say
from edam.cli._settings import mirror_options, open_mirror


@click.command("prune")
@click.option(
    "--older-than",
    "days",
    type=click.IntRange(0, 36500),
    required=True,
    metavar="DAYS",
    help="Keep what was replaced or expunged since then. 0 keeps none.",
)
@json_option
@mirror_options
def command(
    days: int, as_json: bool, db: Path | None, service: str | None, account: str | None
) -> None:
    """Delete old versions from the mirror's history, for good.

    \b
    Example:
      edam prune --older-than 365
    """
    with open_mirror(db, service, account) as mirror:
        before = mirror.path.stat().st_size
        versions = mirror.prune(timedelta(days=days))
    freed = max(before - mirror.path.stat().st_size, 0)
    if as_json:
        print_json({"versions": versions, "bytes_freed": freed})
    else:
        say(f"Deleted {count(versions, 'version')} and freed {freed / 10**6:.1f} MB.")

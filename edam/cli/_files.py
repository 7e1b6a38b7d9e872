"""The options and the summary that convert, export and import share."""

import codecs
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import click

from edam.cli._output import count, finish, print_json, progress_bar, say, warn
from edam.formats import NoteRecord, Report, registry
from edam.formats.protocol import Source

F = TypeVar("F", bound=Callable[..., Any])

source_path = click.Path(exists=True, path_type=Path)
writable_format = click.Choice(registry.WRITABLE, case_sensitive=False)
raw_option = click.option(
    "--raw", is_flag=True, help="Do not guard CSV cells against formulas, or undo the guard."
)


def _known_encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        return name and codecs.lookup(name).name
    except LookupError:
        raise click.BadParameter(f"{name!r} is unknown; try cp1252, cp1251 or gb18030.") from None


def reading_options(command: F) -> F:
    """Adds `source_format`, `encoding` and `date_order`."""
    for option in (
        click.option(
            "--date-order",
            type=click.Choice(["dmy", "mdy"]),
            help="Whether 01/02/2024 has the day or the month first.",
        ),
        click.option(
            "--encoding",
            metavar="NAME",
            callback=_known_encoding,
            help="The code page of a file that is not Unicode, such as cp1251.",
        ),
        click.option(
            "--from",
            "source_format",
            type=click.Choice(list(registry.FORMATS), case_sensitive=False),
            metavar="FORMAT",
            help=f"Detected from the content by default. One of {', '.join(registry.FORMATS)}.",
        ),
    ):
        command = option(command)
    return command


def _passphrases(ctx: click.Context, param: click.Parameter, file: BinaryIO | None) -> list[str]:
    if file is None:
        return []
    if file.isatty():
        ask = "Passphrase (empty to go on)"
        return list(iter(lambda: click.prompt(ask, "", True, show_default=False, err=True), ""))
    text = Source(Path(getattr(file, "name", "-"))).decode(file.read())
    return list(filter(None, text.split("\n")))


def writing_options(command: F) -> F:
    """Adds `overwrite` and `passphrases`."""
    for option in (
        click.option(
            "--passphrase-file",
            "passphrases",
            type=click.File("rb"),
            callback=_passphrases,
            help="Passphrases to try on encrypted text, one a line. With - they are asked for.",
        ),
        click.option("--overwrite", is_flag=True, help="Replace files of the same name."),
    ):
        command = option(command)
    return command


def with_progress(records: Iterable[NoteRecord], label: str) -> Iterator[NoteRecord]:
    with progress_bar() as show:
        for done, record in enumerate(records, 1):
            show(label, done, None)
            yield record


def print_warnings(report: Report) -> None:
    for warning in report.warnings:
        warn(f"Warning: {warning}")


def summarize(report: Report, verb: str, where: object, as_json: bool) -> None:
    """Print what was done and what was not, and exit with 3 if anything was skipped."""
    print_warnings(report)
    if as_json:
        folder = report.attachment_folder and str(report.attachment_folder)
        print_json(
            {
                **vars(report),
                "skipped": list(map(asdict, report.skipped)),
                "warnings": list(map(asdict, report.warnings)),
                "attachment_folder": folder,
            }
        )
    else:
        say("\n".join(_summary(report, verb, where)))
    finish(report.skipped)


def _summary(report: Report, verb: str, where: object) -> Iterator[str]:
    attached = f" with {count(report.attachments, 'attachment')}" if report.attachments else ""
    yield f"{verb} {count(report.notes, 'note')}{attached} to {where}."
    if report.already_there:
        yield f"The account already had {count(report.already_there, 'note')}."
    if report.saved_beside:
        saved = count(report.saved_beside, "attachment")
        yield f"The format holds no files, so {saved} went to {report.attachment_folder}."
    if report.lost:
        kinds = (f"{name} ({count(notes, 'note')})" for name, notes in report.lost.most_common())
        yield f"Not kept: {', '.join(kinds)}."

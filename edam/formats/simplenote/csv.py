"""Simplenote's CSV: created, updated, content, and tags separated by spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial

from edam.errors import FormatError
from edam.formats import dates
from edam.formats.protocol import Source, Target
from edam.formats.record import NoteRecord
from edam.formats.simplenote import incoming
from edam.formats.simplenote.outgoing import plain_notes

_COLUMNS: list[str | None] = ["created", "updated", "content", "tags"]
# With any apostrophes already there, so that guarding can be undone exactly.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@＝＋－＠])")
_SAMPLE_CHARACTERS = 100_000

Row = tuple[int, list[str] | csv.Error]


def read(source: Source) -> Iterator[NoteRecord]:
    # Excel's hint at the delimiter becomes an empty row, which keeps the line numbers right.
    text = re.sub(r'\A"?sep=."?[,;\t]*(?=\n)', "", source.text())
    rows = _rows(text, max(",;\t|", key=partial(_score, text[:_SAMPLE_CHARACTERS])))
    return incoming.records(source, list(_notes(source, rows)))


def _rows(text: str, delimiter: str) -> list[Row]:
    padded = re.search(rf'(?m)^[^\n{delimiter}]*\d"? ?[{delimiter}] +"?\w', text[:200]) is not None
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=padded, strict=True
    )
    rows: list[Row] = []
    # The limit belongs to the whole process, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    while True:
        line = reader.line_num + 1
        try:
            cells = next(reader)
        except StopIteration:
            return rows
        except csv.Error as error:
            rows.append((line, error))
        else:
            rows += [(line, cells)] if "".join(cells).strip() else []


def _score(sample: str, delimiter: str) -> tuple[int, int]:
    """Of the first rows cut this way, how many hold a date, and how many have enough cells."""
    rows = [cells for _, cells in _rows(sample, delimiter)[:20] if isinstance(cells, list)]
    wide = [cells for cells in rows if len(cells) >= 3]
    return sum(any(map(_is_date, cells)) for cells in wide), len(wide)


def _is_date(cell: str) -> bool:
    try:
        dates.parse(cell)
    except FormatError as error:
        return isinstance(error, dates.AmbiguousDateError)
    return True


def _notes(source: Source, rows: list[Row]) -> Iterator[tuple[int, object]]:
    columns, header, started = _COLUMNS, None, False
    for line, cells in rows:
        if isinstance(cells, csv.Error):
            source.skip(f"a quotation mark is out of place, or the file is cut: {cells}", line=line)
        elif cells == header:
            continue
        elif not started and (named := _header(source, cells, line)):
            columns, header = named, cells
        elif not started and not header and not any(map(_is_date, cells)) and cells[0].strip():
            source.warn(f"{cells[0][:40]!r} has no date, and was taken for a heading", line=line)
        elif "content" not in columns[: len(cells)]:
            source.skip("this row ends before the note's text", line=line)
        elif "".join(cells[len(columns) :]).strip():
            source.skip("this row has too many cells; put its text in quotation marks", line=line)
        else:
            started = True
            cells = cells if source.raw else list(map(_unguarded, cells))
            yield line, dict(zip(columns, cells, strict=False))


def _header(source: Source, cells: list[str], line: int) -> list[str | None] | None:
    names = [incoming.field_named(cell) for cell in cells]
    if "content" not in names or len(set(names) - {None}) < 2 or any(map(_is_date, cells)):
        return None
    if unknown := [cell for cell, name in zip(cells, names, strict=True) if cell and not name]:
        source.warn(f"these columns were left out: {', '.join(unknown)}", line=line)
    return names


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write(records: Iterable[NoteRecord], target: Target) -> None:
    with target.path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        for note in plain_notes(records, target):
            cells = [note.text, " ".join(re.sub(r"[,\s]", "_", tag) for tag in note.tags)]
            if not target.raw:
                cells = [f"'{cell}" if _FORMULA.match(cell) else cell for cell in cells]
            writer.writerow([*note.dates(partial(dates.spelled, ap_style=True)), *cells])

"""Offline search in a large mirror, beside bare FTS5 queries on the same index."""

import sqlite3
import statistics
import timeit
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import edam
from benchmarks.data import WORDS
from benchmarks.measure import heading, require_same, row

_BARE = "SELECT rowid, title FROM words WHERE words MATCH ?"


def run(db: Path) -> None:
    queries = {
        "A word in almost every note": WORDS[5],
        "A common word": WORDS[300],
        "A rare word": WORDS[15_000],
        "Two words": f"{WORDS[50]} {WORDS[700]}",
        "A phrase": f'"{WORDS[20]} {WORDS[30]}"',
        "A prefix": f"{WORDS[400][:3]}*",
    }
    heading(
        "First 50 hits for",
        "Matches",
        "FTS5, any 50",
        "FTS5, best 50",
        "edam, newest 50",
        "Times the best 50",
    )
    with edam.Mirror(db) as mirror, closing(sqlite3.connect(db)) as connection:

        def bare(query: str, clauses: str = "") -> list[tuple[int, str]]:
            return connection.execute(f"{_BARE} {clauses}", [query]).fetchall()

        for name, query in queries.items():
            titles = sorted(title for _, title in bare(query))
            require_same("hits", sorted(note.title for note in mirror.search(query)), titles)
            unordered = _milliseconds(partial(bare, query, "LIMIT 50"))
            ranked = _milliseconds(partial(bare, query, "ORDER BY rank LIMIT 50"))
            ours = _milliseconds(partial(mirror.search, query, limit=50))
            times = (f"{each:.1f} ms" for each in (unordered, ranked, ours))
            row(name, f"{len(titles):,}", *times, f"{ours / ranked:.1f}")
        for query in ("tag:tag7", 'notebook:"Notebook 3"', "created:20230601", "-created:20140601"):
            ours = _milliseconds(partial(mirror.search, query, limit=50))
            row(f"`{query}`", f"{len(mirror.search(query)):,}", "", "", f"{ours:.1f} ms", "")


def _milliseconds(function: Callable[[], object]) -> float:
    return statistics.median(timeit.repeat(function, number=1, repeat=15)) * 1000

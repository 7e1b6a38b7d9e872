"""Time and memory as the account grows tenfold, and with very large attachments."""

import shutil
from pathlib import Path

import edam as library
from benchmarks import data, searching
from benchmarks.measure import Cost, edam, heading, require_same, row
from edam.sandbox import Sandbox

_SMALL, _LARGE = 10_000, 100_000


def run(folder: Path, runs: int) -> None:
    small, large = _costs(folder / "small", _SMALL), _costs(folder / "large", _LARGE)
    heading("Work", f"{_SMALL:,} notes", f"{_LARGE:,} notes", "Time per note", "Peak memory")
    for work, before in small.items():
        after = large[work]
        per_note = after.seconds / before.seconds * _SMALL / _LARGE
        row(work, before, after, f"x {per_note:.2f}", f"x {after.megabytes / before.megabytes:.2f}")
    searching.run(folder / "large" / "mirror.db")

    with Sandbox(tls=True) as sandbox:
        sandbox.load(data.notes(8, attachments=8, size=100 * 10**6))
        cost = edam("sync", "--db", folder / "heavy.db", sandbox=sandbox)
    print(f"\nSyncing 8 notes with a 100 MB attachment each: {cost}.")


def _costs(folder: Path, count: int) -> dict[str, Cost]:
    db, export, pages = folder / "mirror.db", folder / "notes.enex", folder / "markdown"
    with Sandbox(tls=True) as sandbox:
        sandbox.load(data.notes(count, attachments=count // 100))
        costs = {
            "sync": edam("sync", "--db", db, sandbox=sandbox),
            "dump": edam("dump", sandbox=sandbox),
        }
    costs["export"] = edam("export", export, "--format", "enex", "--db", db)
    costs["convert"] = edam("convert", export, pages, "--to", "markdown")
    with library.Mirror(db) as mirror:
        require_same(
            "counts", (len(mirror.search()), sum(1 for _ in pages.rglob("*.md"))), (count, count)
        )
    shutil.rmtree(pages)
    return costs

"""Sync and export, beside evernote-backup, against one sandbox over TLS."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks import data
from benchmarks.measure import Cost, edam, heading, medians, process, require_same, row
from edam import enml, formats
from edam.sandbox import Sandbox
from edam.types import Note
from tests.peers import evernote_backup as peer

_WORKERS = 5
_LATENCY = 0.030


@dataclass
class _Side:
    sandbox: Sandbox
    db: Path
    sync: Callable[[Path], Cost]
    traffic: tuple[int, int] = field(init=False)

    def from_copy(self) -> Cost:
        """Each run starts from the same database."""
        self.work.unlink(missing_ok=True)
        if self.db.exists():
            shutil.copy(self.db, self.work)
        self.sandbox.reset_counts()
        cost = self.sync(self.work)
        self.traffic = self.sandbox.calls.total(), self.sandbox.bytes_sent
        return cost

    @property
    def work(self) -> Path:
        return self.db.with_suffix(".work")

    def describe(self, cost: Cost) -> str:
        calls, sent = self.traffic
        return f"{cost}; {calls:,} call{'s' * (calls != 1)}, {sent / 10**6:.1f} MB sent"


def run(folder: Path, runs: int) -> None:
    with Sandbox(tls=True) as sandbox:
        url, ca_file = sandbox.url, sandbox.ca_file
        guids = sandbox.load(data.notes(1000, attachments=200))
        ours = _Side(
            sandbox, folder / "edam.db", lambda db: edam("sync", "--db", db, sandbox=sandbox)
        )
        theirs = _Side(
            sandbox, folder / "peer.db", lambda db: process(*peer.sync(url, db, ca_file=ca_file))
        )
        process(*peer.init(url, sandbox.token, theirs.db, ca_file=ca_file))

        def compare(work: str, *, keep: bool = True) -> Cost:
            mine, other = medians(runs, ours.from_copy, theirs.from_copy)
            row(
                work,
                theirs.describe(other),
                ours.describe(mine),
                f"{other.seconds / mine.seconds:.1f}",
            )
            for side in (ours, theirs) if keep else ():
                side.work.replace(side.db)
            return mine

        heading("Work", f"evernote-backup {peer.VERSION}", "edam", "Times faster")
        sandbox.faults.latency = _LATENCY
        slow = compare("First sync, 30 ms round trip", keep=False)
        floor = ours.traffic[0] * _LATENCY / _WORKERS
        sandbox.faults.latency = 0
        compare("First sync")
        compare("Sync with no change")

        client = sandbox.client()
        notes = {note.guid: note for note in client.search()}
        for guid in guids[:500]:
            client.note_store.updateNote(Note(guid, notes[guid].title, tagNames=["retagged"]))
        compare("Sync after retagging 500 notes")
        for guid in guids[:500:5]:
            client.update_note(guid, text="Edited.")
        compare("Sync after editing 100 notes that have attachments")

    exports = folder / "edam", folder / "peer"

    def fresh(path: Path) -> Path:
        shutil.rmtree(path, ignore_errors=True)
        return path

    mine, other = medians(
        runs,
        lambda: edam("export", fresh(exports[0]), "--format", "enex", "--db", ours.db),
        lambda: process(*peer.export(theirs.db, fresh(exports[1]))),
    )
    row("Export as ENEX", other, mine, f"{other.seconds / mine.seconds:.1f}")
    require_same("notes", *map(_notes, exports))
    print(f"\nWith latency, edam took {slow.seconds / floor:.2f} times the floor of {floor:.2f} s.")


def _notes(folder: Path) -> list[tuple[object, ...]]:
    return sorted(
        (
            *(note.title, note.notebook, note.created, note.updated, sorted(note.tags)),
            enml.to_text(note.content),
            [resource.data.bodyHash for resource in note.resources],
        )
        for note in formats.read(folder)
    )

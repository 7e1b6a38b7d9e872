"""ENEX to Markdown, beside enex2md."""

import hashlib
import re
import shutil
from pathlib import Path

from benchmarks import data
from benchmarks.measure import Cost, edam, heading, medians, process, require_same, row
from edam import formats
from tests.peers.environments import python_with

_VERSION = "0.4.2"


def run(folder: Path, runs: int) -> None:
    peer = python_with("enex2md", f"enex2md=={_VERSION}").with_name("enex2md")
    source, ours, theirs = folder / "notes.enex", folder / "edam", folder / "output"
    formats.write(data.notes(5000, attachments=300), source)

    def with_edam() -> Cost:
        shutil.rmtree(ours, ignore_errors=True)
        return edam("convert", source, ours, "--to", "markdown")

    def with_peer() -> Cost:
        shutil.rmtree(theirs, ignore_errors=True)
        return process([peer, "--disk", source], cwd=folder)

    mine, other = medians(runs, with_edam, with_peer)
    require_same("notes and attachments", _contents(ours), _contents(theirs))
    heading("Work", f"enex2md {_VERSION}", "edam", "Times faster")
    work = (
        f"{source.stat().st_size / 10**6:.0f} MB of ENEX (5,000 notes, 300 attachments) to Markdown"
    )
    row(work, other, f"{mine} in each of two processes", f"{other.seconds / mine.seconds:.1f}")


def _contents(folder: Path) -> tuple[list[list[str]], set[bytes]]:
    """The words of each note from its first line, which is bold, up to any attachment."""
    texts = (path.read_text(encoding="utf-8") for path in folder.rglob("*.md"))
    bodies = (text[text.index("**") :].partition("[")[0] for text in texts)
    digests = {hashlib.sha256(path.read_bytes()).digest() for path in folder.rglob("*.pdf")}
    return sorted(re.findall(r"[a-z]+", body) for body in bodies), digests

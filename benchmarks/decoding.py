"""Decoding a 256-note sync chunk, beside the official SDK's codec."""

import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks import data
from benchmarks.measure import heading, require_same, row
from edam.rpc import codec
from edam.sandbox import Sandbox
from edam.types import SyncChunkFilter
from tests.peers.environments import python_with

_TIMING = """
import statistics, sys, timeit
data = open(sys.argv[1], "rb").read()
print(statistics.median(timeit.repeat(decode, number=1, repeat=50)))
print([(n.guid, n.title, n.contentHash, len(n.resources or ())) for n in decode().notes])
"""
_OURS = """
from edam.rpc import codec
from edam.types import SyncChunk
def decode():
    return codec.decode(SyncChunk, data)
"""
_THEIRS = """
from evernote.edam.notestore.ttypes import SyncChunk
from thrift.protocol.TBinaryProtocol import TBinaryProtocol
from thrift.transport.THttpClient import THttpClient
from io import BytesIO
transport = THttpClient("http://127.0.0.1/")  # Never opened. Its only one that runs on Python 3.
def decode():
    chunk = SyncChunk()
    transport.response = BytesIO(data)
    chunk.read(TBinaryProtocol(transport))
    return chunk
"""


def run(folder: Path, runs: int) -> None:
    with Sandbox() as sandbox:
        sandbox.load(data.notes(256, attachments=51, size=100))
        wanted = SyncChunkFilter(
            includeNotes=True, includeNoteResources=True, includeNoteAttributes=True
        )
        (path := folder / "chunk").write_bytes(
            codec.encode(next(sandbox.client().sync_chunks(0, wanted)))
        )

    def measure(python: Path | str, script: str) -> tuple[float, str]:
        output = subprocess.check_output([python, "-c", script + _TIMING, path], text=True)
        seconds, notes = output.splitlines()
        return float(seconds), notes

    peer = python_with("evernote3-codec", "evernote3")
    # These are over in a second, so it takes more turns to even out the machine's slow moments.
    rounds = [(measure(sys.executable, _OURS), measure(peer, _THEIRS)) for _ in range(5 * runs)]
    require_same("notes", *(notes for _, notes in rounds[0]))
    ours, theirs = (median(seconds for seconds, _ in side) for side in zip(*rounds, strict=True))
    heading("Work", "evernote3", "edam", "Times faster")
    times = (f"{seconds * 1000:.2f} ms" for seconds in (theirs, ours))
    row("Decode a 256-note chunk", *times, f"{theirs / ours:.1f}")

"""Seeded notes of about 4 KB, some with an attachment that does not compress."""

import itertools
import random
import string
from collections.abc import Iterator

from edam import enml
from edam.formats import NoteRecord

_chance = random.Random(1)
WORDS = [
    "".join(_chance.choices(string.ascii_lowercase, k=_chance.randint(3, 9))) for _ in range(20_000)
]
"""Commonest first. Their frequencies follow Zipf's law, as those of a language do."""
_WEIGHTS = list(itertools.accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))


def notes(count: int, *, attachments: int, size: int = 200_000) -> Iterator[NoteRecord]:
    chance = random.Random(count)

    def words(amount: int) -> str:
        return " ".join(chance.choices(WORDS, cum_weights=_WEIGHTS, k=amount))

    for number in range(count):
        lines = [f"<div>{words(12)}</div>" for _ in range(36)]
        lines[0] = f"<div><b>{words(3)}</b> {words(9)}</div>"
        lines[18] = "<ul>" + "".join(f"<li>{words(6)}</li>" for _ in range(3)) + "</ul>"
        resources = []
        if number * attachments % count < attachments:
            name = f"scan-{number}.pdf"
            resources.append(enml.make_resource(chance.randbytes(size), file_name=name))
        content = enml.from_text("").replace("</en-note>", "".join(lines) + "</en-note>")
        yield NoteRecord(
            title=f"Note {number} {words(3)}",
            content=enml.attach(content, resources) if resources else content,
            created=(1_400_000_000 + number * 3000) * 1000,
            updated=(1_700_000_000 + chance.randrange(10**7)) * 1000,
            tags=tuple(f"tag{each}" for each in chance.sample(range(100), 2)),
            notebook=f"Notebook {number % 10}",
            resources=tuple(resources),
        )

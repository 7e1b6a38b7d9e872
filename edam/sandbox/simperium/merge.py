"""What Simperium does with a change to a version that is no longer the newest."""

import re
from difflib import SequenceMatcher
from itertools import takewhile
from typing import Any

Fields = dict[str, Any]


def merge(base: Fields, sent: Fields, newest: Fields) -> Fields:
    """`newest`, with what `sent` changed in `base`. The content is patched, the rest replaced."""
    merged = {name: value for name, value in newest.items() if name in sent or name not in base}
    for name, value in sent.items():
        if name in base and base[name] == value:
            continue
        texts = base.get(name), value, newest.get(name)
        is_text = name == "content" and all(isinstance(each, str) for each in texts)
        merged[name] = patch(*map(str, texts)) if is_text else value
    return merged


def patch(base: str, sent: str, newest: str) -> str:
    """Keep both sides' insertions and deletions. As on the live service, no side is taken to
    repeat the other, so the same edit made twice leaves its text twice."""
    if newest == base:
        return sent
    words = _words(base)
    (their_new, their_gone), (our_new, our_gone) = _edits(words, newest), _edits(words, sent)
    gone = their_gone | our_gone
    return "".join(
        their_new.get(at, "") + our_new.get(at, "") + ("" if at in gone else word)
        for at, word in enumerate([*words, ""])
    )


def _edits(old: list[str], text: str) -> tuple[dict[int, str], set[int]]:
    """What was inserted before each word, and which words were removed."""
    new = _words(text)
    # The matcher is quadratic, and most edits touch little of a note.
    head = _common_length(old, new)
    tail = _common_length(old[head:][::-1], new[head:][::-1])
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    inserted, removed = {}, set[int]()
    for kind, start, end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        if kind != "equal":
            inserted[head + start] = "".join(new[new_start:new_end])
            removed.update(range(head + start, head + end))
    return inserted, removed


def _common_length(one: list[str], other: list[str]) -> int:
    return len(list(takewhile(bool, map(str.__eq__, one, other))))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+|\W", text)

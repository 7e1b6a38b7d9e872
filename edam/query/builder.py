"""Queries from text that you do not trust: whatever it holds, it stays one term."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime

from edam.errors import InputError
from edam.query.labels import LABELS
from edam.query.parser import QUOTES


def quote(text: str) -> str:
    """`text` as a phrase, with no power to end the quotation or to be a wildcard."""
    plain = re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)
    return '"' + re.sub(rf"[\\{QUOTES}]|\*\Z", r"\\\g<0>", plain) + '"'


def term(
    label: str | None,
    value: str | float | bool | date,
    *,
    prefix: bool = False,
    negated: bool = False,
) -> str:
    """One term, such as `term("tag", name)`. With no label it looks for text."""
    if label is not None and label not in LABELS:
        raise InputError(f"{label!r} is not a search label.")
    if isinstance(value, str):
        text = quote(value)[:-1] + "*" * prefix + '"'
    elif isinstance(value, datetime):
        moment = value.astimezone(UTC)
        text = f"{moment.year:04}{moment:%m%dT%H%M%S}Z"
    elif isinstance(value, date):
        text = value.isoformat().replace("-", "")
    else:
        text = str(value).lower() if isinstance(value, int) else f"{value:.12f}".rstrip("0")
    return "-" * negated + (f"{label}:{text}" if label else text)


def build(
    text: str = "", *, notebook: str | None = None, tags: Iterable[str] = (), any: bool = False
) -> str:
    """A query for each word of `text` and each tag, in one notebook or in all."""
    parts = [f"notebook:{quote(notebook)}"] if notebook else []
    parts += ["any:"] if any else []
    parts += map(quote, text.split())
    parts += [term("tag", name) for name in ([tags] if isinstance(tags, str) else tags)]
    return " ".join(parts)

"""oauthlib logs signatures, secrets and tokens at DEBUG level. This keeps ours out of the log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ours = ContextVar("ours", default=False)


def _not_ours(record: logging.LogRecord) -> bool:
    return not _ours.get()


@contextmanager
def quiet_oauthlib() -> Iterator[None]:
    for name in list(logging.root.manager.loggerDict):
        if name.startswith(("oauthlib", "requests_oauthlib")):
            logging.getLogger(name).addFilter(_not_ours)
    previous = _ours.set(True)
    try:
        yield
    finally:
        _ours.reset(previous)

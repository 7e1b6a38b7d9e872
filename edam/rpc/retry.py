"""When to try again, and how to sit out a rate limit."""

import logging
import random
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from edam import errors
from edam.types import EDAMErrorCode

T = TypeVar("T")
log = logging.getLogger(__name__)

FIRST_DELAY = 0.25
LONGEST_DELAY = 8.0


class NotSentError(errors.NetworkError):
    """No connection was made, so the service has certainly not acted."""


def is_passing(error: errors.EdamError) -> bool:
    """Whether the same request may well succeed a moment later."""
    if isinstance(error, errors.HTTPError):
        return error.status >= 500 or error.status == 408
    if isinstance(error, errors.ServiceError):
        return error.code == EDAMErrorCode.SHARD_UNAVAILABLE
    return isinstance(error, errors.NetworkError | errors.ProtocolError)


def with_retries(attempt: Callable[[], T], *, what: str, repeatable: bool, retries: int) -> T:
    """Run `attempt`, again after a passing fault. One that is not `repeatable` is run again
    only if it cannot have taken effect."""
    failures = 0
    while True:
        try:
            return attempt()
        except errors.EdamError as error:
            if not is_passing(error):
                raise
            if not repeatable and not isinstance(error, NotSentError | errors.ServiceError):
                raise errors.UncertainWriteError(
                    f"{error} {what} may or may not have been applied: check before repeating it."
                ) from error
            if failures >= retries:
                raise
            delay = min(FIRST_DELAY * 2**failures, LONGEST_DELAY) * random.uniform(0.5, 1)
            log.info("Trying %s again in %.1f s: %s", what, delay, error)
        time.sleep(delay)
        failures += 1


class RateGate:
    """Holds back every thread that passes through it while a rate limit lasts."""

    def __init__(self, on_wait: Callable[[float], None] | None = None) -> None:
        """`on_wait` hears the seconds left, about once a second from each waiting thread."""
        self._on_wait = on_wait
        self._opens_at = 0.0
        self._cancelled = threading.Event()

    def call(self, function: Callable[[], T]) -> T:
        while True:
            while (left := self._opens_at - time.monotonic()) > 0:
                if self._on_wait:
                    self._on_wait(left)
                if self._cancelled.wait(min(left, 1)):
                    raise errors.RateLimitError("The wait was cancelled.", retry_after=left)
            try:
                return function()
            except errors.RateLimitError as error:
                if time.monotonic() >= self._opens_at:
                    log.warning("Rate limit reached; waiting %.0f seconds.", error.retry_after)
                self._opens_at = max(self._opens_at, time.monotonic() + error.retry_after)

    def cancel(self) -> None:
        self._cancelled.set()

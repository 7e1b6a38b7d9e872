"""Threads that make calls, while the thread that owns the mirror writes their results."""

import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

J = TypeVar("J")

_LINGER = 0.1


class Outcome(NamedTuple, Generic[J]):
    job: J
    value: object
    error: Exception | None


class Workers(Generic[J]):
    """Unlike an executor's, these are daemon threads: Ctrl-C does not wait for a slow download."""

    def __init__(self, count: int) -> None:
        self.outstanding = 0
        self._count = count
        self._threads = 0
        self._todo: queue.SimpleQueue[tuple[J, Callable[[], object]] | None] = queue.SimpleQueue()
        self._done: queue.SimpleQueue[Outcome[J]] = queue.SimpleQueue()

    def submit(self, job: J, function: Callable[[], object]) -> None:
        self.outstanding += 1
        self._todo.put((job, function))
        if self._threads < min(self._count, self.outstanding):
            self._threads += 1
            threading.Thread(target=self._work, daemon=True, name="edam-sync").start()

    def finished(self, timeout: float) -> list[Outcome[J]]:
        """All that is ready, after waiting up to `timeout` for the first.

        While the workers have plenty to do it lingers for more, which then share a commit.
        """
        outcomes = []
        with suppress(queue.Empty):
            outcomes.append(self._done.get(timeout=timeout))
            until = time.monotonic() + _LINGER
            while True:
                plenty = self.outstanding - len(outcomes) > 2 * self._count
                outcomes.append(self._done.get(timeout=plenty * max(until - time.monotonic(), 0)))
        self.outstanding -= len(outcomes)
        return outcomes

    def drop_waiting(self) -> None:
        with suppress(queue.Empty):
            while self._todo.get_nowait():
                self.outstanding -= 1

    def close(self) -> None:
        self.drop_waiting()
        for _ in range(self._threads):
            self._todo.put(None)

    def _work(self) -> None:
        while item := self._todo.get():
            try:
                self._done.put(Outcome(item[0], item[1](), None))
            except Exception as error:
                self._done.put(Outcome(item[0], None, error))

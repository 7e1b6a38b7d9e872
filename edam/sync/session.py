"""What the steps of one sync share."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from edam.rpc.retry import RateGate
from edam.store import Store
from edam.sync.report import Progress, SyncReport

T = TypeVar("T")


@dataclass
class Session:
    store: Store
    workers: int
    full: bool
    wait: bool
    dry_run: bool
    notebooks: list[str] | None
    """The names of the only notebooks to download."""
    on_progress: Callable[[Progress], None] | None
    report: SyncReport = field(default_factory=SyncReport)

    def __post_init__(self) -> None:
        self.gate = RateGate(lambda seconds: self.show(wait=seconds))
        self._progress = Progress("", 0, 0)
        self._lock = threading.Lock()

    def call(self, function: Callable[[], T]) -> T:
        """Make calls to the service. If asked to, all threads sit out a rate limit together."""
        return self.gate.call(function) if self.wait else function()

    def show(self, wait: float = 0, **changes: Any) -> None:
        with self._lock:
            self._progress = replace(self._progress, wait=wait, **changes)
            if self.on_progress:
                self.on_progress(self._progress)

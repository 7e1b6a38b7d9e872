"""Time and peak memory of whole processes, and how the figures are printed."""

import os
import statistics
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from edam.sandbox import Sandbox

# A child's peak memory starts from its parent's, so a small process stands between us.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def process(
    argv: Sequence[object], env: Mapping[str, str] | None = None, cwd: Path | None = None
) -> Cost:
    command = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, argv)]
    done = subprocess.run(command, env=env, cwd=cwd, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{argv[:3]} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stdout.split())
    return Cost(seconds, peak / 10**6)


def edam(*arguments: object, sandbox: Sandbox | None = None) -> Cost:
    env = {name: value for name, value in os.environ.items() if not name.startswith("EDAM_")}
    if sandbox:
        env |= {"EDAM_SERVICE": sandbox.url, "EDAM_TOKEN": sandbox.token, "no_proxy": "*"}
        env["REQUESTS_CA_BUNDLE"] = str(sandbox.ca_file)
    return process([Path(sys.executable).with_name("edam"), *arguments], env)


def medians(runs: int, *sides: Callable[[], Cost]) -> list[Cost]:
    """The sides take turns, so that a slow moment of the machine hits them alike."""
    rounds = [[side() for side in sides] for _ in range(runs)]
    return [median(costs) for costs in zip(*rounds, strict=True)]


def median(costs: Sequence[Cost]) -> Cost:
    return Cost(
        statistics.median(cost.seconds for cost in costs),
        statistics.median(cost.megabytes for cost in costs),
    )


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def require_same(what: str, ours: object, theirs: object) -> None:
    if not ours or ours != theirs:
        sys.exit(f"The two sides did not produce the same {what}.")

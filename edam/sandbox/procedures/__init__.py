"""The procedures that the sandbox answers.

Each is the function that bears its IDL name in snake case, taking the `Call` and then the IDL's
arguments. A procedure with no function is answered with UNSUPPORTED_OPERATION.
"""

import re
from collections.abc import Callable
from typing import Any

from edam.sandbox.procedures import (
    chunks,
    finding,
    links,
    logins,
    mail,
    notebooks,
    notes,
    resources,
    searches,
    sharing,
    tags,
    updates,
    users,
)

_MODULES = (
    chunks,
    finding,
    links,
    logins,
    mail,
    notebooks,
    notes,
    resources,
    searches,
    sharing,
    tags,
    updates,
    users,
)


def find(procedure: str) -> Callable[..., Any] | None:
    name = re.sub(r"[A-Z]", lambda capital: f"_{capital[0].lower()}", procedure)
    return next((getattr(module, name) for module in _MODULES if hasattr(module, name)), None)

"""The procedures that the sandbox answers.

Each is the function that bears its IDL name in snake case, taking the `Call` and then the IDL's
arguments. A procedure with no function is answered with UNSUPPORTED_OPERATION.
"""

import re
from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

_MODULES = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]


def find(procedure: str) -> Callable[..., Any] | None:
    name = re.sub(r"[A-Z]", lambda capital: f"_{capital[0].lower()}", procedure)
    return next((getattr(module, name) for module in _MODULES if hasattr(module, name)), None)

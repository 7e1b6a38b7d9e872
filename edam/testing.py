"""A pytest plugin, active once edam is installed. It imports nothing more until a test asks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from edam import Client
    from edam.sandbox import Sandbox


@pytest.fixture
def edam_sandbox() -> Iterator["Sandbox"]:
    """A new local Evernote service, on a free port, with one user and no notes."""
    from edam.sandbox import Sandbox

    with Sandbox() as sandbox:
        yield sandbox


@pytest.fixture
def edam_client(edam_sandbox: "Sandbox") -> "Client":
    """A client that is logged in to `edam_sandbox` and may do everything."""
    return edam_sandbox.client()

from contextlib import closing

import pytest

from tests.sandbox.world import World


@pytest.fixture(scope="session")
def furnished():
    with closing(World()) as world:
        yield world


@pytest.fixture
def world(furnished):
    furnished.reset()
    return furnished

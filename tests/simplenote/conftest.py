import pytest


@pytest.fixture
def client(edam_sandbox):
    return edam_sandbox.simplenote_client()


@pytest.fixture
def faults(edam_sandbox):
    return edam_sandbox.faults

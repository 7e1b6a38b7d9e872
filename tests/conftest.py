import os

import pytest
from hypothesis import HealthCheck, settings
from keyring.backends import fail

import edam
from tests.keyrings import Secure
from tests.shared import ROOT

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(autouse=True)
def isolated_settings(monkeypatch, tmp_path_factory):
    """No test sees the developer's settings, mirror or keychain, or defaults to a live host."""
    for name in list(os.environ):
        if name.startswith(("EDAM_", "SIMPLENOTE_")):
            monkeypatch.delenv(name)
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("EDAM_DATA_DIR", str(home))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")
    monkeypatch.setattr("keyring.core._keyring_backend", fail.Keyring())


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr("edam.rpc.retry.FIRST_DELAY", 0.001)


@pytest.fixture
def secure_keyring(monkeypatch):
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "tests.keyrings.Secure")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    backend = Secure()
    monkeypatch.setattr("keyring.core._keyring_backend", backend)
    return backend


@pytest.fixture
def mirror(tmp_path):
    with edam.Mirror(tmp_path / "mirror.db") as opened:
        yield opened


@pytest.fixture
def logged_in(edam_sandbox, monkeypatch):
    """Commands find the sandbox through the environment."""
    monkeypatch.setenv("EDAM_SERVICE", edam_sandbox.url)
    monkeypatch.setenv("EDAM_TOKEN", edam_sandbox.token)
    return edam_sandbox

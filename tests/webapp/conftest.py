import pytest

from tests.shared import ROOT


@pytest.fixture
def settings(edam_sandbox, tmp_path, monkeypatch):
    """The app's environment, with its folder on the path as when it is run from there."""
    monkeypatch.syspath_prepend(ROOT / "samples" / "webapp")
    return {
        "WEBAPP_DB": str(tmp_path / "sessions.db"),
        "EDAM_SERVICE": edam_sandbox.url,
        "EDAM_CONSUMER_KEY": edam_sandbox.consumer_key,
        "EDAM_CONSUMER_SECRET": edam_sandbox.consumer_secret,
    }

import pytest


@pytest.fixture
def sync(edam_sandbox, edam_client, mirror):
    """Syncs the mirror. Afterwards the sandbox's counts are of that sync alone."""

    def run(**options):
        edam_sandbox.reset_counts()
        return mirror.sync(edam_client, **options)

    return run

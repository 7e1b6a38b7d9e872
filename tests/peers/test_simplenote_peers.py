"""Other people's Simplenote clients share an account in the sandbox with ours."""

import json

import pytest

from tests.peers.environments import DRIVERS, peer_environment, python_with
from tests.support import run

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("peer", ["simplenote", "simperium"])
def test_a_peer_logs_in_reads_our_note_and_writes_its_own(edam_sandbox, peer):
    python = python_with("simplenote", "simplenote==2.1.4", "simperium3==0.1.5", "requests")
    client = edam_sandbox.simplenote_client()
    ours = client.create("Café & 豆", tags=["home"])
    login = edam_sandbox.simplenote_api_key, edam_sandbox.user.email, edam_sandbox.password
    driver = DRIVERS / f"{peer}_driver.py"
    output = run(python, driver, edam_sandbox.url, *login, ours.id, env=peer_environment())
    assert json.loads(output) == {
        "read": ["Café & 豆", ["home"]],
        "listed": ["gone", "old", "sow", "Café & 豆"],
        "since": ["old", "sow <beans>"],
        "first_version": "sow",
        "deleted": 404,
    }
    assert [(note.content, note.tags, note.deleted) for note in client.notes()] == [
        ("old", (), True),
        ("sow <beans>", ("beds",), False),
        ("Café & 豆", ("home",), False),
    ]

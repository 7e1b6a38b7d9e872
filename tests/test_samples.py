import sys

from tests.shared import ROOT
from tests.support import run

SAMPLES = ROOT / "samples"


def test_the_desktop_script_asks_once_and_then_outlives_its_token(
    logged_in, secure_keyring, monkeypatch
):
    logged_in.load(SAMPLES / "account")
    monkeypatch.setenv("EDAM_CONSUMER_KEY", logged_in.consumer_key)
    monkeypatch.setenv("EDAM_CONSUMER_SECRET", logged_in.consumer_secret)
    for typed in (f"sandbox\n{logged_in.password}\n", ""):
        # With no terminal of its own, getpass reads standard input.
        output = run(sys.executable, SAMPLES / "desktop.py", input=typed, start_new_session=True)
        assert "Lentil soup  evernote:///view/" in output
        logged_in.expire_tokens()


def test_the_chunk_dump_resumes(logged_in, edam_client):
    logged_in.load(SAMPLES / "account")
    output = run(sys.executable, SAMPLES / "dump_chunks.py")
    assert "note Lentil soup" in output
    edam_client.create_note("Later")
    assert run(sys.executable, SAMPLES / "dump_chunks.py", output.split()[-1]).startswith(
        "note Later\nnext"
    )

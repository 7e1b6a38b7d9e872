"""edam and the official SDK in one environment.

The SDK brings a copy of `thrift` that overwrites Apache's, or is overwritten by it.
"""

import subprocess
import sys
import zipfile

import pytest

from tests.peers.environments import peer_environment
from tests.shared import ROOT
from tests.support import run

pytestmark = pytest.mark.slow

SDK = "evernote3==1.25.14"
SCRIPT = """
import os
from edam.compat.api.client import EvernoteClient
print(EvernoteClient(token=os.environ["TOKEN"]).get_user_store().getUser().username)
"""


def test_edam_installs_beside_the_sdk_and_says_how_to_mend_what_the_sdk_overwrites(
    edam_sandbox, tmp_path
):
    run(sys.executable, "-m", "venv", tmp_path / "env")
    (python,) = (tmp_path / "env").glob("*/python" + ".exe" * (sys.platform == "win32"))
    pip = python, "-m", "pip"
    environment = peer_environment(EDAM_SERVICE=edam_sandbox.url, TOKEN=edam_sandbox.token)

    def run_script():
        options = {"env": environment, "cwd": tmp_path, "capture_output": True, "text": True}
        done = subprocess.run([python, "-c", SCRIPT], **options)
        return done.stdout + done.stderr

    run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT, SDK)
    ours, theirs = (next(tmp_path.glob(f"{name}*.whl")) for name in ("edam", "evernote3"))
    assert packages_in(ours) == {"edam", "edam_thrift"}
    assert packages_in(theirs) == {"evernote", "thrift"}

    run(*pip, "install", "--no-compile", theirs)
    run(*pip, "install", "--no-compile", ours)
    assert run_script() == "sandbox\n"

    run(*pip, "install", "--force-reinstall", "--no-deps", theirs)
    assert "`pip install --force-reinstall thrift`" in run_script()
    run(*pip, "uninstall", "--yes", "evernote3")
    run(*pip, "install", "--force-reinstall", "thrift")
    assert run_script() == "sandbox\n"


def packages_in(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name.split("/")[0] for name in archive.namelist() if ".dist-info/" not in name}

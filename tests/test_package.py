"""What users install runs the demo, away from the checkout and with no extras."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.shared import ROOT
from tests.support import run

pytestmark = pytest.mark.slow


def interpreters():
    """Each supported Python on this machine, oldest first."""
    found = {sys.version_info[:2]: Path(sys.executable)}
    places = [
        *Path.home().glob(".pyenv/versions/*/bin/python3"),
        *Path("/usr/bin").glob("python3.*[0-9]"),
    ]
    for path in places:
        check = subprocess.run(
            [path, "-c", "import ensurepip, sys; print(sys.version)"],
            capture_output=True,
            text=True,
        )
        if version := re.match(r"(\d+)\.(\d+)", check.stdout):
            found.setdefault((int(version[1]), int(version[2])), path)
    return [found[version] for version in sorted(found) if version >= (3, 11)]


def demo_from(source, python, folder):
    run(python, "-m", "venv", folder / "venv")
    run(folder / "venv/bin/pip", "install", "--quiet", source)
    assert "5. Exported 7 notes and 2 attachments" in run(
        folder / "venv/bin/edam", "demo", cwd=folder
    )


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def test_the_wheel_is_typed_and_claims_only_its_own_names(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {"edam/py.typed", "edam_thrift/py.typed", "edam_thrift/type/ttypes.pyi"} <= set(names)
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {
        "edam",
        "edam_thrift",
    }


@pytest.mark.parametrize("which", [0, -1], ids=["oldest", "newest"])
def test_the_wheel_runs_the_demo(wheel, tmp_path, which):
    demo_from(wheel, interpreters()[which], tmp_path)


def test_an_install_from_git_runs_the_demo(tmp_path):
    demo_from(f"git+{ROOT.as_uri()}", sys.executable, tmp_path)

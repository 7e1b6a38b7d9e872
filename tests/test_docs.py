"""Every Python and shell example runs, in order, against a sandbox with the sample notes."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from tests.shared import ROOT
from tests.support import edam, run

PAGES = [
    ROOT / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
    *ROOT.glob("samples/*/README.md"),
]
EXAMPLE = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def read(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(read(page))], ids=lambda page: page.name
)
def test_the_examples_run(page, logged_in, secure_keyring, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "samples" / "account", tmp_path / "account")
    logged_in.load(tmp_path / "account")
    monkeypatch.chdir(tmp_path)
    for name, value in {
        "EDAM_CONSUMER_KEY": logged_in.consumer_key,
        "EDAM_CONSUMER_SECRET": logged_in.consumer_secret,
        "EDAM_DB": str(tmp_path / "mirror.db"),
        "SIMPLENOTE_SERVICE": logged_in.url,
        "SIMPLENOTE_TOKEN": logged_in.simplenote_token,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }.items():
        monkeypatch.setenv(name, value)
    edam("sync")
    namespace = {"__name__": "__main__"}
    for language, code in EXAMPLE.findall(read(page)):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        else:
            run("bash", "-ec", code, input="", timeout=120)


def test_every_link_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in PAGES:
        prose = re.sub(r"```.*?```|`[^`]*`", "", read(page), flags=re.DOTALL)
        for path, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", prose):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert broken == []


def test_the_readme_lists_every_page():
    assert [
        page.name
        for page in (ROOT / "docs").glob("*.md")
        if f"docs/{page.name}" not in read(PAGES[0])
    ] == []

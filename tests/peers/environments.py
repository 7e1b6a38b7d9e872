"""Other people's software, each installed by name into a folder of its own under `.peers/`."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

PEERS = Path(__file__).resolve().parents[2] / ".peers"
DRIVERS = Path(__file__).resolve().parent / "drivers"


def python_with(name: str, *requirements: str) -> Path:
    """The interpreter of a virtual environment that holds `requirements`."""
    python = PEERS / name / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def install(folder: Path) -> None:
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, *requirements], check=True)

    _cached(name, [sys.base_prefix, sys.version, *requirements], install)
    return python


def node_modules_with(name: str, *packages: str) -> Path:
    """A `node_modules` folder that holds `packages`, to be named in NODE_PATH."""

    def install(folder: Path) -> None:
        flags = ["--no-package-lock", "--no-audit", "--no-fund", "--ignore-scripts", "--silent"]
        npm = shutil.which("npm") or "npm"
        subprocess.run([npm, "install", "--prefix", folder, *flags, *packages], check=True)

    return _cached(name, list(packages), install) / "node_modules"


def _cached(name: str, contents: list[str], install: Callable[[Path], None]) -> Path:
    folder = PEERS / name
    receipt, wanted = folder / "installed.txt", "\n".join(contents)
    if not (receipt.is_file() and receipt.read_text(encoding="utf-8") == wanted):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        install(folder)
        # Written last, so that an install which was cut short is done again.
        receipt.write_text(wanted, encoding="utf-8")
    return folder


def peer_environment(ca_file: str | os.PathLike[str] | None = None, **settings: str) -> dict:
    """Variables for a peer's process: no proxy, none of our code, and trust in `ca_file`."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.lower().endswith("_proxy") and name != "PYTHONPATH"
    }
    bundles = ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "HTTPLIB2_CA_CERTS", "NODE_EXTRA_CA_CERTS")
    return inherited | (dict.fromkeys(bundles, os.fspath(ca_file)) if ca_file else {}) | settings

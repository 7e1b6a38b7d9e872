"""What holds for every command."""

import sys

import click
import pytest

from edam import __version__
from edam.cli import main
from tests.shared import ROOT
from tests.support import EDAM, edam, record, run


def commands(group=main, path="edam"):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield f"{path} {name}", command
        if isinstance(command, click.Group):
            yield from commands(command, f"{path} {name}")


@pytest.mark.parametrize(
    ("name", "command"), dict(commands()).items(), ids=lambda value: str(value)[:30]
)
def test_every_command_has_an_example_and_docs(name, command):
    assert name in command.help.partition("Example")[2]
    assert name in "".join(
        path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")
    )


def test_version_and_completion(monkeypatch):
    assert __version__ in edam("--version").stdout
    for name, value in {
        "_EDAM_COMPLETE": "bash_complete",
        "COMP_WORDS": "edam sync --dr",
        "COMP_CWORD": "2",
    }.items():
        monkeypatch.setenv(name, value)
    assert run(*EDAM) == "plain,--dry-run\n"


def test_an_error_is_one_line_unless_debugging():
    result = edam("sync", status=4)
    assert (result.stdout, result.stderr.count("\n"), "edam login" in result.stderr) == (
        "",
        1,
        True,
    )
    assert "Traceback" in edam("link", "https://example.com/", "--debug", status=1).stderr
    edam("sync", "--workers", "0", status=2)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_a_bar_and_a_table_that_no_note_can_drive(logged_in, monkeypatch, no_color):
    logged_in.load([record("[red]a\x1b]0;pwned\x07")])
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", "xterm-256color")
    script = "import pty, sys; pty.spawn(sys.argv[1:])"
    bar, table = (
        run(sys.executable, "-c", script, *EDAM, *line, input="")
        for line in (["sync"], ["search", ""])
    )
    assert "Your notebooks" in bar
    assert ("\x1b[38;" in bar or "\x1b[32m" in bar) == (not no_color)
    assert "Title" in table and "[red]a" in table and "\x1b]" not in table

"""Input past each limit is refused by a process whose memory and processor time are capped."""

import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from tests.support import EDAM, scripted

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="uses ulimit")]

ENEX = "<en-export><note><title>{}</title><content>{}</content></note></en-export>"
LAUGHS = '<!ENTITY a0 "ha">' + "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(9))
THRIFT = {"Content-Type": "application/x-thrift"}
REPLY = b"\x80\x01\x00\x02\x00\x00\x00\x07getUser\x00\x00\x00\x00"


def refusal(*arguments, megabytes=400):
    caps = f'ulimit -v {megabytes * 1024} -t 10; exec "$@"'
    done = subprocess.run(
        ["bash", "-c", caps, "-", *EDAM, *map(str, arguments)],
        capture_output=True,
        text=True,
        input="",
    )
    assert done.returncode == 1
    assert done.stderr.startswith("Error: ") and done.stderr.count("\n") == 1, done.stderr[-2000:]
    return done.stderr


def zip_bomb():
    data = io.BytesIO()
    with (
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("source/notes.json", "w") as member,
    ):
        for _ in range(600):
            member.write(b" " * 2**20)
    return data.getvalue()


def aliases():
    lines = [
        "- a0: &a0 [ha, ha]",
        *(f"  a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]" for n in range(9)),
    ]
    return "\n".join([*lines, "  content: *a9"])


@pytest.mark.parametrize(
    ("format", "content", "cause"),
    [
        ("enex", lambda: f"<!DOCTYPE en-export [{LAUGHS}]>" + ENEX.format("&a9;", ""), "entit"),
        ("enex", lambda: ENEX.format("<b>" * 10**6 + "</b>" * 10**6, ""), "nest"),
        ("simplenote-json", lambda: "[" * 10**6, "nest"),
        ("simplenote-yaml", lambda: "[" * 10**6, "nest"),
        ("simplenote-yaml", aliases, "1000 characters"),
        ("simplenote-zip", zip_bomb, "unzip"),
    ],
)
def test_a_hostile_file(tmp_path, format, content, cause):
    data = content()
    (tmp_path / "input").write_bytes(data.encode() if isinstance(data, str) else data)
    assert cause in refusal("convert", tmp_path / "input", tmp_path / "out.enex", "--from", format)


@pytest.mark.parametrize(
    ("headers", "body", "cause", "megabytes"),
    [
        ({"Content-Length": 2**40}, lambda: bytes(2**21), "is over", 400),
        ({"Content-Encoding": "gzip"}, lambda: gzip.compress(bytes(2**26)) * 32, "is over", 1000),
        ({}, lambda: REPLY + b"\x0c\x00\x63" * 10**6, "not Thrift", 400),
        ({}, lambda: REPLY + b"\x0c\x00\x00\x0b\x00\x02\x7f\xff\xff\xff", "not Thrift", 400),
    ],
)
def test_a_hostile_reply(monkeypatch, headers, body, cause, megabytes):
    data = body()
    with scripted(lambda _: (200, THRIFT | headers, data)) as (url, _):
        monkeypatch.setenv("EDAM_TOKEN", "token")
        assert cause in refusal("whoami", "--service", url, megabytes=megabytes)


def test_a_query_or_note_that_is_too_large(logged_in, tmp_path):
    assert "1,024 characters" in refusal("search", "--remote", "word " * 20_000)
    (text := tmp_path / "long.txt").write_text("words " * 10**6)
    assert "5,242,880" in refusal("note", "new", "T", "--file", text)
    with (huge := tmp_path / "huge.bin").open("wb") as file:
        file.truncate(2**33)
    assert "209,715,200" in refusal("note", "new", "T", "--attach", huge)
    assert not logged_in.calls

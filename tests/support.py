"""What many tests share."""

import json
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from click.testing import CliRunner

from edam import enml
from edam.cli import main
from edam.formats import NoteRecord

EDAM = [sys.executable, "-m", "edam"]


def record(title, text="", attachments=(), **fields):
    resources = tuple(
        enml.make_resource(body, mime="application/octet-stream") for body in attachments
    )
    fields.setdefault("content", enml.attach(enml.from_text(text), resources))
    fields.setdefault("resources", resources)
    return NoteRecord(title=title, **{"created": 10**12, "updated": 10**12} | fields)


def recognition(*regions, kind="printed"):
    items = "".join(
        "<item x='1' y='1' w='1' h='1'>"
        + "".join(f"<t w='{90 - rank}'>{word}</t>" for rank, word in enumerate(guesses.split()))
        + "</item>"
        for guesses in regions
    )
    head = (
        f"docType='{kind}' objType='image' objID='0' engineVersion='1' recoType='service' lang='en'"
    )
    return f"<recoIndex {head}>{items}</recoIndex>".encode()


def titles(notes):
    return sorted(note.title for note in notes)


def text_of(note):
    return enml.to_text(note.content).strip()


def edam(*arguments, status=0, input=None):
    """Run a command in this process."""
    result = CliRunner().invoke(
        main, list(map(str, arguments)), input=input, catch_exceptions=False
    )
    assert result.exit_code == status, result.output
    return result


def edam_json(*arguments, **options):
    return json.loads(edam(*arguments, "--json", **options).stdout)


def run(*command, **options):
    """Run a real process, which must succeed. Returns its output."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def scripted(answer):
    """A server on loopback that sends `answer(request)`: a status, headers and a body."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_POST(self):
            self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            requests.append(self)
            status, headers, body = answer(self)
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", requests
        server.shutdown()

"""The end of an OAuth flow: the address that the browser is sent back to."""

import hmac
import queue
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from edam.errors import OAuthError

_PAGE = b"""<!doctype html><meta charset="utf-8"><title>edam</title>
<p style="font: 1.1rem system-ui; margin: 20vh auto; text-align: center">
You can close this tab and return to the terminal."""


def callback_fields(url: str, key: str, expected: str) -> dict[str, str]:
    """The callback's query, once its field `key` has shown that it answers our request."""
    try:
        found = dict(parse_qsl(urlsplit(url.strip()).query, keep_blank_values=True))
    except ValueError:
        found = {}
    if key not in found:
        raise OAuthError(f"The callback has no {key}. Pass its whole address, query included.")
    if not hmac.compare_digest(found[key].encode(errors="replace"), expected.encode()):
        raise OAuthError("The callback belongs to another login. Start again.")
    return found


@contextmanager
def listen(port: int = 0) -> Iterator[tuple[str, "queue.Queue[str]"]]:
    """Serve a callback on loopback. Yields its URL, and a queue of the addresses visited."""
    visits: queue.Queue[str] = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if not self.path.startswith("/callback?"):
                self.send_error(404)
                return
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.send_header("Content-Length", str(len(_PAGE)))
            self.end_headers()
            self.wfile.write(_PAGE)
            visits.put(self.path)

        def log_message(self, format: str, *args: object) -> None:
            """The request line holds the verifier, so it is not printed."""

    with ThreadingHTTPServer(("127.0.0.1", port), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/callback", visits
        finally:
            server.shutdown()

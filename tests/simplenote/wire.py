"""Ways to watch a Simplenote client's requests, and to act between two of them."""

import json
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlsplit

import requests
from requests.adapters import HTTPAdapter

MISHAPS = ["drop-request", "drop-reply", "cut-reply", "html", "html-after"]


@dataclass
class Seen:
    method: str
    path: str
    query: dict
    body: object


class Tap(HTTPAdapter):
    """Passes every request on to the sandbox. `before` hears of each one first."""

    def __init__(self, before=lambda seen: None):
        super().__init__()
        self.before, self.seen = before, []
        self.session = requests.Session()
        self.session.mount("http://", self)

    def send(self, request, **options):
        url = urlsplit(request.url)
        body = json.loads(request.body) if request.body else None
        path = url.path.removeprefix("/1/chalk-bump-f49/")
        self.seen.append(Seen(request.method, path, dict(parse_qsl(url.query)), body))
        self.before(self.seen[-1])
        return super().send(request, **options)

    @property
    def posts(self):
        return [each for each in self.seen if each.method == "POST" and each.path[:5] == "note/"]


def raw(sandbox, method, path, body=None, **headers):
    """A request as curl makes it with -d: JSON, labelled as a form."""
    headers = {
        "X-Simperium-Token": sandbox.simplenote_token,
        "Content-Type": "application/x-www-form-urlencoded",
    } | headers
    data = body if body is None or isinstance(body, str) else json.dumps(body)
    with requests.Session() as session:
        session.trust_env = False
        url = f"{sandbox.url}/1/chalk-bump-f49/{path}"
        return session.request(method, url, data=data, headers=headers, timeout=10)

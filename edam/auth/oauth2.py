"""OAuth 2 with PKCE. The EDAM token is a claim inside the access token."""

import base64
import json
import os
import secrets
import time
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any

from oauthlib.common import add_params_to_uri
from oauthlib.oauth2 import WebApplicationClient

from edam.auth.callback import callback_fields
from edam.auth.credentials import Credentials, Storable, from_milliseconds
from edam.errors import AuthorizationDeclinedError, InputError, OAuthError
from edam.rpc.http import TIMEOUT, Http
from edam.service import Service

SCOPE = "openid profile mono_authn_token email offline_access"
_FORM = "application/x-www-form-urlencoded"


@dataclass(frozen=True)
class PendingOAuth2(Storable):
    """A login that waits for the user. Keep it with their session until the callback comes."""

    authorize_url: str = field(repr=False)
    state: str = field(repr=False)
    code_verifier: str = field(repr=False)
    client_id: str
    redirect_uri: str
    token_url: str


class OAuth2:
    """The authorization-code flow, with the same `start` and `finish` as `OAuth1`.

    Give your app's `client_id`; or its `app_name`, and each `start` registers a public client
    under that name. `pending.client_id` is worth keeping, to register only once.
    """

    def __init__(
        self,
        client_id: str | None = None,
        service: str | None = None,
        *,
        app_name: str | None = None,
        timeout: float = TIMEOUT,
        ca_file: str | os.PathLike[str] | None = None,
    ) -> None:
        if not client_id and not app_name:
            raise InputError("OAuth 2 needs your app's client_id, or an app_name to register.")
        self._service = Service.resolve(service)
        self._client_id, self._app_name = client_id, app_name
        self._timeout, self._ca_file = timeout, ca_file

    def start(self, callback_url: str, *, layout: str = "full") -> PendingOAuth2:
        """Send the user to the result's `authorize_url`. OAuth 2 has only one layout."""
        with self._connect() as http:
            endpoints = self._discover(http)
            client_id = self._client_id or self._register(http, endpoints, callback_url)
        client = WebApplicationClient(client_id)
        verifier, state = secrets.token_urlsafe(64), secrets.token_urlsafe(32)
        query = {
            "response_type": "code",
            "client_id": client_id,
            "redirect_uri": callback_url,
            "scope": SCOPE,
            "state": state,
            "code_challenge": client.create_code_challenge(verifier, "S256"),
            "code_challenge_method": "S256",
        }
        url = add_params_to_uri(endpoints["authorization_endpoint"], list(query.items()))
        token_url = endpoints["token_endpoint"]
        return PendingOAuth2(url, state, verifier, client_id, callback_url, token_url)

    def finish(self, pending: PendingOAuth2 | str, callback_url: str) -> Credentials:
        """Trade the callback's code for tokens. `pending` may still be JSON."""
        if isinstance(pending, str):
            pending = PendingOAuth2.from_json(pending)
        callback = callback_fields(callback_url, "state", pending.state)
        if callback.get("error") == "access_denied":
            raise AuthorizationDeclinedError("The authorization was declined.")
        if not callback.get("code"):
            raise OAuthError(f"The authorization failed ({_reason(callback)}). Start again.")
        body = WebApplicationClient(pending.client_id).prepare_request_body(
            callback["code"], pending.redirect_uri, code_verifier=pending.code_verifier
        )
        with self._connect() as http:
            return _redeem(http, self._service, pending.token_url, pending.client_id, body)

    def _connect(self) -> closing[Http]:
        return closing(Http(timeout=self._timeout, ca_file=self._ca_file))

    def _discover(self, http: Http) -> dict[str, str]:
        site = self._service.accounts_url
        status, found = _request(http, "GET", f"{site}/.well-known/oauth-authorization-server")
        if not (found.get("authorization_endpoint") and found.get("token_endpoint")):
            raise OAuthError(
                f"{site} does not offer OAuth 2 (HTTP {status}). Try `edam login` with "
                "--oauth1, --password or --token-stdin."
            )
        names = ("authorization_endpoint", "token_endpoint", "registration_endpoint")
        return {name: self._service.own(str(found[name])) for name in names if found.get(name)}

    def _register(self, http: Http, endpoints: dict[str, str], callback_url: str) -> str:
        advice = "Give a client id of your own, or a token with `edam login --token-stdin`."
        if "registration_endpoint" not in endpoints:
            raise OAuthError(f"The service does not register new apps. {advice}")
        app = {
            "client_name": self._app_name,
            "redirect_uris": [callback_url],
            "grant_types": ["authorization_code", "refresh_token"],
            "response_types": ["code"],
            "token_endpoint_auth_method": "none",
            "scope": SCOPE,
        }
        url = endpoints["registration_endpoint"]
        status, found = _request(http, "POST", url, json.dumps(app), "application/json")
        if not found.get("client_id"):
            cause = f"HTTP {status}, {_reason(found)}"
            raise OAuthError(f"The service would not register the app ({cause}). {advice}")
        return str(found["client_id"])


def refresh(credentials: Credentials, http: Http) -> Credentials:
    client_id, url = credentials.extra["client_id"], credentials.extra["token_url"]
    body = WebApplicationClient(client_id).prepare_refresh_body(
        refresh_token=credentials.refresh_token, client_id=client_id
    )
    new = _redeem(http, Service.resolve(credentials.service), url, client_id, body)
    return replace(
        new,
        note_store_url=new.note_store_url or credentials.note_store_url,
        username=credentials.username,
        refresh_token=new.refresh_token or credentials.refresh_token,
    )


def _redeem(http: Http, service: Service, url: str, client_id: str, body: str) -> Credentials:
    status, grant = _request(http, "POST", service.own(url), body, _FORM)
    if status != 200 or "access_token" not in grant:
        raise OAuthError(
            f"The service gave no token (HTTP {status}, {_reason(grant)}). The login has "
            "expired or was revoked: log in again, for example with `edam login`."
        )
    token = _claims(grant["access_token"]).get("mono_authn_token")
    if not token or not isinstance(token, str):
        raise OAuthError(
            "The access token has no mono_authn_token claim, so it cannot be used with EDAM. "
            "This client id or plan lacks that scope; try `edam login --token-stdin`."
        )
    credentials = Credentials(
        token,
        service.url,
        note_store_url=_claims(grant.get("id_token")).get("notestore_url"),
        method="oauth2",
        extra={"client_id": client_id, "token_url": url},
        refresh_token=grant.get("refresh_token"),
    )
    lifetime = grant.get("expires_in")
    if credentials.refresh_token and isinstance(lifetime, int | float):
        ends = [credentials.expires, from_milliseconds((time.time() + lifetime) * 1000)]
        return replace(credentials, expires=min(filter(None, ends), default=None))
    return credentials


def _request(
    http: Http, method: str, url: str, body: str = "", content_type: str | None = None
) -> tuple[int, dict[str, Any]]:
    # requests-oauthlib's session is not used: it logs tokens, and refuses the sandbox's plain
    # HTTP on loopback unless a variable switches that check off for the whole process.
    headers = {"Accept": "application/json"} | (
        {"Content-Type": content_type} if content_type else {}
    )

    def attempt() -> tuple[int, dict[str, Any]]:
        reply = http.send(method, url, body=body.encode() or None, headers=headers)
        if reply.status >= 429:
            raise reply.error()
        return reply.status, _json_object(reply.body)

    return http.run(attempt, what="The login", repeatable=method == "GET")


def _claims(jwt: object) -> dict[str, Any]:
    """A JWT's payload. It came straight from its issuer over TLS, so no signature is checked."""
    try:
        return _json_object(base64.urlsafe_b64decode(str(jwt).split(".")[1] + "=="))
    except (IndexError, ValueError):
        return {}


def _json_object(data: bytes) -> dict[str, Any]:
    try:
        found = json.loads(data)
    except (RecursionError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def _reason(reply: dict[str, Any]) -> str:
    """The error's code. Its free-text description could echo a secret."""
    code = str(reply.get("error", ""))
    return code if code.isidentifier() and len(code) < 40 else "no reason given"

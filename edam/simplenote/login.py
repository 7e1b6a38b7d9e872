"""Logging in to Simplenote: by password with an API key, or by a code sent by e-mail."""

import json
import os
from contextlib import closing
from typing import Unpack

from edam.client.client import HttpOptions
from edam.errors import AuthError, EdamError, InputError, LoginError, ProtocolError, RateLimitError
from edam.rpc.http import Http, Reply
from edam.simplenote.client import Client
from edam.simplenote.credentials import Credentials
from edam.simplenote.replies import json_object, words_of
from edam.simplenote.service import Service

REQUEST_SOURCE = "edam"
LOCKOUT_SECONDS = 600
"""How long failed logins are reported to block an address."""


def log_in(
    username: str,
    password: str,
    api_key: str | None = None,
    service: str | None = None,
    **options: Unpack[HttpOptions],
) -> Credentials:
    """Log in by password. The key is your own, by default from `SIMPLENOTE_API_KEY`."""
    key, where, username = require_key(api_key), Service.resolve(service), _address(username)
    fields = {"username": username, "password": password}
    reply = _post(f"{where.auth_url}/authorize/", fields, options, {"X-Simperium-API-Key": key})
    if reply.status == 200:
        return Credentials(_token(reply, "access_token"), where.url, username)
    words = words_of(reply, password, key)
    if error := _not_about_the_user(reply, words):
        raise error
    said = reply.body.decode(errors="replace").lower()
    if "key" in said:
        cause, parameter = "Simplenote does not accept the API key. Check it.", "api_key"
    elif "compromised" in said:
        cause, parameter = "The password is known from a leak. Reset it at Simplenote.", "password"
    elif "verification" in said:
        cause, parameter = "Confirm the address first, by Simplenote's e-mail.", "username"
    elif reply.status == 401:
        cause, parameter = "The address or the password is wrong.", "password"
    else:
        raise LoginError(f"Simplenote refused the login ({words}). Try a code or a token.")
    raise AuthError(f"{cause} (The service said: {words})", parameter=parameter)


def require_key(api_key: str | None = None) -> str:
    if key := (api_key or os.environ.get("SIMPLENOTE_API_KEY", "")).strip():
        return key
    raise LoginError(
        "A login by password needs your own API key in SIMPLENOTE_API_KEY. "
        "Without one, use `edam simplenote login --code`."
    )


def request_code(
    username: str,
    service: str | None = None,
    *,
    request_source: str = REQUEST_SOURCE,
    **options: Unpack[HttpOptions],
) -> None:
    """Have Simplenote send a login code by e-mail. `request_source` names the app that asks."""
    fields = {"username": _address(username), "request_source": request_source}
    reply = _post(f"{Service.resolve(service).url}/account/request-login", fields, options)
    if reply.status != 200:
        words = words_of(reply)
        raise _not_about_the_user(reply, words) or LoginError(
            f"Simplenote sent no code ({words}). Check the address and the request source."
        )


def log_in_with_code(
    username: str, code: str, service: str | None = None, **options: Unpack[HttpOptions]
) -> Credentials:
    """Exchange the code from `request_code` for a token, and check that the token works."""
    where, username = Service.resolve(service), _address(username)
    fields = {"username": username, "auth_code": "".join(code.split()).upper()}
    reply = _post(f"{where.url}/account/complete-login", fields, options)
    if reply.status != 200:
        words = words_of(reply, fields["auth_code"])
        raise _not_about_the_user(reply, words) or AuthError(
            f"The code is wrong, used or too old ({words}). Ask for a new one.", parameter="code"
        )
    credentials = Credentials(_token(reply, "sync_token"), where.url, username)
    try:
        check(credentials, **options)
    except AuthError:
        raise LoginError(
            "The code was right, but Simplenote refuses the token that it gave for it. It is "
            "reported to do so unless the request source (--request-source) is that of one of its "
            "own apps. Log in by password with your own API key, or with a token that you hold."
        ) from None
    return credentials


def check(credentials: Credentials, **options: Unpack[HttpOptions]) -> None:
    """Raise `AuthError` unless the token opens an account."""
    with Client(credentials, **options) as client:
        next(iter(client.index(limit=1)), None)


def _post(
    url: str, fields: dict[str, str], options: HttpOptions, headers: dict[str, str] | None = None
) -> Reply:
    # Sent once: a code is spent by its first use, and failed logins add up to a lockout.
    headers = {"Content-Type": "application/json", **(headers or {})}
    with closing(Http(**options)) as http:
        return http.send("POST", url, body=json.dumps(fields).encode(), headers=headers)


def _not_about_the_user(reply: Reply, words: str) -> EdamError | None:
    if reply.status == 429 or b"rate limit" in reply.body.lower():  # It has come with a 400, too.
        given = reply.headers.get("Retry-After", "")
        wait = int(given) if given.isdecimal() else LOCKOUT_SECONDS
        message = f"Simplenote is holding back logins ({words}). Try again in {wait} seconds."
        return RateLimitError(message, retry_after=wait)
    return None if reply.status in (400, 401, 403) else reply.error()


def _token(reply: Reply, name: str) -> str:
    token = json_object(reply).get(name)
    if not isinstance(token, str) or not token:
        raise ProtocolError(f"{reply.host} accepted the login, but sent no token.")
    return token


def _address(username: str) -> str:
    if not username.strip():
        raise InputError("The e-mail address is empty.")
    return username.strip().lower()

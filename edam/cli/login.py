import os
import queue
import sys
import threading
import webbrowser
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

import edam
from edam.cli._input import ask
from edam.cli._output import say, warn
from edam.cli._settings import is_from_environment, service_option
from edam.errors import HTTPError, LoginError, OAuthError
from edam.service import Service

if TYPE_CHECKING:
    from edam import Credentials, PasswordLogin

_WAIT_SECONDS = 600


@click.command("login")
@click.option(
    "--oauth2", is_flag=True, help="In a browser, as EDAM_CLIENT_ID or as a newly registered app."
)
@click.option(
    "--oauth1", is_flag=True, help="In a browser, with EDAM_CONSUMER_KEY and EDAM_CONSUMER_SECRET."
)
@click.option("--password", is_flag=True, help="By user name and password, with the same key.")
@click.option(
    "--token-stdin", is_flag=True, help="Save a token that you hold, read from standard input."
)
@click.option(
    "--consumer-key",
    envvar="EDAM_CONSUMER_KEY",
    metavar="KEY",
    help="Your API key. Its secret is EDAM_CONSUMER_SECRET.",
)
@click.option(
    "--client-id", envvar="EDAM_CLIENT_ID", metavar="ID", help="Your app's OAuth 2 client id."
)
@click.option("--username", metavar="NAME", help="For --password.")
@click.option(
    "--save-password",
    is_flag=True,
    help="Keep the password in the keychain, to log in again unasked.",
)
@click.option(
    "--no-browser", is_flag=True, help="Print the address, and take the one it leads to by pasting."
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The loopback port for the callback.",
)
@click.option("--account", metavar="NAME", help="The name to save it under, by default the user's.")
@service_option
def command(
    service: str | None,
    account: str | None,
    consumer_key: str | None,
    client_id: str | None,
    username: str | None,
    save_password: bool,
    no_browser: bool,
    port: int,
    **ways: bool,
) -> None:
    """Log in, and save the login in the system's keychain.

    With no flag it tries what can work for the service and the settings at hand.

    \b
    Example:
      edam login
      edam login --token-stdin --account work < token.txt
    """
    from edam.auth.vault import Vault

    chosen = [way for way, flag in ways.items() if flag]
    chosen = chosen or ["password"] * bool(username or save_password)
    if len(chosen) > 1:
        raise click.UsageError("Choose one of --oauth2, --oauth1, --password and --token-stdin.")
    where = Service.resolve(service)
    key = (consumer_key or "", os.environ.get("EDAM_CONSUMER_SECRET", ""))
    order = chosen or likely_ways(where, has_key=all(key), has_client_id=bool(client_id))
    if order[0] in ("oauth1", "password") and not all(key):
        raise LoginError(
            "This login needs an API key: set EDAM_CONSUMER_KEY and EDAM_CONSUMER_SECRET. "
            "With a token in hand, use `edam login --token-stdin`."
        )
    Vault(where.url).require()

    login: PasswordLogin | None = None
    if order == ["token_stdin"]:
        credentials = edam.Credentials(ask("Token", secret=True), where.url)
    elif order == ["password"]:
        name = username or ask("Username or e-mail")
        login = edam.PasswordLogin(name, ask("Password", secret=True), *key, where.url)
        credentials = login.login(lambda hint: ask(f"Two-factor code {hint}".strip()))
    else:
        flows = [
            edam.OAuth1(*key, where.url)
            if way == "oauth1"
            else edam.OAuth2(client_id, where.url, app_name="edam")
            for way in order
        ]
        credentials = _in_browser(flows, port, open_it=not no_browser)

    with edam.Client(credentials) as client:
        user = client.user
        credentials = replace(client.credentials, username=user.username, user_id=user.id)
    saved = edam.Keychain().save(credentials, account, password=login if save_password else None)
    say(f"Logged in to {where.url} as {user.username}. Saved in the keychain as {saved.account}.")
    if is_from_environment(None):
        warn("EDAM_TOKEN is set, and outranks the saved login until you unset it.")


def likely_ways(service: Service, *, has_key: bool, has_client_id: bool) -> list[str]:
    """Best first. Yinxiang has only passwords; evernote.com is said to have only OAuth 2."""
    if service.is_yinxiang:
        return ["password"]
    if not has_key:
        return ["oauth2"]
    return ["oauth2", "oauth1"] if has_client_id or service.is_evernote else ["oauth1", "oauth2"]


def _in_browser(flows: list[Any], port: int, *, open_it: bool) -> "Credentials":
    from edam.auth.callback import listen

    with listen(port) as (callback, visits):
        for flow in flows:
            try:
                pending = flow.start(callback)
                break
            except (HTTPError, OAuthError) as error:
                if flow is flows[-1]:
                    raise
                warn(f"{error} Trying the other kind of OAuth.")
        warn("Open this address, and authorize the app:")
        warn(pending.authorize_url)
        warn("If the browser is on another machine, paste the address that it ends up at:")
        if open_it and _has_desktop():
            threading.Thread(
                target=webbrowser.open, args=[pending.authorize_url], daemon=True
            ).start()
        threading.Thread(target=_read_pasted, args=[visits], daemon=True).start()
        credentials: Credentials = flow.finish(pending, _first(visits))
        return credentials


def _has_desktop() -> bool:
    """Without one, `webbrowser` would start a text browser over our own prompt."""
    settings = ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform != "linux" or any(map(os.environ.get, settings))


def _read_pasted(visits: "queue.Queue[str]") -> None:
    # Unbuffered: a thread that waits inside sys.stdin holds a lock that Python needs to exit.
    with suppress(OSError, ValueError), open(sys.stdin.fileno(), "rb", 0, closefd=False) as stdin:
        if line := next((line for line in stdin if line.strip()), None):
            visits.put(line.decode(errors="replace"))


def _first(visits: "queue.Queue[str]") -> str:
    for _ in range(_WAIT_SECONDS):  # In steps, since on Windows Ctrl-C cannot end a long wait.
        with suppress(queue.Empty):
            return visits.get(timeout=1)
    raise LoginError("Nobody authorized the app within ten minutes. Run `edam login` again.")

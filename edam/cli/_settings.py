"""Where commands get their login and their mirror: a flag, the environment, the saved login."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

import edam
from edam.errors import LoginError, MirrorError
from edam.service import Service, data_dir

if TYPE_CHECKING:
    from edam.auth.credentials import Credentials

F = TypeVar("F", bound=Callable[..., Any])

service_option = click.option(
    "--service", metavar="NAME|URL", help="evernote, yinxiang or a base URL.  [env: EDAM_SERVICE]"
)
account_option = click.option("--account", metavar="NAME", help="Which saved login to use.")
db_option = click.option(
    "--db",
    type=click.Path(dir_okay=False, path_type=Path),
    envvar="EDAM_DB",
    help="The mirror's file, by default one for each account.  [env: EDAM_DB]",
)


no_wait_option = click.option(
    "--no-wait", is_flag=True, help="Exit with 75 at a rate limit, and do not wait for it to end."
)


def login_options(command: F) -> F:
    """Adds `service` and `account`."""
    return service_option(account_option(command))


def mirror_options(command: F) -> F:
    """Adds `db`, `service` and `account`."""
    return db_option(login_options(command))


def open_client(service: str | None, account: str | None, **options: Any) -> "edam.Client":
    if credentials := _from_environment(service, account):
        return edam.Client(credentials, **options)
    return edam.Client.from_keychain(account, service, **options)


def open_mirror(db: Path | None, service: str | None, account: str | None) -> "edam.Mirror":
    """An existing mirror. Neither the network nor the keyring is touched."""
    return edam.Mirror(db or _default_mirror(service, account), create=False)


def mirror_path(service: Service, user_id: int) -> Path:
    host = re.sub(r"[^a-z0-9.-]", "_", service.host)
    return data_dir() / f"{host}-{user_id}.db"


def _from_environment(service: str | None, account: str | None) -> "Credentials | None":
    if not is_from_environment(account):
        return None
    return edam.Credentials(os.environ["EDAM_TOKEN"], service or "")


def _default_mirror(service: str | None, account: str | None) -> Path:
    try:
        login = _from_environment(service, account) or edam.Keychain().find(account, service)
        if login.user_id:
            return mirror_path(Service.resolve(login.service), login.user_id)
    except LoginError:
        if account or service:
            raise
    # A backup stays usable after logging out.
    mirrors = [path for path in data_dir().glob("*.db") if re.search(r"-[0-9]+$", path.stem)]
    if len(mirrors) != 1:
        advice = "Choose one with --db." if mirrors else "Run `edam sync` first, or pass --db."
        raise MirrorError(f"There are {len(mirrors) or 'no'} mirrors in {data_dir()}. {advice}")
    return mirrors[0]


def is_from_environment(account: str | None) -> bool:
    """Whether `EDAM_TOKEN` is the login. Naming an account outranks it."""
    return bool(os.environ.get("EDAM_TOKEN")) and not account

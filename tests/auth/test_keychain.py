import os
import shutil
import sys
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import keyring
import pytest

import edam
from edam.auth.vault import Vault
from edam.service import Service, data_dir
from edam.types import EDAMErrorCode, EDAMUserException
from tests.auth.test_oauth import log_in, oauth2
from tests.keyrings import PlainFile
from tests.support import run


@pytest.fixture
def login(edam_sandbox):
    key = edam_sandbox.consumer_key, edam_sandbox.consumer_secret
    return edam.PasswordLogin("sandbox", edam_sandbox.password, *key, edam_sandbox.url)


def test_a_password_login_checks_the_version_first(edam_sandbox, login):
    credentials = login.login()
    assert list(edam_sandbox.calls) == ["checkVersion", "authenticateLongSession"]
    assert (credentials.username, credentials.shard) == ("sandbox", "s1")
    assert credentials.expires > datetime.now(UTC) + timedelta(days=300)


def test_yinxiang_gets_its_own_procedure(edam_sandbox, login, monkeypatch):
    edam_sandbox.faults.inject(
        EDAMUserException(EDAMErrorCode.UNSUPPORTED_OPERATION), "authenticateLongSession"
    )
    assert login.login().user_id == edam_sandbox.user.id
    assert Service.resolve("yinxiang").is_yinxiang
    monkeypatch.setattr(Service, "is_yinxiang", True)
    edam_sandbox.reset_counts()
    login.login()
    assert list(edam_sandbox.calls) == ["checkVersion", "authenticateLongSessionV2"]


@pytest.mark.parametrize("long_session", [True, False])
def test_a_second_factor_is_asked_for(edam_sandbox, login, long_session):
    user = edam_sandbox.add_user("careful", two_factor_code="123456")
    login = replace(login, username="careful", long_session=long_session)
    with pytest.raises(edam.LoginError, match="two-factor"):
        login.login()
    with pytest.raises(edam.AuthError, match="code is wrong"):
        login.login(lambda hint: "000000")
    assert edam.Client(login.login(lambda hint: "123 456")).user.id == user.id


@pytest.mark.parametrize(
    ("field", "cause"),
    [
        ("username", "no such user"),
        ("password", "password is wrong"),
        ("consumer_key", "consumer key"),
        ("consumer_secret", "consumer secret"),
    ],
)
def test_a_refused_password_login_names_the_cause(login, field, cause):
    with pytest.raises(edam.AuthError, match=cause):
        replace(login, **{field: "other"}).login()


def test_a_closed_password_login_says_what_else_to_try(edam_sandbox, login):
    edam_sandbox.faults.closed_logins.add("password")
    with pytest.raises(edam.LoginError, match=r"closed.*--oauth2"):
        login.login()


def test_a_short_session_refreshes_itself(edam_sandbox, login):
    edam_sandbox.faults.token_lifetime = 60
    client = edam.Client(credentials := replace(login, long_session=False).login())
    client.sync_state()
    client.sync_state()
    assert edam_sandbox.calls["refreshAuthentication"] == 1
    assert client.credentials.token != credentials.token


@pytest.mark.parametrize("long_session", [True, False])
def test_a_saved_password_logs_in_again(edam_sandbox, login, secure_keyring, long_session):
    login = replace(login, long_session=long_session)
    edam.Keychain().save(first := login.login(), password=login)
    edam_sandbox.expire_tokens()
    assert edam.Client.from_keychain().sync_state().updateCount == 1
    assert edam.Keychain().load().token != first.token
    on_disk = "".join(path.read_text() for path in data_dir().iterdir())
    assert "sandbox" in on_disk
    assert "S=s1" not in on_disk and login.password not in on_disk


def test_without_a_saved_password_expiry_is_an_error(edam_sandbox, login, secure_keyring):
    edam.Keychain().save(login.login(), password=login)
    edam.Keychain().save(login.login())
    assert login.password not in str(secure_keyring.entries())
    edam_sandbox.expire_tokens()
    with pytest.raises(edam.TokenExpiredError, match="edam login"):
        edam.Client.from_keychain().sync_state()


def test_two_processes_share_a_rotating_refresh_token(edam_sandbox, secure_keyring):
    edam.Keychain().save(log_in(edam_sandbox, oauth2(edam_sandbox)))
    clients = [edam.Client.from_keychain(), edam.Client.from_keychain()]
    edam_sandbox.expire_tokens()
    edam_sandbox.reset_counts()
    assert [client.sync_state().updateCount for client in clients] == [1, 1]
    assert edam_sandbox.calls["oauth2.token"] == 1


def test_logins_are_kept_for_each_service_and_user(secure_keyring):
    keychain = edam.Keychain()
    for token, service, name in [
        ("a", "evernote", "me"),
        ("b", "yinxiang", "me"),
        ("c", "evernote", "work"),
    ]:
        keychain.save(edam.Credentials(token, service), name)
    assert [keychain.load(*which).token for which in [(), ("me",), ("ME", "evernote")]] == [
        "c",
        "b",
        "a",
    ]
    keychain.forget("work")
    assert keychain.load(service="evernote").token == "a"
    with pytest.raises(edam.LoginError, match="No login is saved for work"):
        keychain.load("work")


def test_a_secret_over_windows_limit_is_kept_in_pieces_and_leaves_none_behind(secure_keyring):
    vault = Vault("https://notes.example")
    for secret in ("é😀" * 3000, "x" * 2000, "short"):
        vault.set("token", secret)
        assert vault.get("token") == secret
    assert len(secure_keyring.entries()) == 1
    vault.set("token", "x" * 9000)
    vault.delete("token")
    assert secure_keyring.entries() == {}


def test_logins_saved_by_the_first_release_open(secure_keyring):
    saved = '{"service": "https://notes.example", "account": "me", "user_id": 7}'
    index = f'{{"version": 1, "logins": [{saved}]}}'
    (data_dir() / "logins.json").write_text(index)
    service = "edam https://notes.example"
    secure_keyring.set_password(service, "token me", '["one", "two"]')
    secure_keyring.set_password(
        service, "one", r'"{\"token\": \"t\", \"service\": \"https://notes.example\", '
    )
    secure_keyring.set_password(service, "two", r'\"expires\": \"2030-01-01T00:00:00+00:00\"}"')
    credentials = edam.Keychain().load()
    assert (credentials.token, credentials.expires.year) == ("t", 2030)


@pytest.mark.parametrize("plain_file", [False, True])
def test_nothing_is_saved_without_a_secure_keyring(plain_file):
    if plain_file:
        keyring.set_keyring(PlainFile())
    with pytest.raises(edam.KeychainError, match=r"no secure keyring.*EDAM_TOKEN"):
        edam.Keychain().save(edam.Credentials("token"))
    assert (list(data_dir().iterdir()), PlainFile().entries()) == ([], {})


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("gnome-keyring-daemon"), reason="needs gnome-keyring and dbus")
def test_a_real_secret_service_keeps_the_login(edam_sandbox, tmp_path):
    script = """set -e
        printf unlock | gnome-keyring-daemon --unlock --components=secrets >/dev/null
        echo "$PASSWORD" | "$0" -m edam login --username sandbox --save-password
        "$0" -m edam whoami
        "$0" -c 'import keyring; print(keyring.get_keyring())'
        "$0" -m edam logout"""
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": str(tmp_path),
        "XDG_RUNTIME_DIR": str(tmp_path),
        "PASSWORD": edam_sandbox.password,
        "EDAM_SERVICE": edam_sandbox.url,
        "EDAM_CONSUMER_KEY": edam_sandbox.consumer_key,
        "EDAM_CONSUMER_SECRET": edam_sandbox.consumer_secret,
    }
    output = run(
        "dbus-run-session", "--", "sh", "-c", script, sys.executable, env=environment, timeout=60
    )
    assert "username\tsandbox" in output
    assert "SecretService" in output
    stored = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert stored and not any(edam_sandbox.password.encode() in data for data in stored)

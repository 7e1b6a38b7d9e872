import pytest
from werkzeug import exceptions

import edam
from edam import errors, simplenote
from edam.sandbox.simperium.logins import CODE_GUESSES

ADDRESS = "sandbox@example.com"


@pytest.fixture(autouse=True)
def settings(edam_sandbox, isolated_settings, monkeypatch):
    monkeypatch.setenv("SIMPLENOTE_SERVICE", edam_sandbox.url)
    monkeypatch.setenv("SIMPLENOTE_API_KEY", edam_sandbox.simplenote_api_key)


def test_a_saved_login_is_used_again_and_is_none_of_evernotes(edam_sandbox, client, secure_keyring):
    note = client.create("one")
    simplenote.log_in(" Sandbox@Example.com", edam_sandbox.password).save()
    for _ in range(2):
        with simplenote.Client.from_keychain() as saved:
            assert (saved.credentials.username, saved.get(note.id)) == (ADDRESS, note)
    assert edam_sandbox.calls["simperium.authorize"] == 1
    assert edam.Keychain().accounts() == []
    assert edam_sandbox.password not in str(secure_keyring.entries())
    simplenote.Credentials.forget()
    with pytest.raises(errors.LoginError, match="edam simplenote login"):
        simplenote.Client.from_keychain()


def test_a_wrong_key_is_told_from_a_wrong_password(edam_sandbox, monkeypatch):
    with pytest.raises(errors.AuthError, match="API key") as key:
        simplenote.log_in(ADDRESS, edam_sandbox.password, "other")
    with pytest.raises(errors.AuthError, match="password is wrong") as password:
        simplenote.log_in(ADDRESS, "guess")
    assert (key.value.parameter, password.value.parameter) == ("api_key", "password")
    monkeypatch.delenv("SIMPLENOTE_API_KEY")
    with pytest.raises(errors.LoginError, match="SIMPLENOTE_API_KEY"):
        simplenote.log_in(ADDRESS, edam_sandbox.password)
    assert edam_sandbox.calls.total() == 2


@pytest.mark.parametrize(
    ("refusal", "error", "words"),
    [
        (exceptions.BadRequest("rate limited"), errors.RateLimitError, "rate limited.*600 sec"),
        (exceptions.TooManyRequests("slow down"), errors.RateLimitError, "slow down"),
        (exceptions.BadRequest("missing api key"), errors.AuthError, "API key.*missing api key"),
        (exceptions.Unauthorized("compromised password"), errors.AuthError, "leak"),
        (exceptions.Forbidden("verification required"), errors.AuthError, "Confirm the address"),
        (exceptions.BadRequest("bad\nsandbox-password"), errors.LoginError, r"\(bad <secret>\)"),
        (exceptions.BadGateway(), errors.HTTPError, "502"),
    ],
)
def test_a_refused_login_is_explained_and_not_repeated(edam_sandbox, faults, refusal, error, words):
    faults.inject(refusal)
    with pytest.raises(error, match=words):
        simplenote.log_in(ADDRESS, edam_sandbox.password)
    assert edam_sandbox.calls.total() == 1


def test_many_wrong_passwords_lock_the_login(edam_sandbox):
    for _ in range(10):
        with pytest.raises(errors.AuthError):
            simplenote.log_in(ADDRESS, "guess")
    with pytest.raises(errors.RateLimitError):
        simplenote.log_in(ADDRESS, edam_sandbox.password)


def test_a_mailed_code_logs_in_once_however_it_is_typed(edam_sandbox, client):
    note = client.create("one")
    simplenote.request_code(ADDRESS.upper())
    (mail,) = edam_sandbox.outbox
    assert (mail.to, mail.subject.split()[-1]) == ((ADDRESS,), "edam")
    with simplenote.Client(
        simplenote.log_in_with_code(ADDRESS, " ".join(mail.body.lower()))
    ) as new:
        assert new.get(note.id) == note
    with pytest.raises(errors.AuthError, match="request-not-found"):
        simplenote.log_in_with_code(ADDRESS, mail.body)


def test_a_code_survives_only_a_few_wrong_guesses(edam_sandbox):
    simplenote.request_code(ADDRESS)
    for _ in range(CODE_GUESSES):
        with pytest.raises(errors.AuthError, match="invalid-code"):
            simplenote.log_in_with_code(ADDRESS, "000000")
    with pytest.raises(errors.AuthError, match="request-not-found"):
        simplenote.log_in_with_code(ADDRESS, edam_sandbox.outbox[0].body)


def test_a_token_refused_for_its_request_source_is_explained(edam_sandbox, faults):
    faults.closed_logins.add("code")
    simplenote.request_code(ADDRESS, request_source="my-app")
    assert edam_sandbox.outbox[0].subject.endswith("my-app")
    with pytest.raises(errors.LoginError, match=r"code was right.*request source"):
        simplenote.log_in_with_code(ADDRESS, edam_sandbox.outbox[0].body)

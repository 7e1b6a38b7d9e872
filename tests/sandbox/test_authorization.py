"""The OAuth 1.0a provider's checks, and the authorization page."""

import re
import time
from urllib.parse import parse_qsl, urlsplit

import pytest
import requests
from oauthlib import oauth1

CALLBACK = "http://127.0.0.1/back?mine=1"
MARKUP = '"><script>'


def sign(sandbox, **options):
    key = {"client_key": sandbox.consumer_key, "client_secret": sandbox.consumer_secret}
    client = oauth1.Client(**key | {"callback_uri": CALLBACK, "signature_type": "QUERY"} | options)
    return client.sign(f"{sandbox.url}/oauth")[0]


def ask(url):
    reply = requests.get(url)
    return reply.status_code, dict(parse_qsl(reply.text, keep_blank_values=True))


def start(sandbox, **options):
    """Returns the page's address, and what signs the last step."""
    _, fields = ask(sign(sandbox, **options))
    token, secret = fields["oauth_token"], fields["oauth_token_secret"]
    page = requests.Request("GET", f"{sandbox.url}/OAuth.action", params={"oauth_token": token})
    return page.prepare().url, {"resource_owner_key": token, "resource_owner_secret": secret}


def verifier_in(callback):
    return dict(parse_qsl(urlsplit(callback).query)).get("oauth_verifier")


def submit(browser, url, **fields):
    csrf = re.search(r'name="csrf" value="(.+?)"', browser.get(url).text)[1]
    return browser.post(url, {"csrf": csrf, "action": "authorize"} | fields, allow_redirects=False)


@pytest.fixture
def sandbox(world):
    return world.sandbox


@pytest.fixture
def browser():
    with requests.Session() as session:
        yield session


@pytest.mark.parametrize("method", ["HMAC-SHA1", "PLAINTEXT"])
def test_a_verifier_buys_one_token_on_the_users_shard(world, sandbox, method):
    page, signer = start(sandbox, signature_method=method)
    assert (signer["resource_owner_secret"] == "") == (method == "PLAINTEXT")
    callback = sandbox.authorize(page, "reader")
    assert callback.startswith(f"{CALLBACK}&")
    signer |= {"signature_method": method, "verifier": verifier_in(callback)}
    _, fields = ask(sign(sandbox, **signer))
    assert (fields["edam_shard"], fields["oauth_token_secret"]) == ("s2", "")
    assert world.owner.using(fields["oauth_token"]).getUser().id == int(fields["edam_userId"])
    assert ask(sign(sandbox, **signer)) == (401, {"oauth_problem": "token_rejected"})


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"client_secret": "wrong"}, "signature_invalid"),
        ({"client_secret": "wrong", "signature_method": "PLAINTEXT"}, "signature_invalid"),
        ({"client_key": "unknown"}, "consumer_key_unknown"),
        ({"signature_method": "HMAC-SHA256"}, "parameter_rejected"),
        ({"timestamp": "soon"}, "parameter_rejected"),
        ({"callback_uri": None}, "parameter_absent"),
        ({"callback_uri": "javascript:void(0)"}, "parameter_absent"),
    ],
)
def test_a_badly_signed_request_is_refused_with_its_problem(sandbox, options, problem):
    status, fields = ask(sign(sandbox, **options))
    assert (status in (400, 401), fields["oauth_problem"]) == (True, problem)


@pytest.mark.parametrize(("offset", "status"), [(-900, 401), (900, 401), (-300, 200)])
def test_a_timestamp_may_be_ten_minutes_off(sandbox, offset, status):
    answer, fields = ask(sign(sandbox, timestamp=str(int(time.time()) + offset)))
    assert (answer, fields.get("oauth_problem")) == (status, {401: "timestamp_refused"}.get(status))


def test_a_request_can_be_neither_replayed_nor_altered(sandbox):
    url = sign(sandbox)
    assert ask(url)[0] == 200
    assert ask(url) == (401, {"oauth_problem": "nonce_used"})
    assert ask(sign(sandbox).replace("back", "else")) == (
        401,
        {"oauth_problem": "signature_invalid"},
    )


def test_the_last_step_needs_the_users_consent_the_verifier_and_the_same_key(sandbox):
    page, signer = start(sandbox)
    invalid = 401, {"oauth_problem": "verifier_invalid"}
    assert ask(sign(sandbox, **signer)) == invalid
    signer["verifier"] = verifier_in(sandbox.authorize(page))
    other = sandbox.add_key("other")
    for change in (
        {"verifier": "wrong"},
        {"client_key": "other", "client_secret": other.consumer_secret},
    ):
        assert ask(sign(sandbox, **signer | change)) == invalid
    assert ask(sign(sandbox, **signer | {"resource_owner_secret": "wrong"}))[0] == 401
    assert ask(sign(sandbox, **signer))[0] == 200


@pytest.mark.parametrize("approve", [True, False])
def test_a_page_is_answered_once(sandbox, approve):
    page, _ = start(sandbox)
    assert bool(verifier_in(sandbox.authorize(page, approve=approve))) == approve
    assert requests.get(page).status_code == 400


@pytest.mark.parametrize("layout", ["full", "microclip", "mobile", MARKUP])
def test_each_layout_refuses_to_be_framed(sandbox, layout):
    page = requests.get(start(sandbox)[0], {"format": layout})
    assert page.headers["X-Frame-Options"] == "DENY"
    assert f'<body class="{"full" if layout == MARKUP else layout}">' in page.text


def test_a_form_from_elsewhere_is_refused(sandbox, browser):
    page, _ = start(sandbox)
    login = {"username": sandbox.username, "password": sandbox.password}
    for csrf in ("", "guess"):
        assert requests.post(page, login | {"csrf": csrf}, allow_redirects=False).status_code == 403
        assert submit(browser, page, csrf=csrf, **login).status_code == 403
    assert verifier_in(submit(browser, page, **login).headers["Location"])


def test_a_wrong_password_shows_the_page_again_with_all_text_escaped(sandbox, browser):
    key = sandbox.add_key(MARKUP)
    page, _ = start(sandbox, client_key=MARKUP, client_secret=key.consumer_secret)
    reply = submit(browser, page, username=MARKUP, password="typed-password")
    assert (reply.status_code, "is wrong" in reply.text) == (401, True)
    assert reply.text.count("&quot;&gt;&lt;script&gt;") == 3
    assert "<script" not in reply.text
    assert "typed-password" not in reply.text

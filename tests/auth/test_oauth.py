import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qs, urlsplit

import pytest

import edam
from tests.support import scripted

CALLBACK = "https://app.example/back?next=%2Fnotes%3Fq%3Da+b&empty="


def oauth1(sandbox, **options):
    return edam.OAuth1(sandbox.consumer_key, sandbox.consumer_secret, sandbox.url, **options)


def plaintext(sandbox):
    return oauth1(sandbox, signature_method="PLAINTEXT")


def oauth2(sandbox):
    return edam.OAuth2(sandbox.consumer_key, sandbox.url)


def registering(sandbox):
    return edam.OAuth2(service=sandbox.url, app_name="My app")


def log_in(sandbox, flow):
    pending = flow.start(CALLBACK)
    return flow.finish(pending, sandbox.authorize(pending.authorize_url))


every_flow = pytest.mark.parametrize("flow", [oauth1, plaintext, oauth2, registering])


@every_flow
def test_another_worker_can_finish_a_login(edam_sandbox, flow):
    user = edam_sandbox.add_user("far", shard="s5")
    pending = flow(edam_sandbox).start(CALLBACK)
    callback = edam_sandbox.authorize(pending.authorize_url, user)
    assert parse_qs(urlsplit(callback).query)["next"] == ["/notes?q=a b"]

    credentials = flow(edam_sandbox).finish(type(pending).from_json(pending.to_json()), callback)
    assert edam.Credentials.from_json(credentials.to_json()) == credentials
    assert (credentials.user_id, credentials.shard) == (user.id, "s5")
    assert credentials.note_store_url == f"{edam_sandbox.url}/shard/s5/notestore"
    assert credentials.expires > datetime.now(UTC)
    assert edam.Client(credentials).sync_state().updateCount == 1


@every_flow
def test_a_decline_a_strangers_callback_and_a_replay_give_no_token(edam_sandbox, flow):
    flow = flow(edam_sandbox)
    ours, declined, theirs = (flow.start(CALLBACK) for _ in range(3))
    with pytest.raises(edam.AuthorizationDeclinedError):
        flow.finish(declined, edam_sandbox.authorize(declined.authorize_url, approve=False))
    callback = edam_sandbox.authorize(theirs.authorize_url)
    with pytest.raises(edam.OAuthError, match="another login"):
        flow.finish(ours, callback)
    with pytest.raises(edam.OAuthError, match="whole address"):
        flow.finish(ours, CALLBACK)
    flow.finish(theirs.to_json(), callback)
    with pytest.raises(edam.OAuthError, match="expired"):
        flow.finish(theirs, callback)


@pytest.mark.parametrize(
    ("layout", "format"), [("full", None), ("microclip", ["microclip"]), ("mobile", ["mobile"])]
)
def test_each_layout_has_its_address(edam_sandbox, layout, format):
    url = urlsplit(oauth1(edam_sandbox).start(CALLBACK, layout=layout).authorize_url)
    assert (url.path, parse_qs(url.query).get("format")) == ("/OAuth.action", format)


def test_every_edam_field_is_kept(edam_sandbox):
    credentials = log_in(edam_sandbox, oauth1(edam_sandbox))
    names = {"shard", "userId", "expires", "noteStoreUrl", "webApiUrlPrefix"}
    assert credentials.extra.keys() == {f"edam_{name}" for name in names} | {"sandbox_lnb"}
    assert credentials.web_api_url_prefix == f"{edam_sandbox.url}/shard/s1/"
    assert round(credentials.expires.timestamp() * 1000) == int(credentials.extra["edam_expires"])


def test_an_old_style_reply_is_routed_by_edam_shard():
    replies = iter(
        [
            b"oauth_token=t&oauth_token_secret=",
            b"oauth_token=opaque&oauth_token_secret=&edam_shard=s4&edam_userId=9",
        ]
    )
    with scripted(lambda _: (200, {}, next(replies))) as (url, requests):
        flow = edam.OAuth1("key", "secret", url, signature_method="PLAINTEXT")
        credentials = flow.finish(flow.start(CALLBACK), "/back?oauth_token=t&oauth_verifier=v")
    assert 'oauth_signature="secret%26"' in requests[1].headers["Authorization"]
    assert (credentials.user_id, edam.Client(credentials).note_store_url) == (
        9,
        f"{url}/edam/note/s4",
    )


def test_error_pages_name_the_next_thing_to_try(edam_sandbox):
    with pytest.raises(edam.OAuthError, match=r"401.*consumer key"):
        edam.OAuth1(edam_sandbox.consumer_key, "wrong", edam_sandbox.url).start(CALLBACK)
    edam_sandbox.faults.closed_logins = {"oauth1", "oauth2"}
    with pytest.raises(edam.OAuthError, match=r"400.*--oauth2"):
        oauth1(edam_sandbox).start(CALLBACK)
    with pytest.raises(edam.OAuthError, match=r"404.*--token-stdin"):
        oauth2(edam_sandbox).start(CALLBACK)


def test_a_code_is_useless_without_its_verifier(edam_sandbox):
    flow = oauth2(edam_sandbox)
    pending = flow.start(CALLBACK)
    assert pending.code_verifier not in pending.authorize_url
    with pytest.raises(edam.OAuthError, match="invalid_grant"):
        flow.finish(
            replace(pending, code_verifier="x" * 64), edam_sandbox.authorize(pending.authorize_url)
        )


def test_a_missing_claim_is_named(edam_sandbox, monkeypatch):
    monkeypatch.setattr("edam.auth.oauth2.SCOPE", "openid")
    with pytest.raises(edam.OAuthError, match="mono_authn_token"):
        log_in(edam_sandbox, oauth2(edam_sandbox))


def test_discovery_cannot_point_elsewhere(edam_sandbox):
    found = {"authorization_endpoint": edam_sandbox.url, "token_endpoint": edam_sandbox.url}
    with (
        scripted(lambda _: (200, {}, json.dumps(found).encode())) as (url, _),
        pytest.raises(edam.UnsafeURLError),
    ):
        edam.OAuth2("id", url).start(CALLBACK)


@pytest.mark.parametrize("cause", ["about to expire", "refused"])
def test_all_threads_share_one_refresh_which_is_saved_before_use(edam_sandbox, cause):
    credentials, saved = log_in(edam_sandbox, registering(edam_sandbox)), []
    if cause == "refused":
        edam_sandbox.expire_tokens()
    else:
        credentials = replace(credentials, expires=datetime.now(UTC) + timedelta(seconds=30))
    edam_sandbox.reset_counts()
    with edam.Client(credentials, on_refresh=saved.append) as client, ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda _: client.note_store.listTags(), range(16))) == [[]] * 16
        assert saved == [client.credentials]
    assert edam_sandbox.calls["oauth2.token"] == 1
    assert cause == "refused" or edam_sandbox.calls["listTags"] == 16
    assert saved[0].refresh_token != credentials.refresh_token


def test_a_token_that_could_not_be_saved_is_neither_used_nor_lost(edam_sandbox):
    saved = []

    def save(credentials):
        saved.append(credentials)
        if len(saved) == 1:
            raise OSError("the database is down")

    client = edam.Client(log_in(edam_sandbox, oauth2(edam_sandbox)), on_refresh=save)
    edam_sandbox.expire_tokens()
    with pytest.raises(OSError, match="down"):
        client.sync_state()
    assert edam_sandbox.calls["getSyncState"] == 1
    assert client.sync_state().updateCount == 1
    assert saved[0] == saved[1]


def test_a_revoked_login_asks_for_a_new_one(edam_sandbox):
    client = edam.Client(log_in(edam_sandbox, oauth2(edam_sandbox)))
    edam_sandbox.revoke_tokens()
    with pytest.raises(edam.LoginError, match=r"revoked.*edam login"):
        client.sync_state()

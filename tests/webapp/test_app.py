"""The sample app, asked as a browser would ask, with the sandbox behind it."""

import logging
import re
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import pytest
from lxml import html

from edam import enml
from edam.types import EDAMErrorCode, EDAMSystemException, ResourceAttributes
from tests.support import record

both_flows = pytest.mark.parametrize("kind", ["oauth1", "oauth2"])


@pytest.fixture
def new_browser(settings):
    """Each browser talks to an app of its own, and the apps share only the session file."""

    def make(cookie=None, url="http://localhost"):
        browser = import_module("app").create_app(**settings, WEBAPP_URL=url).test_client()
        if cookie:
            browser.set_cookie("notes", cookie)
        return browser

    return make


@pytest.fixture
def browser(new_browser, edam_sandbox):
    return connect(new_browser(), edam_sandbox)


def select(response, path):
    return html.fromstring(response.text).xpath(path)


def post(browser, path):
    csrf = select(browser.get("/connect"), "//input[@name='csrf']/@value")[0]
    return browser.post(path, data={"csrf": csrf})


def connect(browser, sandbox, kind="oauth2", user=None):
    callback = sandbox.authorize(post(browser, f"/connect/{kind}").location, user)
    assert browser.get(callback).location == "/"
    return browser


def listed(browser, **query):
    return select(browser.get("/", query_string=query), "//ul[@class='notes']//a/text()")


def cookie_of(browser):
    return browser.get_cookie("notes").value


@both_flows
def test_no_token_reaches_a_page_a_cookie_a_log_or_the_file(
    new_browser, edam_sandbox, settings, kind, caplog
):
    caplog.set_level(logging.DEBUG)
    (guid,) = edam_sandbox.load([record("Mine")])
    browser = connect(new_browser(), edam_sandbox, kind)
    pages = [browser.get(path).text for path in ("/", f"/notes/{guid}")]
    stored = Path(settings["WEBAPP_DB"]).read_bytes().decode("latin-1")

    assert all("Mine" in page for page in pages)
    assert not re.search("S=s1|S%3Ds1", " ".join([*pages, cookie_of(browser), stored, caplog.text]))
    assert cookie_of(browser) not in stored


def test_over_https_the_cookie_is_secure_and_bound_to_the_host(new_browser):
    cookie = new_browser(url="https://localhost").get("/connect").headers["Set-Cookie"]
    assert re.match(r"__Host-notes=.*; Secure; HttpOnly; Path=/; SameSite=Lax", cookie)


def test_a_cookie_known_before_the_login_is_worthless_after_it(new_browser, edam_sandbox):
    connect(new_browser("planted"), edam_sandbox)
    assert new_browser("planted").get("/").location == "/connect"


@pytest.mark.parametrize("path", ["/connect/oauth1", "/connect/oauth2", "/disconnect"])
def test_a_form_from_elsewhere_is_refused(browser, new_browser, path):
    (foreign,) = select(new_browser().get("/connect"), "//input[@name='csrf']/@value")
    for form in ({}, {"csrf": foreign}, {"csrf": "é"}):
        assert browser.post(path, data=form).status_code == 403
    assert browser.get(path).status_code == 405
    assert browser.get("/").status_code == 200


@both_flows
def test_anothers_callback_is_refused_and_spoils_nothing(new_browser, edam_sandbox, kind):
    browser = new_browser()
    foreign = edam_sandbox.authorize(post(new_browser(), f"/connect/{kind}").location)
    assert browser.get(foreign).status_code == 400
    own = edam_sandbox.authorize(post(browser, f"/connect/{kind}").location)
    assert browser.get(foreign).status_code == 400
    assert browser.get(own).location == "/"


def test_a_closed_flow_is_explained_beside_the_other(new_browser, edam_sandbox):
    edam_sandbox.faults.closed_logins.add("oauth1")
    page = post(new_browser(), "/connect/oauth1").text
    assert "refused OAuth 1.0a" in page
    assert "Connect with OAuth 2" in page


def test_disconnecting_ends_the_session_and_revokes_the_token(browser, new_browser, edam_sandbox):
    old = cookie_of(browser)
    post(browser, "/disconnect")
    assert browser.get("/").location == new_browser(old).get("/").location == "/connect"
    assert edam_sandbox.calls["revokeLongSession"] == 1


def test_workers_that_meet_an_expired_token_together_refresh_it_once(
    browser, new_browser, edam_sandbox
):
    workers = [new_browser(cookie_of(browser)) for _ in range(4)]
    edam_sandbox.expire_tokens()
    edam_sandbox.reset_counts()
    edam_sandbox.faults.latency = 0.02
    with ThreadPoolExecutor(len(workers)) as pool:
        statuses = list(pool.map(lambda worker: worker.get("/").status_code, workers))
    assert statuses == [200] * 4
    assert edam_sandbox.calls["oauth2.token"] == 1


@both_flows
def test_a_revoked_login_asks_the_user_to_connect_again(new_browser, edam_sandbox, kind):
    browser = connect(new_browser(), edam_sandbox, kind)
    edam_sandbox.revoke_tokens()
    assert "Connect again" in browser.get("/").text
    assert browser.get("/").location == "/connect"


def test_search_takes_a_query_and_a_notebook_of_any_name(browser, edam_sandbox):
    odd = 'Say "hi" any: <b>'
    edam_sandbox.load([record("In", "leek", notebook=odd), record("Out", "leek"), record("Other")])
    assert odd in select(browser.get("/"), "//nav/a/text()")
    assert listed(browser, notebook=odd) == ["In"]
    assert listed(browser, q="lee* -intitle:in") == ["Out"]


def test_a_long_list_offers_more(browser, edam_sandbox):
    edam_sandbox.load(record(f"Note {number}") for number in range(51))
    assert len(listed(browser)) == 50
    (more,) = select(browser.get("/"), "//a[.='Show more']/@href")
    assert len(select(browser.get(more), "//li")) == 51


def test_a_note_links_to_itself_in_evernote_and_to_its_neighbours_here(browser, edam_client):
    target = edam_client.create_note("Target", text="a")
    note = edam_client.create_note("From", markdown=f"[next]({edam_client.link_to(target)})")
    page, link = browser.get(f"/notes/{note.guid}"), edam_client.link_to(note)
    assert select(page, "//nav/a/@href") == ["/", str(link), link.web_url()]
    assert select(page, "//a[.='next']/@href") == [f"/notes/{target.guid}"]


@pytest.mark.parametrize(
    ("mime", "served_as"),
    [("image/svg+xml", "image/svg+xml"), ("text/html", "application/octet-stream")],
)
def test_an_attachment_is_a_download_that_can_run_nothing(browser, edam_sandbox, mime, served_as):
    file = enml.make_resource(b"<script>1</script>", mime=mime)
    file.attributes = ResourceAttributes(fileName='a\r\n"é.html')
    content = enml.attach(enml.from_text(""), [file])
    (guid,) = edam_sandbox.load([record("File", content=content, resources=(file,))])
    (url,) = select(browser.get(f"/notes/{guid}"), "//*[@data-type]/@src | //*[@data-type]/@href")
    response = browser.get(url)
    assert (response.data, response.mimetype) == (file.data.body, served_as)
    assert response.headers["Content-Disposition"].startswith("attachment;")
    assert response.headers["Content-Security-Policy"] == "default-src 'none'; sandbox"
    assert response.headers["X-Content-Type-Options"] == "nosniff"


def test_mistakes_and_faults_get_a_page_and_keep_the_login(browser, edam_sandbox):
    (guid,) = edam_sandbox.load([record("Far future", updated=2**62)])
    assert browser.get(f"/notes/{guid}").status_code == 200
    assert browser.get("/?q=created:someday").status_code == 400
    for digest in ("0" * 32, "z" * 32):
        assert browser.get(f"/notes/{guid}/files/{digest}").status_code == 404
    edam_sandbox.faults.inject(EDAMSystemException(EDAMErrorCode.RATE_LIMIT_REACHED, None, 90))
    assert "Try again in 90 seconds" in browser.get("/").text
    edam_sandbox.faults.inject(EDAMSystemException(EDAMErrorCode.INTERNAL_ERROR))
    assert browser.get("/").status_code == 502
    assert listed(browser) == ["Far future"]

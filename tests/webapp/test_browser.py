"""The sample app and the sandbox's authorization page, in headless Chromium."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import edam
from edam import enml
from tests.shared import ROOT
from tests.support import record

pytestmark = pytest.mark.slow

WEBAPP = ROOT / "samples" / "webapp"
both_flows = pytest.mark.parametrize("flow", ["OAuth 1.0a", "OAuth 2"])


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "These tests need Chromium on PATH."
    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-quic", "--no-proxy-server", only_loopback]
        )


@pytest.fixture
def new_page(chromium):
    """Each page has cookies of its own."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(chromium.new_context(**options)).new_page()


@pytest.fixture
def start(settings):
    """Starts a process, by default a worker. Returns it with the first line that it prints."""
    with ExitStack() as stack:

        def start(*arguments, **overrides):
            command = [sys.executable, *(arguments or [Path(__file__).with_name("worker.py")])]
            environment = os.environ | settings | {"PYTHONPATH": str(WEBAPP)} | overrides
            process = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
            stack.enter_context(process)
            stack.callback(process.terminate)
            return process, process.stdout.readline().strip()

        yield start


@pytest.fixture
def url(start):
    return start()[1]


def begin(page, url, flow="OAuth 2"):
    page.goto(url)
    page.get_by_role("button", name=f"Connect with {flow}").click()
    page.get_by_label("Password").wait_for()
    return page


def authorize(page, username="sandbox", password="sandbox-password"):
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Authorize").click()
    page.get_by_role("button", name="Disconnect").wait_for()
    return page


def listed(page):
    page.wait_for_load_state()
    return page.locator(".notes a").all_inner_texts()


def is_connected(page, url):
    page.goto(url)
    return page.get_by_role("button", name="Disconnect").is_visible()


@both_flows
def test_one_command_serves_the_sample_account_from_login_to_disconnect(start, new_page, flow):
    _, line = start(WEBAPP / "run_sandbox.py", "--port", "0")
    _, url, *_, password = line.split()
    page = authorize(begin(new_page(), url, flow), password=password)
    page.get_by_role("link", name="Travel").click()
    assert listed(page) == ["Three days on the ridge", "Packing list"]

    page.get_by_role("searchbox").fill("ferry")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert listed(page) == ["Three days on the ridge"]
    page.locator(".notes a").click()
    page.wait_for_load_state()
    assert page.locator(".en-note img").evaluate("image => image.naturalWidth") > 0
    with page.expect_download() as download:
        page.locator(".en-file").click()
    assert download.value.suggested_filename == page.locator(".en-file").inner_text()

    page.get_by_role("button", name="Disconnect").click()
    assert not is_connected(page, url)


@both_flows
def test_a_decline_connects_nothing(url, new_page, flow):
    page = begin(new_page(), url, flow)
    page.get_by_role("button", name="Decline").click()
    assert "You declined" in page.get_by_role("alert").inner_text()
    assert not is_connected(page, url)


@both_flows
def test_a_callback_from_anothers_login_connects_nothing(url, new_page, edam_sandbox, flow):
    other = edam_sandbox.add_user("other")
    forged = edam_sandbox.authorize(begin(new_page(), url, flow).url, other)
    page = begin(new_page(), url, flow)
    assert page.goto(forged).status == 400
    assert "another login" in page.get_by_role("alert").inner_text()
    assert not is_connected(page, url)


def test_two_users_see_only_their_own_notes(url, new_page, edam_sandbox):
    (guid,) = edam_sandbox.load([record("First's", attachments=[b"private"])])
    edam_sandbox.load([record("Second's")], edam_sandbox.add_user("second"))
    first, second = begin(new_page(), url), begin(new_page(), url, "OAuth 1.0a")
    assert listed(authorize(second, "second")) == ["Second's"]
    assert listed(authorize(first)) == ["First's"]

    first.goto(f"{url}/notes/{guid}")
    file = url + first.locator(".en-file").get_attribute("href")
    assert first.request.get(file).body() == b"private"
    assert [second.goto(address).status for address in (first.url, file)] == [404, 404]


@pytest.mark.parametrize("bypass_csp", [False, True], ids=["with the policy", "without it"])
def test_script_in_a_note_does_not_run(url, new_page, edam_sandbox, bypass_csp):
    code = "window.ran=1"
    title = f'</title><script>{code}</script>"><img src=x onerror={code}>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="{code}"/>'
    image = enml.make_resource(svg.encode(), mime="image/svg+xml")
    content = (
        f'<en-note onclick="{code}"><script>{code}</script><img src="x" onerror="{code}"/>'
        f'<a href="javascript:{code};void 0">Click</a><p>&lt;script&gt;{code}&lt;/script&gt;</p>'
        f'<en-media type="image/svg+xml" hash="{image.data.bodyHash.hex()}"/></en-note>'
    )
    fields = {"content": content, "resources": (image,), "tags": (title,), "notebook": title}
    edam_sandbox.load([record(title, **fields)])

    page = authorize(begin(new_page(bypass_csp=bypass_csp), url))
    assert listed(page) == [title]
    assert page.evaluate("window.ran") is None
    page.locator(".notes a").click()
    page.get_by_text("Click", exact=True).click()
    page.wait_for_load_state()
    assert page.title() == page.locator("h1").inner_text() == title
    assert page.locator(".en-note img").evaluate("image => image.naturalWidth") == 9
    assert page.evaluate("window.ran") is None
    with page.expect_download():
        page.evaluate("location = document.querySelector('.en-note img').src")


@both_flows
def test_a_login_begun_on_one_worker_is_finished_on_another(url, start, new_page, flow):
    first, first_url = start(WEBAPP_URL=url)
    page = begin(new_page(), first_url, flow)
    first.terminate()
    first.wait()
    assert authorize(page).url == f"{url}/"


@pytest.mark.parametrize(
    ("layout", "width", "height"),
    [("full", 1024, 640), ("mobile", 360, 640), ("microclip", 500, 240)],
)
def test_the_authorization_page_fits_its_window_even_with_an_error(
    edam_sandbox, new_page, layout, width, height
):
    flow = edam.OAuth1(edam_sandbox.consumer_key, edam_sandbox.consumer_secret, edam_sandbox.url)
    page = new_page(viewport={"width": width, "height": height})
    page.goto(flow.start(edam_sandbox.url, layout=layout).authorize_url)
    page.get_by_role("button", name="Authorize").click()
    assert "wrong" in page.get_by_role("alert").inner_text()
    size = page.locator("html").evaluate("root => [root.scrollWidth, root.scrollHeight]")
    assert size == [width, height]

"""`page` is a tab of headless Chromium, in which nothing may go wrong or leave the service."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

NAMES = ["chromium", "chromium-browser", "google-chrome"]
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def browser():
    """The one on the path, or else Playwright's own."""
    program = next(filter(None, map(shutil.which, NAMES)), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def requested():
    """The address of everything that the page asked for."""
    return []


@pytest.fixture
def page(browser, api, requested):
    errors = []
    with browser.new_context(base_url=api.url) as context:
        tab = context.new_page()
        tab.set_default_timeout(90_000)
        tab.on("request", lambda request: requested.append(request.url))
        tab.on("pageerror", errors.append)
        tab.on("console", lambda note: note.type == "error" and errors.append(note.text))
        yield tab
    assert errors == []
    assert [url for url in requested if not url.startswith((f"{api.url}/", "data:"))] == []

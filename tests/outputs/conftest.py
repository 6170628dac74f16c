from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.support.bridge import SCREENS, chromium

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    # Not for the session: while it is open, no async test can run in this thread.
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if the page throws, breaks its policy or asks another host."""
    contexts, faults = [], []

    def visit(url, screen="monitor", before=lambda page: None):
        width, height = SCREENS[screen]
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error.stack))
        home = urljoin(url, "/")
        page.on("request", lambda sent: sent.url.startswith(home) or faults.append(sent.url))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        before(page)
        page.goto(url)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []

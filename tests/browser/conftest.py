"""Real Chromium: the one that CUTOFF_TEST_BROWSER names, or else one on PATH."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service import programs

NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MILLISECONDS = 60_000

expect.set_options(timeout=PATIENCE_MILLISECONDS)


@pytest.fixture(scope="module")
def browser():
    named = os.environ.get("CUTOFF_TEST_BROWSER")
    path = next(filter(None, map(shutil.which, [named] if named else NAMES)), None)
    if path is None:
        pytest.skip("the browser tests need Chromium: apt install chromium, or set CUTOFF_TEST_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def context(browser, server):
    """Shared, so that Plotly is fetched and compiled once."""
    context = browser.new_context(base_url=server.url)
    context.set_default_timeout(PATIENCE_MILLISECONDS)
    return context


@pytest.fixture
def page(context, client):
    """Fails the test if a script breaks, the security policy is breached, or the network is needed."""
    page, troubles = context.new_page(), []
    page.on("pageerror", lambda error: troubles.append(error.message))
    page.on("console", lambda message: "Content Security" in message.text and troubles.append(message.text))
    ours = ("http://127.0.0.1:", "data:", "blob:")
    page.on("request", lambda request: request.url.startswith(ours) or troubles.append(request.url))
    yield page
    page.close()
    assert troubles == []


@pytest.fixture(scope="module")
def tls_url(keyed_url):
    """The API that takes keys, behind the manual's nginx."""
    with programs.open_folder() as folder:
        port = programs.free_port()
        with programs.manual_s_nginx(folder, port, keyed_url, programs.certificate(folder)):
            yield f"https://127.0.0.1:{port}"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where a browser is named, as it is in CI, a test here that is skipped for any reason has failed."""
    report = yield
    if report.skipped and os.environ.get("CUTOFF_TEST_BROWSER"):
        report.outcome, report.longrepr = "failed", f"CUTOFF_TEST_BROWSER is set, yet: {report.longrepr}"
    return report

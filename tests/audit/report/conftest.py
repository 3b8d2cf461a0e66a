import os
import shutil

import pytest

from foldless.audit.report.page import write_report

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def no_browser(reason):
    if os.environ.get("FOLDLESS_REQUIRE_BROWSER"):
        pytest.fail(f"FOLDLESS_REQUIRE_BROWSER is set, but {reason}", pytrace=False)
    pytest.skip(reason)


# Playwright keeps an event loop running, which must not outlive the tests that use it.
@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        no_browser("playwright is not installed")
    with sync_playwright() as playwright:
        installed = next(filter(None, map(shutil.which, BROWSERS)), None)
        try:
            launched = playwright.chromium.launch(executable_path=installed)
        except Error as error:
            advice = "install it, or run `.venv/bin/playwright install chromium`"
            no_browser(f"no Chromium starts; {advice} ({error.message.splitlines()[0]})")
        yield launched
        launched.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens an audit's page, which must log no error, open no dialog and ask for nothing but itself."""
    path, faults = tmp_path / "report.html", []
    page = browser.new_page(offline=True, viewport={"width": 1100, "height": 800})
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def open_page(audit, source=""):
        write_report(path, audit, source)
        page.goto(path.as_uri())
        page.wait_for_selector('#words[aria-busy="false"]')
        return page

    yield open_page
    page.close()
    assert faults == []

import shutil
from contextlib import contextmanager

import pytest

from support import need, reported

QUIET = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip


@pytest.fixture(scope="session")
def basin(tmp_path_factory):
    """The folder, results and batches of a basin that went through every stage."""
    folder = tmp_path_factory.mktemp("basin")
    methods = ["LI", "FW", "recommended"]
    settings = {"methods": methods, "advice": {}, "monte_carlo": True, "synthetic": True}
    return folder, *reported.run(folder, reported.tables(), **settings)


@pytest.fixture(scope="session")
def visit():
    """Open a page in headless Chromium, and fail on any complaint or request that it makes."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need(chromium, "chromium on the PATH")

    @contextmanager
    def opened(path, **options):
        with browser.new_context(offline=True, **options) as context:
            page, trouble = context.new_page(), []
            page.set_default_timeout(45_000)
            page.on("console", lambda message: trouble.append(message.text))
            page.on("pageerror", lambda error: trouble.append(error.stack))
            page.on("request", lambda request: trouble.append(request.url))
            page.goto(path.as_uri())
            if options.get("java_script_enabled", True):
                page.wait_for_selector("body[aria-busy=false]")
            yield page
            # A blob is the page's own memory, where it draws a plot that is saved.
            assert [text for text in trouble if not text.startswith("blob:")] == [path.as_uri()]

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield opened
        browser.close()

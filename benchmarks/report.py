"""Open pages in headless Chromium, and time them side by side with the first one.

uv run python benchmarks/report.py results/danshui_synthetic/report.html OTHER/report.html ...

The times are CPU seconds of the page's own thread, the best of three.
"""

import argparse
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


def visit(browser, path):
    """Return the seconds until every plot is drawn, and those to open one more site."""
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        tools = context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy_s():
            page.wait_for_selector("body[aria-busy=false]", timeout=120_000)
            metrics = tools.send("Performance.getMetrics")["metrics"]
            return next(entry["value"] for entry in metrics if entry["name"] == "TaskDuration")

        page.goto(path.resolve().as_uri(), timeout=120_000)
        open_s = busy_s()
        page.dispatch_event("#next-site", "click")
        return open_s, busy_s() - open_s


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path)
    first_s = None
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for path in parser.parse_args().pages:
            open_s, site_s = map(min, zip(*(visit(browser, path) for _ in range(3)), strict=True))
            first_s = first_s or open_s
            print(
                f"{path}: {path.stat().st_size / 1e6:.1f} MB, drawn in {open_s:.1f} s "
                f"({open_s / first_s:.2f} times the first), another site in {site_s:.2f} s"
            )


if __name__ == "__main__":
    main()

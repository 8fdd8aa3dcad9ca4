"""Headless Chromium, with no way to reach a network."""

import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
OFFLINE = (
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)
NO_GPU = "--disable-gpu", "--disable-software-rasterizer"  # emulating one is slow


@contextmanager
def chromium():
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # its sandbox refuses to run as root
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=OFFLINE + NO_GPU, chromium_sandbox=not is_root
        )
        yield browser
        browser.close()


def rows(page, table, which=""):
    lines = page.locator(f"#{table} tbody tr{which}")
    return lines.evaluate_all("lines => lines.map(line => [...line.cells].map(cell => cell.textContent))")


def firsts(page, table, which=""):
    return [row[0] for row in rows(page, table, which)]

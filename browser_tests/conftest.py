"""The system's Chromium, driven by playwright. A page may ask nothing of any other machine."""

import os
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("PEAKHOUR_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.fail("These tests need Chromium on the PATH, or its path in PEAKHOUR_CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def page(browser):
    outside = []

    def is_outside(address):
        parts = urlsplit(address)
        return parts.scheme in ("http", "https") and parts.hostname not in ("localhost", "127.0.0.1")

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    opened = browser.new_page(viewport={"width": 1280, "height": 900})
    opened.set_default_timeout(120_000)
    opened.route(is_outside, refuse)
    opened.outside = outside
    yield opened
    opened.close()

"""Runs the binary that THIESSEN names in a scratch folder, and opens its pages in headless Chromium."""

import json
import os
import resource
import shutil
import subprocess

import pytest
from playwright.sync_api import sync_playwright

# Without these, Chromium keeps trying to reach its maker's servers.
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture
def thiessen(tmp_path, monkeypatch):
    """Returns the run's JSON summary."""
    monkeypatch.chdir(tmp_path)

    def run(*args):
        done = subprocess.run([os.environ["THIESSEN"], *map(str, args), "--json"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def refusal(tmp_path, monkeypatch):
    """Returns the message of a run that must stop on its input, within a gigabyte of memory."""
    monkeypatch.chdir(tmp_path)

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))

    def run(*args):
        command, threads = [os.environ["THIESSEN"], *map(str, args)], {**os.environ, "RAYON_NUM_THREADS": "2"}
        done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, env=threads)
        assert done.returncode == 1, done.stderr
        return done.stderr

    return run


@pytest.fixture(scope="session")
def browser():
    program = shutil.which("chromium")
    assert program, "chromium is not on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def report(thiessen, browser, tmp_path):
    """Returns the open page and the JSON summary. A script error, a dialog or a request fails the test."""
    faults, pages = [], []

    def open_report(*args, scripts=True, phone=False):
        path = tmp_path / "report.html"
        path.unlink(missing_ok=True)
        summary = thiessen(*args, "--report", path)
        viewport = {"width": 380, "height": 800} if phone else {"width": 1100, "height": 1000}
        page = browser.new_page(viewport=viewport, java_script_enabled=scripts, has_touch=phone, is_mobile=phone)
        pages.append(page)
        page.set_default_timeout(30_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        return page, summary

    yield open_report
    for page in pages:
        page.close()
    assert faults == []

"""A student's first minutes, in JupyterLab as `peakhour lab` starts it."""

import contextlib
import os
import re
import subprocess
import sys
import threading

import pytest
from playwright.sync_api import Error, expect

from peakhour.lab import lessons

expect.set_options(timeout=120_000)
SETTINGS = {
    "notebook-extension/tracker": '{"windowingMode": "none"}',  # So that cells out of view are in the page.
    "apputils-extension/notification": '{"fetchNews": "false", "checkForUpdates": false}',
}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    home = tmp_path_factory.mktemp("student")
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_SETTINGS_DIR", "IPYTHONDIR")
    for name, settings in SETTINGS.items():
        path = home / "JUPYTERLAB_SETTINGS_DIR" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(settings)
    with subprocess.Popen(
        [sys.executable, "-m", "peakhour", "lab", str(home / "course"), "--no-browser"],
        env=os.environ | {name: str(home / name) for name in places},
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            found = (re.search(r"http://localhost:\d+/lab/tree/\S+token=\w+", row) for row in server.stderr)
            first = next(filter(None, found))[0]
            threading.Thread(target=server.stderr.read, daemon=True).start()
            yield first
        finally:
            server.terminate()


def run(page, address, lesson):
    """Opens a lesson alone, chooses Run All Cells from the menu, and waits for its last cell."""
    for _ in range(50):
        with contextlib.suppress(Error):  # The server prints its address just before it listens.
            page.goto(address.replace(lessons()[0].name, lesson.name) + "&reset")
            break
        page.wait_for_timeout(200)
    expect(page.get_by_text(re.compile(r"\| Idle$"))).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    notebook = page.locator(".jp-Notebook:visible")
    expect(notebook.get_by_role("button", name=re.compile("^(Check|Judge)$")).first).to_be_attached()
    expect(notebook.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
    return notebook


def finish(page):
    page.keyboard.press("ControlOrMeta+s")
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Shut Down Kernel", exact=True).click()


def test_a_lesson_works_from_the_keyboard(page, address):
    notebook = run(page, address, lessons()[0])

    expect(notebook.get_by_text("Step 1 of")).to_be_visible()
    notebook.get_by_role("button", name="Next step").focus()
    for _ in range(2):
        page.keyboard.press("Enter")
    expect(notebook.get_by_text("Step 3 of")).to_be_visible()
    expect(
        notebook.locator("div", has_text=re.compile(r"^3\. Solve")).last.locator("mjx-container").first
    ).to_be_visible()

    picture = notebook.get_by_role("img", name="Departures and arrivals")
    before = picture.screenshot()
    expect(notebook.get_by_text("A trip costs €16.00")).to_be_visible()
    notebook.locator(".widget-slider", has_text="N, commuters").get_by_role("slider").focus()
    page.keyboard.press("ArrowRight")
    expect(notebook.get_by_text("A trip costs €16.53")).to_be_visible()
    assert picture.screenshot() != before

    for answer, reply in (("s/N", "A wider road should take less time"), ("N/s", "It is equivalent to ours")):
        notebook.get_by_label("Your answer").fill(answer)
        page.keyboard.press("Enter")
        expect(notebook.get_by_text(reply)).to_be_visible()
    finish(page)


FAULTS = """notebook => {
    const all = selector => [...notebook.querySelectorAll(selector)].filter(each => each.checkVisibility());
    const edge = notebook.getBoundingClientRect().right;
    const say = (fault, parts) => parts.map(each => `${fault}: ${each.innerText || each.outerHTML.slice(0, 80)}`);
    const name = each => each.closest(".jupyter-widgets").querySelector("label")?.innerText.trim();
    const controls = ".jp-OutputArea :is(input, select, textarea, [role=slider])";
    return [
        ...say("clipped", all(".widget-label, .widget-button").filter(each => each.scrollWidth > each.clientWidth)),
        ...say("off the page", all(".jupyter-widgets").filter(each => each.getBoundingClientRect().right > edge)),
        ...say("no label", all(controls).filter(each => !name(each))),
        ...say("no alternative text", all(".jp-OutputArea img").filter(each => !each.alt)),
        ...say("not typeset", all("mjx-merror")),
        ...say("an error", all("[data-mime-type$='stderr'], .jupyter-widgets-error-widget")),
        ...say("not loaded", all(".jp-OutputArea").filter(each => /Loading widget/.test(each.innerText))),
    ];
}"""


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_controls_are_labelled_and_fit_the_window(page, address, lesson):
    notebook = run(page, address, lesson)
    expect(notebook.locator("[role=slider], textarea").first).to_be_attached()
    expect(notebook.get_by_text("Loading widget")).to_have_count(0)
    assert notebook.evaluate(FAULTS) == [] and page.outside == []
    finish(page)

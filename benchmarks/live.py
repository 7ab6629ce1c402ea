"""The live book in Chromium, beside the same work done natively in the same run.

A frame is timed from a slider's input event until the browser has painted the new SVG, and an answer from the page's
request to its reply. The page comes from this machine, so a cold start has all but the time on the wire.
Name a model to time its explorers and exercises alone.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from collections.abc import Callable
from pathlib import Path
from statistics import median

from IPython.core.interactiveshell import InteractiveShell
from playwright.sync_api import Page, sync_playwright
from sliders import with_interact

from peakhour.notes import serving
from peakhour.notes.live import runtime, site
from widgets.course import every
from widgets.kinds import Formula

TESTS = Path(__file__).parents[1] / "tests"
sys.path.insert(0, str(TESTS / "support"))
from page_requests import LESSON, origin, sources  # noqa: E402

MODELS = tuple(sys.argv[1:] or [""])
MOVES, ROWS = 6, 4
"""Of each slider, and of each exercise's answers in the table."""
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
PAGE = """<!DOCTYPE html><html class="live"><link rel="icon" href="data:,"><link rel="stylesheet" href="live/live.css">
<article style="width: 760px"></article>"""
START = """async lesson => {
    const start = performance.now(), { Python } = await import("./live/python.js");
    await (window.python = new Python(lesson)).start();
    return (performance.now() - start) / 1000;
}"""
FRAMES = """async ([origin, moves]) => {
    const { explorerOf } = await import("./live/explorer.js");
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const { outputs } = await python.ask({ do: "run", cell: origin.cell, edits: origin.edits });
    const { element, reset } = explorerOf(outputs[0], request => python.ask({ ...request, origin }));
    document.querySelector("article").replaceChildren(element);
    let finish;
    new MutationObserver(() => element.ariaBusy || finish()).observe(element, { attributeFilter: ["aria-busy"] });
    const drawn = move => new Promise(done => { finish = done; move(); }).then(painted);
    const times = [];
    for (const slider of element.querySelectorAll("input[type=range]")) {
        await drawn(reset);
        await painted();
        element.querySelector(".live-chart svg").scrollIntoView();
        await painted();
        for (let k = 0; k < moves; k++) {
            slider.value = Number(slider.min) + (k * (slider.max - slider.min)) / (moves - 1);
            const start = performance.now();
            await drawn(() => slider.dispatchEvent(new Event("input")));
            // A frame that only shows a sentence is quick for the wrong reason, and is left out.
            if (!element.querySelector(".live-caption.wrong")) times.push((performance.now() - start) / 1000);
        }
    }
    return times;
}"""
MARKS = """async ([origin, responses]) => {
    await python.ask({ do: "wake", origin });
    const times = [];
    for (const response of responses) {
        const start = performance.now();
        await python.ask({ do: "check", origin, response });
        times.push((performance.now() - start) / 1000);
    }
    return times;
}"""


def timed(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def row(what: str, ours: float, native: float) -> None:
    print(f"| {what} | {1e3 * ours:,.1f} | {1e3 * native:,.1f} | {ours / native:.3f} |", flush=True)


def starts(page: Page, address: str) -> None:
    """The baseline is a new process that imports the same modules."""
    command = [sys.executable, "-c", "import widgets.web.session"]
    native = median(timed(subprocess.check_call, command) for _ in range(3))
    for what in ("The start, cold", "The start, from the cache"):
        page.goto(address)
        row(what, page.evaluate(START, LESSON), native)


def frames(page: Page) -> None:
    medians = {}
    for name, source in sources("explorers").items():
        if name.startswith(MODELS) and (times := page.evaluate(FRAMES, [origin(source), MOVES])):
            medians[name] = median(times), median(with_interact(every("explorers")[name](), 3))
    row(
        f"A frame beside `interact`, median of {len(medians)} explorers",
        *map(median, zip(*medians.values(), strict=True)),
    )
    worst = max(medians, key=lambda name: medians[name][0] / medians[name][1])
    row(f"The same for the worst, `{worst}`", *medians[worst])


def marks(page: Page) -> None:
    """Every other exercise of the table. The two sides see each answer once, after the model answer."""
    table = tomllib.loads((TESTS / "widgets" / "answers.toml").read_text("utf-8"))
    makers, cells, times = every("exercises"), sources("exercises"), {}
    for name in [each for each in table if each.startswith(MODELS)][::2]:
        exercise, texts = makers[name](), [text for own in table[name].values() for text in own]
        texts = texts[:: max(1, len(texts) // ROWS)]
        exercise.mark(exercise.model_answer)
        pairs = zip(
            page.evaluate(MARKS, [origin(cells[name]), texts]),
            [timed(exercise.mark, each) for each in texts],
            strict=True,
        )
        times.setdefault("formulas" if isinstance(exercise, Formula) else "other answers", []).extend(pairs)
    every_pair = [pair for own in times.values() for pair in own]
    for kind, own in [("answers", every_pair), *sorted(times.items())]:
        row(f"Marking, median of {len(own)} {kind}", *map(median, zip(*own, strict=True)))


def main(folder: Path) -> None:
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (path := os.environ.get("PEAKHOUR_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)):
        sys.exit("This needs Chromium on the PATH, or its path in PEAKHOUR_CHROMIUM.")
    if not any(name.startswith(MODELS) for name in every("explorers")):
        sys.exit(f"There are no explorers of {', '.join(MODELS)}.")
    InteractiveShell.instance()
    site.add_python(runtime.pieces(lambda words: print(words, file=sys.stderr)), folder)
    size = sum(each.stat().st_size for each in (folder / "live").rglob("*") if each.is_file())
    (folder / "index.html").write_text(PAGE)
    print(f"The download is {size / 1e6:.1f} MB, scripts included.\n")
    print("| | In the page (ms) | Native (ms) | Page ÷ native |\n|:--|--:|--:|--:|")
    with serving.server(folder, 0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page = playwright.chromium.launch(executable_path=path, args=QUIET).new_page(
            viewport={"width": 1280, "height": 900}
        )
        starts(page, f"http://127.0.0.1:{server.server_port}/")
        frames(page)
        marks(page)
        server.shutdown()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

"""The cells of a lesson that has run, or a page of Markdown, as a chapter of blocks."""

import html
import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from derivations.engine.text import as_markdown, one_line
from derivations.engine.theorem import ARGUMENT
from peakhour.notes import listings, markup, pictures
from peakhour.notes.blocks import Block, Chapter, Code, Derivation, Exercise, Heading, Prose, Theorem
from peakhour.notes.errors import Place, Unusable, Warn
from peakhour.notes.lessons import WIDGET, Lesson
from peakhour.notes.markup import element
from peakhour.notes.pages import Page, page_name
from peakhour.notes.text import Text, anchor

_STEP = re.compile(r"\n\n(?=\*\*[0-9]+\. )")
_RESULT = re.compile(r"\A\$\\displaystyle ((?:\\.|[^$\\])+)\$\Z", re.DOTALL)  # As SymPy gives it.
_SENTENCES = re.compile(r"(?:“?[A-Z](?:(?!  )[^\n\r\t\x1b])*\.”?\n)+")  # Without their code, these read as prose.
_KINDS = {WIDGET: "a widget", "application/pdf": "an embedded PDF"}
_KINDS |= dict.fromkeys(("application/javascript", "text/javascript"), "a script")


def of_page(page: Page, number: str, warn: Warn, is_live: bool = False) -> Chapter:
    text = Text(page.name, number, Path(), True, warn)
    return _chapter(text, list(text.blocks(text.markdown(page.text, numbered=False, is_live=is_live))))


def of_lesson(lesson: Lesson, number: str, solutions: bool, warn: Warn, live: Collection[int] | None = None) -> Chapter:
    """`live` is as in `Chapter`. Its references lead nowhere until `references.linked` has seen the whole book."""
    text = Text(page_name(lesson.path.name), number, lesson.path.parent, solutions, warn)
    course = listings.course_names(cell.source for cell in lesson.cells if cell.cell_type == "code")
    blocks: list[Block] = []
    for count, cell in enumerate(lesson.cells, 1):
        tags = cell.metadata.get("tags") or []
        text.place, text.attachments = Place(lesson.path.name, count), cell.get("attachments") or {}
        text.is_hidden = "solution" in tags and not solutions  # It is still read, to keep the numbers alike.
        blocks += [Prose(place=text.place, body="")] * (count in (live or ()))
        is_live = live is not None and "lab" not in tags
        if "remove-cell" in tags or ("live" in tags and not (is_live and cell.cell_type == "markdown")):
            text.learn(cell.source if cell.cell_type == "markdown" else "")
            continue
        try:
            own = list(_cell(text, cell, tags, course, is_live))
        except Exception as error:  # A cell can hold anything, and costs only itself.
            text.warn(f"the cell cannot be read, and is left out ({type(error).__name__}: {str(error)[:100]})")
            own = [Prose(place=text.place, body=str(markup.lost("a cell")))]
        if not text.is_hidden:
            slide = (cell.metadata.get("slideshow") or {}).get("slide_type", "")
            blocks += [replace(each, slide=slide) for each in own]
        text.has_title |= any(isinstance(each, Heading) for each in own)
    if not (titles := [each for each in blocks if isinstance(each, Heading) and each.level == 1]):
        text.place = Place(lesson.path.name)
        name = re.sub(r"\A[0-9]+[-_. ]+(?=.)", "", one_line(lesson.path.stem))
        titles = [text.heading(element("h1", name), is_title=True)]
    return replace(_chapter(text, [titles[0], *(each for each in blocks if each is not titles[0])]), live=live)


def _chapter(text: Text, blocks: Sequence[Block]) -> Chapter:
    shown = {name for each in blocks for own in each.texts() for name in re.findall(r'"figures/([^".]+)\.', own)}
    kept = {name: content for name, content in text.pictures.items() if name.partition(".")[0] in shown}
    return Chapter(text.name, blocks, kept, text.labels)


def _cell(text: Text, cell: Any, tags: Sequence[str], course: dict[str, str], is_live: bool) -> Iterator[Block]:
    if cell.cell_type == "markdown":
        source = f"<!-- live -->\n{cell.source}\n<!-- /live -->" if "live" in tags else cell.source
        yield from text.blocks(text.markdown(source, is_live=is_live))
        return
    if cell.cell_type != "code":
        if cell.source.strip():
            yield Code(place=text.place, body=listings.listing(cell.source), role="raw")
        return
    source = cell.source if "keep-input" in tags else listings.in_print(cell.source, course, "sympy" in tags)
    if is_shown := bool(source.strip()) and "remove-input" not in tags:
        yield Code(place=text.place, body=listings.listing(source, "python"), role="input")
    for stream, outputs in groupby(cell.outputs, lambda output: output.get("name")):
        if stream:
            printed = "".join(each.text for each in outputs)
            if course and not is_shown and stream == "stdout" and _SENTENCES.fullmatch(printed):
                lines = "".join(str(element("p", one_line(line))) for line in printed.splitlines())
                yield Prose(place=text.place, body=lines)
            elif printed.strip():
                role = "stderr" if stream == "stderr" else "output"
                yield Code(place=text.place, body=listings.terminal(printed), role=role)
            continue
        for output in outputs:
            if output.output_type == "error":
                yield Code(place=text.place, body=listings.terminal(f"{output.ename}: {output.evalue}"), role="error")
            elif output.data:
                yield from _display(text, output.data, output.metadata)


def _display(text: Text, data: Mapping[str, Any], metadata: Mapping[str, Any]) -> Iterator[Block]:
    """The richest of an output's forms, in JupyterLab's order."""
    ours, markdown = metadata.get("peakhour", {}), data.get("text/markdown", "")
    images = sorted((kind for kind in data if kind.startswith("image/")), key=lambda kind: "svg" not in kind)
    foreign = [kind for kind in data if not kind.startswith(("text/", "image/")) or kind in _KINDS]
    page = data.get("text/html", "")
    if markdown and "solution" in ours:
        yield _exercise(text, markdown, ours["solution"])
    elif ours.get("kind") == "derivation" or (not page and len(_STEP.split(markdown)) > 1 and "$$" in markdown):
        head, *steps = (str(text.markdown(each)) for each in ours.get("steps") or _STEP.split(markdown))
        yield Derivation(place=text.place, body=head, steps=tuple(steps))
    elif markdown.startswith("**Proposition.**") or ours.get("kind") == "theorem":
        yield _theorem(text, markdown)
    elif images and (ours or not (page or markdown or "text/latex" in data) or "<script" in page):
        yield _picture(text, images[0], data, metadata)
    elif page and not (markdown and ("\\(" in page or ours)):
        yield from text.blocks(text.html(page), computed=True)
    elif markdown:
        yield from text.blocks(text.markdown(markdown, numbered="\\begin{" in markdown), computed=True)
    elif latex := data.get("text/latex"):
        latex, is_result = _RESULT.subn(r"$$\1$$", latex.strip())
        tree = text.html(html.escape(latex), numbered=not is_result)
        if any(re.search(r"\\[A-Za-z]", each) for each in markup.words(tree)) or "\\begin{tabular}" in latex:
            text.warn("LaTeX outside a formula is not typeset")
        yield from text.blocks(tree, computed=True)
    elif "application/json" in data:
        shown = json.dumps(data["application/json"], indent=2, ensure_ascii=False)
        yield Code(place=text.place, body=listings.listing(shown, "json"), role="output")
    elif foreign or set(data) != {"text/plain"}:
        kind = min(foreign or set(data) - {"text/plain"})
        what = _KINDS.get(kind, f"an output of the type {one_line(kind)}")
        text.warn(f"{what} is left out" + f": {data.get('text/plain', '')[:60]}" * (what == "a widget"))
        yield Prose(place=text.place, body=str(markup.lost(what)))
    else:
        yield Code(place=text.place, body=listings.terminal(data["text/plain"]), role="output")


def _exercise(text: Text, prompt: str, solution: str) -> Exercise:
    number = text.count("exercise")
    body = str(text.markdown(f"**Exercise {number}.** {prompt}", numbered=False))
    worked = str(text.markdown(solution, numbered=False)) * text.solutions
    return Exercise(place=text.place, body=body, solution=worked, number=number, id=anchor(f"exercise {number}"))


def _theorem(text: Text, markdown: str) -> Theorem:
    number = text.count("proposition")
    tree, argument = text.markdown(markdown.replace(".**", f" {number}.**", 1)), ""
    for fold in tree.find_all("details"):
        if fold.summary and fold.summary.text == ARGUMENT:
            fold.summary.extract()
            argument += fold.extract().decode_contents()
    name = anchor(f"proposition {number}")
    return Theorem(place=text.place, body=str(tree), argument=argument, number=number, id=name)


def _picture(text: Text, kind: str, data: Mapping[str, Any], metadata: Mapping[str, Any]) -> Block:
    ours, sizes = metadata.get("peakhour", {}), metadata.get(kind) or metadata
    try:
        address = text.keep(pictures.decoded(kind, data[kind]))
    except Unusable as error:
        text.warn(f"a picture is left out: {error}")
        return Prose(place=text.place, body=str(markup.lost("a picture")))
    stem, description = Path(address).stem, one_line(ours.get("description") or sizes.get("alt") or "")
    image = element("img", src=address, alt=description)
    image.attrs |= {side: str(sizes[side]) for side in ("width", "height") if side in sizes}
    if ours:
        image["class"] = "chart"
    if "still" in ours:
        image["data-still"] = str(ours["still"])
    if "application/pdf" in data:
        text.pictures[f"{stem}.pdf"] = pictures.decoded("", data["application/pdf"])
    if narrow := ours.get("narrow") or metadata.get("narrow"):
        text.pictures[f"{stem}.narrow.svg"] = pictures.usable(narrow.encode(), text.warn)[1]
        image["data-narrow"] = f"figures/{stem}.narrow.svg"
    caption = text.markdown(as_markdown(ours.get("caption") or description), numbered=False)
    return text.figure(image, caption.p.decode_contents() if caption.p else "")

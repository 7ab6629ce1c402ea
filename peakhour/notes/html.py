"""The HTML book. Sphinx gives our pages their contents, search and theme. It asks no server for anything."""

import io
import tempfile
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, cast

from bs4 import Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.docutils import docutils_namespace, patch_docutils

from peakhour.notes import fonts, html_text, markup
from peakhour.notes.blocks import Book, Chapter, Heading
from peakhour.notes.errors import NotesError
from peakhour.notes.markup import element
from peakhour.notes.pages import resource


def _raw(html: str) -> Any:
    return nodes.raw("", html, format="html")


def _title(heading: Heading) -> Any:
    title = nodes.title("", "", nodes.Text(f"{heading.number}{'.' * (heading.level == 1)} " * bool(heading.number)))
    for part in markup.parsed(html_text.text(heading.body)).children:
        if not isinstance(part, Tag):
            title += nodes.Text(part.text)
        else:
            title += nodes.inline("", part.text, classes=["tex"]) if "tex" in markup.classes(part) else _raw(str(part))
    return title


def _notice(page: str) -> str:
    """The live book's scripts start from this line, and rewrite it."""
    words = "This is the still book. Its sliders and marking need JavaScript, and load in a moment if that is on."
    return str(element("p", words, id="live-status", role="status", data_page=page))


def _pieces(chapter: Chapter) -> Iterator[Heading | str]:
    """Its headings, and the HTML between them."""
    yield from cast(Sequence[Heading], chapter.blocks[:1])
    yield _notice(chapter.name) * (chapter.live is not None)
    for cell, blocks in groupby(chapter.blocks[1:], lambda block: block.place.cell):
        own = [each if isinstance(each, Heading) else html_text.block(each) for each in blocks]
        if cell in (chapter.live or ()):
            yield from (each for each in own if isinstance(each, Heading))
            own = [f'<div data-cell="{cell}">{"".join(each for each in own if isinstance(each, str))}</div>']
        yield from own


def _sections(chapter: Chapter) -> Any:
    above: list[tuple[int, Any]] = []
    for block in _pieces(chapter):
        if isinstance(block, str):
            above[-1][1].append(_raw(block))
            continue
        above = [each for each in above if each[0] < block.level]
        section = nodes.section("", _title(block), ids=[block.id])
        if above:
            above[-1][1].append(section)
        above.append((block.level, section))
    return above[0][1]


def _index(book: Book) -> str:
    parts = ((book.contents, book.chapters), ("Appendix", book.appendix))
    return f"{book.title}\n{'=' * len(book.title)}\n" + "".join(
        f"\n.. toctree::\n   :caption: {caption}\n   :maxdepth: 1\n\n" + "".join(f"   {each.name}\n" for each in own)
        for caption, own in parts
        if own
    )


def build(book: Book, out: Path) -> None:
    chapters = {each.name: each for each in (*book.chapters, *book.appendix)}

    def fill(app: Sphinx, document: Any) -> None:
        if chapter := chapters.get(app.env.docname):
            document.append(_sections(chapter))
            return
        cover = "".join(str(element("p", line)) for line in (book.course, book.author, book.edition) if line)
        preface = _notice("") * book.is_live + "".join(map(html_text.block, book.preface))
        document[0].insert(1, _raw(f'<div class="cover">{cover}</div>{preface}'))

    def enliven(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
        # Without an icon, a browser asks the root of the host for one.
        context["metatags"] = context.get("metatags", "") + '<link rel="icon" href="data:,">'
        if book.is_live and page in {"index", *(each.name for each in book.chapters)}:
            app.add_css_file("../live/live.css")
            app.add_js_file("../live/start.js", defer="defer")

    with tempfile.TemporaryDirectory(prefix="peakhour-") as scratch:
        (folder := Path(scratch, "book")).joinpath("static").mkdir(parents=True)
        (folder / "index.rst").write_text(_index(book), encoding="utf-8")
        for name in chapters:
            (folder / f"{name}.rst").touch()
        texts = (text for each in chapters.values() for block in each.blocks for text in block.texts())
        faces = fonts.for_pages("".join([book.author, book.course, *texts]), folder / "static")
        (folder / "static" / "book.css").write_text(faces + resource("book.css"), encoding="utf-8")
        (folder / "static" / "book.js").write_text(resource("book.js"), encoding="utf-8")
        settings = {
            "project": book.title,
            "author": element("p", book.author or "peakhour").decode_contents(),
            "extensions": ["sphinx.ext.mathjax", "sphinx-mathjax-offline"],
            "smartquotes": False,
            "html_theme": "sphinx_book_theme",
            "html_title": book.title,
            "html_static_path": ["static"],
            "html_css_files": ["book.css"],
            "html_js_files": ["book.js", ("mathjax/tex-chtml.js", {"defer": "defer"})],
            "html_copy_source": False,
            "html_show_copyright": False,
            "html_use_index": False,
            "html_context": {"default_mode": "light"},
            # A second search would bring a bar of its own, whose buttons alone would open the sidebars.
            "html_theme_options": {"use_download_button": False, "navbar_persistent": []},
        }
        try:
            with patch_docutils(None), docutils_namespace():
                doctrees, log = Path(scratch, "doctrees"), io.StringIO()
                app = Sphinx(folder, None, out, doctrees, "html", settings, status=None, warning=log)
                app.connect("doctree-read", fill, priority=1)  # Before Sphinx looks for the titles.
                app.connect("html-page-context", enliven)
                app.build()
        except SphinxError as error:
            raise NotesError(f"The HTML book cannot be set: {error}") from None
    for name, content in book.pictures.items():
        if not name.endswith(".pdf"):
            (out / "figures").mkdir(exist_ok=True)
            (out / "figures" / name).write_bytes(content)
    # MathJax comes in a dozen builds, of which the pages load one, and source maps serve only the theme's authors.
    builds = [path for path in (out / "_static" / "mathjax").glob("*.js") if path.name != "tex-chtml.js"]
    for path in (*builds, *out.rglob("*.map")):
        path.unlink()

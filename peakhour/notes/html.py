"""The HTML book, set by Sphinx. It asks no server for anything."""

import io
import shutil
import tempfile
from pathlib import Path

from peakhour.notes.errors import NotesError
from peakhour.notes.pages import Book, part, resource, with_math

TITLE = "The economics of the rush hour"


def _math(latex: str, displayed: bool) -> str:
    return f"$${latex}$$" if displayed else f"${latex}$"


def build(book: Book, sources: Path, out: Path) -> None:
    from sphinx.application import Sphinx
    from sphinx.errors import SphinxError
    from sphinx.util.docutils import docutils_namespace, patch_docutils

    with tempfile.TemporaryDirectory(dir=sources.parent) as scratch:
        folder = Path(scratch, "book")
        shutil.copytree(sources, folder)
        contents = "".join(
            f"\n```{{toctree}}\n:caption: {caption}\n:maxdepth: 1\n\n" + "".join(f"{p.name}\n" for p in pages) + "```\n"
            for caption, pages in (("Lessons", book.chapters), ("Appendix", book.appendix))
        )
        index = f"# {TITLE}\n\n*{book.edition}*\n\n{part('preface').text}{contents}"
        (folder / "index.md").write_text(index, encoding="utf-8")
        for page in (*book.chapters, *book.appendix):
            (folder / f"{page.name}.md").write_text(with_math(page.text, _math), encoding="utf-8")
        (folder / "static").mkdir()
        for name in ("book.css", "book.js"):
            (folder / "static" / name).write_text(resource(name), encoding="utf-8")
        settings = {
            "project": TITLE,
            "author": "peakhour",
            "extensions": ["myst_parser", "sphinx.ext.mathjax", "sphinx-mathjax-offline"],
            "myst_enable_extensions": ["dollarmath"],
            "myst_dmath_double_inline": True,
            "myst_dmath_allow_labels": False,
            "smartquotes": False,
            "html_theme": "sphinx_book_theme",
            "html_title": TITLE,
            "html_static_path": ["static"],
            "html_css_files": ["book.css"],
            "html_js_files": ["book.js"],
            "html_copy_source": False,
            "html_show_copyright": False,
            "html_use_index": False,
            "html_context": {"default_mode": "light"},
            "html_theme_options": {"use_download_button": False},
        }
        try:
            with patch_docutils(None), docutils_namespace():
                doctrees, log = Path(scratch, "doctrees"), io.StringIO()
                Sphinx(folder, None, out, doctrees, "html", settings, status=None, warning=log).build()
        except SphinxError as error:
            raise NotesError(f"The HTML book cannot be set: {error}") from None
    # MathJax comes in a dozen builds, of which the pages load one, and source maps serve only the theme's authors.
    builds = [path for path in (out / "_static" / "mathjax").glob("*.js") if path.name != "tex-chtml.js"]
    for path in (*builds, *out.rglob("*.map")):
        path.unlink()

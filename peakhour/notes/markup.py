"""Markdown and HTML, read as JupyterLab reads them, to a tree in which nothing runs or loads.

JupyterLab takes the formulas out first, reads the rest as GitHub's Markdown, and cleans the HTML. So do we.
"""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from copy import copy
from itertools import accumulate

import nh3
from bs4 import BeautifulSoup, Tag
from bs4.element import AttributeValueList, NavigableString
from markdown_it import MarkdownIt

from derivations.engine.text import visible

_MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])
_MARKDOWN.validateLink = lambda url: True  # type: ignore[method-assign]  # Addresses are judged after cleaning.
_WITHIN = r"(?:(?!\n[ \t]*\n).)"
_CODE = rf"(?<!`)(?P<ticks>`+)(?!`){_WITHIN}+?(?<!`)(?P=ticks)(?!`)|\0+"
_MEDIUM = re.compile(
    rf"{_CODE}|<!--\s*live\s*-->(?P<live>.*?)<!--\s*/live\s*-->|<!--\s*print:\s?(?P<print>.*?)\s?-->", re.DOTALL
)
_NUMBERED = re.compile(r"^#|\$\$|!\[|<img|\\begin|\\\[", re.MULTILINE)
"""A passage for print that has a heading, a display or a picture always shows, since references may lead to it."""
_MATHS = r"""
    \$\$(?P<display>(?:\\.|[^\\\0])+?)\$\$
  | \$(?![0-9][^$\\]*\$[0-9])(?P<inline>(?:\{(?:\\.|[^\\{}\n])*\}|\\.|(?!\n[ \t]*\n|</[a-z])[^\\$\0])++)\$
  | (?P<environment>\\begin\{(?P<name>[A-Za-z]+\*?)\})
  | (?P<reference>\\(?:eq)?ref\{[^{}\n]*\})
  | (?P<a>\\\\?)\((?P<round>(?:(?!\n[ \t]*\n)[^\0])+?)(?P=a)\)
  | (?P<b>\\\\?)\[(?P<square>(?:(?!\n[ \t]*\n)[^\0])+?)(?P=b)\]
  | (?P<dollar>\\\\?\$) | \\.
"""
_IN_TEXT = re.compile(_MATHS, re.DOTALL | re.VERBOSE)
_IN_MARKDOWN = re.compile(
    rf"{_CODE}|<!--.*?-->|<(?P<tag>pre|code|script|style)\b.*?</(?P=tag)>|{_MATHS}", re.DOTALL | re.VERBOSE
)
_LOOKS_LIKE_TEX = re.compile(r"\\[A-Za-z]|(?<!\\)[=^_+<>]|\A\s*[A-Za-z]\s*\Z")
_ADDRESS = re.compile(r"\b((?:https?://|www\.)(?:[^\s<>()]|\([^\s<>()]*\))+(?<![.,:;!?'\"]))")

_DEEPEST = 30
_LOST = {
    "script": "a script",
    "video": "a video",
    "audio": "a sound",
    "canvas": "a drawing made by a script",
    "math": "a formula in MathML",
    **dict.fromkeys(("iframe", "object", "embed"), "an embedded page or video"),
    **dict.fromkeys(("input", "select", "textarea", "button", "progress", "meter"), "a control"),
}
_STYLES = {"color", "background-color", "text-align", "font-weight", "font-style", "text-decoration", "display"}
_STYLES |= {"width", "max-width", "height", "font-size", "border", "border-left", "padding"}
_CLEANER = nh3.Cleaner(
    tags=(nh3.ALLOWED_TAGS | {"font", "tfoot", "section", "big"}) - {"area", "map"},
    attributes={
        "*": {"id", "style", "align", "title", "dir", "lang", "class"},
        "a": {"href", "name"},
        "img": {"src", "alt", "width", "height"},
        "font": {"color"},
        "ol": {"start", "type", "reversed"},
        "tr": {"bgcolor"},
        "details": {"open"},
        "li": {"value"},
        **{cell: {"colspan", "rowspan", "bgcolor"} for cell in ("td", "th")},
    },
    attribute_filter=lambda tag, name, value: _classes(value) if name == "class" else value,
    url_schemes={"http", "https", "ftp", "mailto", "data", "attachment", "file"},
    filter_style_properties=_STYLES,
    link_rel=None,
)


def _classes(value: str) -> str | None:
    return (
        " ".join(
            each for each in value.split() if re.fullmatch(r"alert|lost|when-live|when-still|language-[\w+-]+", each)
        )
        or None
    )


def parsed(html: str) -> BeautifulSoup:
    tree = BeautifulSoup(f"<i></i>{html}", "html.parser")  # Without a tag, the parser warns of text like an address.
    tree.contents[0].extract()
    return tree


def element(name: str, text: str = "", **attributes: str) -> Tag:
    made = Tag(name=name, attrs={key.strip("_").replace("_", "-"): value for key, value in attributes.items()})
    if "class_" in attributes:
        made["class"] = AttributeValueList(attributes["class_"].split())
    if text:
        made.append(text)
    return made


def classes(node: object) -> list[str]:
    return " ".join(node.get_attribute_list("class")).split() if isinstance(node, Tag) else []


def style(node: Tag) -> dict[str, str]:
    pairs = (each.partition(":") for each in str(node.get("style", "")).lower().split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if value}


def words(root: Tag, outside: tuple[str, ...] = ()) -> Iterator[NavigableString]:
    """The runs of text that are neither code nor formula."""
    for text in root.find_all(string=True):
        if not any(each.name in ("code", "pre", *outside) or "tex" in classes(each) for each in text.parents):
            yield text


def _masked(source: str) -> str:
    """The source, with its blocks of code blotted out."""
    if not re.search(r"```|~~~|    |\t", source):
        return source
    starts = [0, *accumulate(len(line) + 1 for line in source.split("\n"))]
    for token in _MARKDOWN.parse(source):
        if token.type in ("fence", "code_block") and token.map:
            start, end = starts[token.map[0]], min(starts[token.map[1]], len(source))
            if token.type == "fence" or source.count("$$", 0, start) % 2 == 0:
                source = source[:start] + "\0" * (end - start) + source[end:]
    return source


def _for_print(source: str, is_live: bool) -> str:
    """The live book has both kinds of passage, and its style sheet shows one."""
    for found in reversed(list(_MEDIUM.finditer(_masked(source))) if "<!--" in source else []):
        if (kind := "live" if found["live"] is not None else "print") and found[kind] is not None:
            shown = source[found.start(kind) : found.end(kind)]
            if is_live and (kind == "live" or not _NUMBERED.search(shown)):
                opens_a_line = not source[: found.start()].rpartition("\n")[2].strip()
                shown = _shown_when("live" if kind == "live" else "still", shown, opens_a_line and "\n" in found[0])
            elif kind == "live":
                shown = ""
            source = source[: found.start()] + shown + source[found.end() :]
    return source


def _shown_when(state: str, passage: str, is_apart: bool) -> str:
    if is_apart or "\n\n" in passage:
        return f'\n\n<div class="when-{state}">\n\n{passage}\n\n</div>\n\n'
    return f'<span class="when-{state}">{passage}</span>'


def _formulas(source: str, is_markdown: bool) -> Iterator[tuple[int, int, Tag | str]]:
    """Where each formula or escaped dollar starts and ends, and what it becomes."""
    pattern, text, at = *((_IN_MARKDOWN, _masked(source)) if is_markdown else (_IN_TEXT, source)), 0
    while found := pattern.search(text, at):
        start, at = found.span()
        tex = found["display"] or found["inline"] or found["reference"] or found["round"] or found["square"]
        if found["dollar"]:
            yield start, at, "$"
        elif found["environment"]:
            depth = 0
            for mark in re.compile(rf"\\(begin|end)\{{{re.escape(found['name'])}\}}").finditer(text, start):
                if not (depth := depth + (1 if mark[1] == "begin" else -1)):
                    at = mark.end()
                    break
            tex = source[start:at]
        elif is_markdown and "\\" in (found["a"], found["b"]) and not _LOOKS_LIKE_TEX.search(tex):
            at, tex = start + 2, ""  # Markdown's own way to write a bracket.
        if tex:
            if is_markdown and source[source.rfind("\n", 0, start) + 1 : start].lstrip().startswith(">"):
                tex = re.sub(r"\n[ \t]*>[ >]*", "\n", tex)
            is_display = found["display"] or found["environment"] or found["square"]
            yield start, at, element("span", tex, class_="tex display" if is_display else "tex")


def from_markdown(source: str, warn: Callable[[str], None], is_live: bool = False) -> BeautifulSoup:
    source = _for_print(visible(source), is_live)
    mark = "TEX"
    while mark in source:
        mark += "Q"
    found, parts, at = list(_formulas(source, True)), [], 0
    for count, (start, end, _) in enumerate(found):
        parts += [source[at:start], f"{mark}{count}X"]
        at = end
    tree = _cleaned(_MARKDOWN.render("".join(parts) + source[at:]), warn)
    marks = re.compile(f"{mark}([0-9]+)X")

    def as_typed(text: str) -> str:
        return marks.sub(lambda each: source[slice(*found[int(each[1])][:2])], text)

    for text in list(words(tree)):
        if len(runs := marks.split(text)) > 1:
            text.replace_with(*(found[int(run)][2] if k % 2 else run for k, run in enumerate(runs) if run))
    for text in tree.find_all(string=marks):
        text.replace_with(as_typed(text))
    for tag in tree.find_all(True):
        tag.attrs = {key: as_typed(value) if isinstance(value, str) else value for key, value in tag.attrs.items()}
    _as_on_github(tree)
    if tree.find("code", class_="language-mermaid"):
        warn("a Mermaid diagram needs a script, so its source is shown")
    return tree


def _as_on_github(tree: Tag) -> None:
    """A bare address is a link, and a list may have boxes to tick."""
    for text in list(words(tree, ("a",))):
        if len(runs := _ADDRESS.split(text)) > 1:
            links = {run: element("a", run, href="http://" * run.startswith("www") + run) for run in runs[1::2]}
            text.replace_with(*(copy(links[run]) if k % 2 else run for k, run in enumerate(runs)))
    for item in tree.find_all("li"):
        first = item.find(string=re.compile(r"\S"))
        if first and (box := re.match(r"\[([ xX])\] ", first.text)) and not first.find_parent("code"):
            first.replace_with(("☐ " if box[1] == " " else "☑ ") + first.text[4:])


def from_html(source: str, warn: Callable[[str], None]) -> BeautifulSoup:
    tree = _cleaned(visible(source), warn)
    for text in list(words(tree)):
        parts: list[Tag | str] = []
        at = 0
        for start, end, formula in _formulas(str(text), False):
            parts += [str(text)[at:start], formula]
            at = end
        if parts:
            text.replace_with(*parts, str(text)[at:])
    return tree


def lost(what: str) -> Tag:
    """What stands in the place of something that the notes cannot show."""
    return element("span", f"[Not in these notes: {what}]", class_="lost")


def _cleaned(html: str, warn: Callable[[str], None]) -> BeautifulSoup:
    def as_picture(svg: re.Match[str]) -> str:
        whole = svg[0] if "xmlns=" in svg[0] else f'<svg xmlns="http://www.w3.org/2000/svg"{svg[0][4:]}'
        return f'<img alt="A drawing" src="data:image/svg+xml;base64,{b64encode(whole.encode()).decode()}">'

    html = re.sub(r"<svg\b(?:(?!<svg\b).|<svg\b.*?</svg>)*?</svg>", as_picture, html, flags=re.DOTALL)
    if re.search(rf"<(?:style|svg|{'|'.join(_LOST)})\b", html, re.IGNORECASE):
        tree = parsed(html)
        for tag in tree.find_all([*_LOST, "style", "svg"]):
            if tag.name == "style":
                if (rules := str(tag.string or "").strip()) and ".dataframe" not in rules:  # The latter is pandas's.
                    warn("a style sheet is left out")
                tag.extract()
            elif tag.name == "input" and tag.get("type") == "checkbox":
                tag.replace_with("☑" if tag.has_attr("checked") else "☐")
            else:
                what = _LOST.get(tag.name, "a damaged drawing")
                address = str((tag.find("source") or tag).get("src", ""))
                what += f" ({address[:100]})" * bool(address and not address.startswith("data:"))
                warn(f"{what} is left out")
                tag.replace_with("" if tag.name == "script" else lost(what))
        html = str(tree)
    tree = parsed(_CLEANER.clean(html))
    level = list(tree.find_all(True, recursive=False))
    for _ in range(_DEEPEST):
        level = [child for tag in level for child in tag.children if isinstance(child, Tag)]
    for tag in level:
        warn("its HTML is nested too deeply, so only the words of the innermost part are shown")
        tag.replace_with(tag.text)
    return tree

"""The text of one chapter: its formulas numbered, its pictures gathered, its answers shown or hidden."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from bs4 import Tag

from peakhour.notes import equations, markup, pictures
from peakhour.notes.blocks import Block, Figure, Heading, Prose, Table
from peakhour.notes.errors import Place, Unusable, Warn
from peakhour.notes.markup import classes, element
from peakhour.notes.tex import Macros

_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_SEEN = "should have seen"
_ANSWERS = re.compile(rf"{_SEEN}|solution|answer", re.IGNORECASE)
_OWN_NUMBER = re.compile(r"\s*(?:[0-9]+(?:\.[0-9]+)+\.?|[0-9]+[.):])\s")
_OWN_CAPTION = re.compile(r"\s*Fig(?:ure|\.) ?[0-9]")


def anchor(text: str) -> str:
    """The same for a heading and for JupyterLab's link to it."""
    return re.sub(r"[\W_]+", "-", text).strip("-").lower()


def _alone(node: Tag) -> Tag | None:
    """The picture, table or heading that is all there is in the node."""
    if node.name in ("img", "table", *_HEADINGS):
        return node
    inner = [each for each in node.children if isinstance(each, Tag) or each.text.strip()]
    is_wrapper = node.name in ("p", "div", "center", "figure") and not node.has_attr("id")
    if {"when-live", "when-still"} & {*classes(node)}:
        return None
    return _alone(inner[0]) if is_wrapper and len(inner) == 1 and isinstance(inner[0], Tag) else None


class Text:
    def __init__(self, name: str, number: str, folder: Path, solutions: bool, warn: Warn) -> None:
        self.name, self.number, self.folder, self.solutions, self._warn = name, number, folder, solutions, warn
        self.place, self.is_hidden = Place(name), False
        self.attachments: Mapping[str, Any] = {}
        self.pictures: dict[str, bytes] = {}
        self.labels: dict[str, tuple[str, str]] = {}
        self.has_title = False
        self._macros, self._counts, self._sections = Macros(), Counter[str](), [0, 0]

    def warn(self, cause: str) -> None:
        if not self.is_hidden:
            self._warn(self.place, cause)

    def count(self, kind: str) -> str:
        self._counts[kind] += 1
        return f"{self.number}.{self._counts[kind]}" if self.number else str(self._counts[kind])

    def learn(self, markdown: str) -> None:
        """Takes the macros of a text that is not shown."""
        for formula in markup.from_markdown(markdown, lambda cause: None).find_all(class_="tex"):
            with contextlib.suppress(Unusable):
                self._macros.expand(formula.text)

    def markdown(self, source: str, numbered: bool = True, is_live: bool = False) -> Tag:
        return self._finished(markup.from_markdown(source, self.warn, is_live), numbered, is_live)

    def html(self, source: str, numbered: bool = True) -> Tag:
        return self._finished(markup.from_html(source, self.warn), numbered)

    def _finished(self, tree: Tag, numbered: bool, is_live: bool = False) -> Tag:
        for formula in tree.find_all(class_="tex"):
            is_aside = formula.find_parent(["details", "table"]) or formula.find_parent(class_="when-live")
            self._formula(formula, numbered and not is_aside)
        for tag in tree.find_all(True):
            if markup.style(tag).get("display") == "none":
                tag.extract()
            elif (name := tag.attrs.pop("name", None) or tag.get("id")) and "equation" not in classes(tag):
                tag["id"] = anchor(str(name))
        for image in tree.find_all("img"):
            self._image(image)
        for fold in tree.find_all("details"):
            if (title := fold.find("summary")) and _ANSWERS.search(title.text):
                if self.solutions:
                    title.name = "strong"
                    title.wrap(element("p"))
                    fold.name = "div"
                elif is_live and _SEEN in title.text:  # She who moves the sliders may compare, as in JupyterLab.
                    fold["class"] = "when-live"
                else:
                    fold.extract()
        for each in tree.find_all(["p", "br"]):
            is_spacer = each.name == "br" and each.parent is tree
            if is_spacer or (each.name == "p" and not each.text.strip() and not each.find(True)):
                each.extract()
        return tree

    def _formula(self, span: Tag, numbered: bool) -> None:
        try:
            tex = self._macros.expand(span.text)
            if tex.count("\\begin{") != tex.count("\\end{"):
                raise Unusable("an environment is not closed")
            if not tex or not ("display" in classes(span) or equations.is_display(tex)):
                span.replace_with(element("span", equations.inline(tex), class_="tex") if tex else "")
                return
            parts = []
            for each in equations.displayed(tex, numbered, lambda: self.count("equation")):
                for number, labels in each.numbers:
                    parts.append(element("span", id=self._new(f"equation {number}"), class_="equation"))
                    for label in labels:
                        if label in self.labels:
                            self.warn(f"the label {label} is used twice, and references lead to the first")
                        self.labels.setdefault(label, (str(parts[-1]["id"]), number))
                parts.append(element("span", each.tex, class_="tex display", data_number=each.margin))
            span.replace_with("", *parts)
        except Unusable as error:
            self.warn(f"the formula {span.text.strip()[:60]} is shown as it was typed: {error}")
            span.replace_with(element("code", span.text))

    def _new(self, words: str) -> str:
        name = anchor(words) or "section"
        self._counts[f"#{name}"] += 1
        return name if self._counts[f"#{name}"] == 1 else f"{name}--{self._counts[f'#{name}']}"

    def keep(self, content: bytes) -> str:
        """Stores a picture, and gives its address."""
        ending, content = pictures.usable(content, self.warn)
        self._counts["picture"] += 1
        self.pictures[name := f"{self.name}-{self._counts['picture']}.{ending}"] = content
        return f"figures/{name}"

    def _image(self, image: Tag) -> None:
        address, words = str(image.get("src", "")), str(image.get("alt", ""))
        try:
            image["src"] = self.keep(pictures.fetched(address, self.folder, self.attachments))
        except Unusable as error:
            self.warn(f"the picture {address[:100]} is left out: {error}")
            note = markup.lost(f"a picture, {words or address[:100]}")
            image.replace_with(note)
            if address.startswith(("http://", "https://")) and not note.find_parent("a"):
                note.wrap(element("a", href=address))

    def figure(self, image: Tag, caption: str) -> Figure:
        number = "" if _OWN_CAPTION.match(caption) else self.count("figure")
        image["alt"] = str(image.get("alt") or "A figure")
        name = self._new(f"figure {number}")
        return Figure(place=self.place, body=str(image), caption=caption, number=number, id=name)

    def heading(self, tag: Tag, is_title: bool) -> Heading:
        name, number, level = self._new(tag.text), "", 1 if is_title else max(2, int(tag.name[1]))
        own = _OWN_NUMBER.match(tag.text)
        if is_title:
            self.has_title, number = True, self.number
            if own and own[0].strip(" .):").lstrip("0") == number.lstrip("0") and isinstance(tag.contents[0], str):
                tag.contents[0].replace_with(tag.contents[0].text[own.end() :])
        elif self.number and not own and (level == 2 or (level == 3 and self._sections[0])):
            self._sections = [self._sections[0] + 1, 0] if level == 2 else [self._sections[0], self._sections[1] + 1]
            number = ".".join(map(str, [self.number, *self._sections[: level - 1]]))
        return Heading(place=self.place, body=tag.decode_contents().strip(), level=level, number=number, id=name)

    def blocks(self, tree: Tag, computed: bool = False) -> Iterator[Block]:
        """Headings, and pictures and tables that stand alone, are blocks. What lies between them is prose."""
        run = element("div")
        for node in [*tree.children, None]:
            found = list(self._block(node)) if isinstance(node, Tag) else []
            if node is not None and not found:
                run.append(node)
                continue
            if body := run.decode_contents().strip():
                yield Prose(place=self.place, body=body, computed=computed)
            yield from found
            run = element("div")

    def _block(self, node: Tag) -> Iterator[Block]:
        if (inner := _alone(node)) and inner.name in _HEADINGS and (node := inner).text.strip():
            extras = [each.extract() for each in node.find_all(["img", "a", "span"]) if not each.text]
            yield self.heading(node, node.name == "h1" and not self.has_title)
            extras += [element("span", id=str(node["id"]))] if node.has_attr("id") else []
            if extras:
                yield Prose(place=self.place, body="".join(map(str, extras)))
        elif node.name == "figure" and (caption := node.find("figcaption")) and len(node.find_all("img")) == 1:
            if node.text.strip() == caption.text.strip():
                yield self.figure(node.find_all("img")[0], caption.decode_contents())
        elif (only := _alone(node)) and only.name == "img":
            words = str(only.get("title") or only.get("alt") or "")
            is_a_name = re.fullmatch(r".*\.[A-Za-z]{3,4}|image|alt text|A drawing", words)
            yield self.figure(only, "" if is_a_name else self.caption(words))
        elif only and only.name == "table":
            yield Table(place=self.place, body=str(only))

    def caption(self, words: str) -> str:
        return self._finished(markup.from_html(element("p", words).decode_contents(), self.warn), False).decode()

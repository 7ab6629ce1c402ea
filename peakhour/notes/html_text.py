"""A block as HTML for a page that has book.css, and lets MathJax set the elements of the class `tex`."""

import re

from bs4 import Tag
from bs4.element import NavigableString
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from derivations.engine.theorem import ARGUMENT
from peakhour.notes import equations, markup
from peakhour.notes.blocks import Block, Code, Derivation, Exercise, Figure, Html, Prose, Theorem
from peakhour.notes.markup import classes, element


def block(own: Block) -> str:
    body, name = text(own.body), f' id="{own.id}"' * bool(own.id)
    if isinstance(own, Figure):
        number = f"<b>Figure {own.number}{'.' * bool(own.caption)}</b> " * bool(own.number)
        return f"<figure{name}>{body}<figcaption>{number}{text(own.caption)}</figcaption></figure>"
    if isinstance(own, Derivation):
        steps = "".join(f'<div class="step">{text(step)}</div>' for step in own.steps)
        return f'<div class="derived">{body}{steps}</div>'
    if isinstance(own, Theorem):
        fold = f"<details><summary>{ARGUMENT}</summary>{text(own.argument)}</details>" * bool(own.argument)
        return f'<div class="theorem"{name}>{body}{fold}</div>'
    if isinstance(own, Exercise):
        worked = f'<div class="derived worked">{text(own.solution)}</div>' * bool(own.solution)
        return f'<div class="exercise"{name}>{body}</div>{worked}'
    if isinstance(own, Code):
        return f'<div class="code-{own.role}">{body}</div>'
    return f'<div class="derived">{body}</div>' if isinstance(own, Prose) and own.computed else body


def text(html: Html) -> str:
    tree = markup.parsed(html)
    for formula in tree.find_all(class_="tex"):
        if "display" in classes(formula):
            formula.replace_with(_display(formula))
        else:
            formula.string = rf"\({formula.text}\)"
            keep_punctuation(formula)
    for table in tree.find_all("table"):
        table["class"] = "table"
        table.wrap(element("div", class_="scrolls"))
    for image in tree.find_all("img"):
        for side in ("width", "height"):  # The theme's rules would overrule the attribute.
            if (size := str(image.get(side, ""))).isdecimal() and (side == "width" or not image.has_attr("width")):
                image["style"] = f"{side}: {size}px; {image.get('style', '')}"
        if narrow := image.attrs.pop("data-narrow", None):
            image.wrap(element("picture")).insert(0, element("source", media="(max-width: 600px)", srcset=str(narrow)))
    for code in tree.select("pre > code[class]"):
        _coloured(code)
    return str(tree)


def keep_punctuation(formula: Tag) -> None:
    """A browser may break a line on either side of a formula, even next to a bracket or a comma."""
    before, after = formula.previous_sibling, formula.next_sibling
    opening = re.search(r"[(\[“‘]{1,3}\Z", before) if isinstance(before, NavigableString) else None
    closing = re.match(r"[.,;:?!)\]”’]{1,3}", after) if isinstance(after, NavigableString) else None
    whole = formula.wrap(element("span", class_="unbroken")) if opening or closing else formula
    if before and opening:
        whole.insert(0, opening[0])
        before.replace_with(before.text[: opening.start()])
    if after and closing:
        whole.append(closing[0])
        after.replace_with(after.text[closing.end() :])


def _display(formula: Tag) -> Tag:
    """In pieces, between which a narrow column may break it."""
    whole, body = element("span", class_="display"), element("span", class_="formula")
    for terms in equations.pieces(equations.ROW_NUMBER.sub(r"\\qquad\\class{mjx-number}{\\mbox{\1}}", formula.text)):
        statement = element("span", class_="statement")
        statement.extend([element("span", rf"\(\displaystyle {term}\)", class_="tex") for term in terms])
        body.append(statement)
    whole.append(body)
    if number := formula.get("data-number"):
        whole.append(element("span", str(number), class_="number"))
    return whole


def _coloured(code: Tag) -> None:
    try:
        lexer = get_lexer_by_name("".join(classes(code)).removeprefix("language-"))
    except ClassNotFound:
        return
    if code.parent and not code.find(True) and code.parent.text == code.text:
        code.parent.replace_with(markup.parsed(highlight(code.text, lexer, HtmlFormatter())))

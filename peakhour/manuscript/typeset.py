"""Formulas as MathML, which a browser sets with no script and no download."""

import html
import json
import re
from xml.etree import ElementTree

from derivations.engine.text import is_maths, visible
from derivations.manuscript.reading import pandoc
from derivations.tex.tokens import Token, lex, written

SHORT = 30
"""Characters of a formula that fit on any line."""
_LONGEST = 5000
_TAGS = re.compile(
    "m(i|n|o|text|space|row|frac|sqrt|root|style|padded|phantom|su[bp]|subsup|under|over|underover|t(able|r|d))"
)
_LAYOUT = re.compile(
    "displaystyle|scriptlevel|mathvariant|stretchy|form|accent|width|m(in|ax)size|columnalign|linethickness"
)
_LIKE = {r"\mathbbm": r"\mathbb", r"\Bbb": r"\mathbb", r"\hdots": r"\dots", r"\hbox": r"\text", r"\textsc": r"\text"}
_LIKE |= {
    r"\textnormal": r"\text",
    r"\textup": r"\text",
    r"\emph": r"\textit",
    r"\nicefrac": r"\frac",
    r"\cfrac": r"\frac",
}
_LIKE |= dict.fromkeys(
    (r"\mathclap", r"\mathrlap", r"\mathllap", r"\smash", r"\hfill", r"\allowbreak", r"\space", r"\/"), " "
)
_LIKE |= dict.fromkeys((r"\rm", r"\bf", r"\it", r"\cal", r"\scriptsize", r"\tiny", r"\mathstrut", r"\strut"), " ")
_RELATION = re.compile(r"[=<>]|\\(?:[lg]eq?|neq?|equiv|approx|iff|implies|(?:Long|)(?:Leftr|leftr|[rR])ightarrow)")
_WAITING = re.compile("\0([0-9]+)\0")


def words(text: str) -> str:
    return html.escape(visible(text))


def _markup(element: ElementTree.Element) -> str:
    """With nothing that could link, load or run."""
    name = element.tag.rpartition("}")[2]
    if name == "annotation":
        return ""
    tag = name if _TAGS.fullmatch(name) else "mrow"
    layout = "".join(f' {key}="{words(value)}"' for key, value in element.items() if _LAYOUT.fullmatch(key))
    text = words(element.text or "")
    if tag == "mi" and len(text) > 1 and text.isalpha():
        layout += ' class="name"'
    if tag == "mo" and "stretchy" not in layout and text in ("(", ")", "[", "]", "|", "{", "}"):
        layout += ' stretchy="false"'
    return f"<{tag}{layout}>{text.replace(' ', '&#160;')}{''.join(map(_markup, element))}</{tag}>"


def _converted(formulas: list[str]) -> dict[int, str]:
    """By their index, those that pandoc can set."""
    try:
        tree = pandoc.tree(b"", "commonmark")
        for at, tex in enumerate(formulas):
            if len(tex) <= _LONGEST and is_maths(re.sub(r"(?<!\\)\$", "", tex)):
                plain = written(token.saying(_LIKE.get(token.text, token.text)) for token in lex(tex))
                parts = [{"t": "Str", "c": f"{at} "}, {"t": "Math", "c": [{"t": "DisplayMath"}, plain]}]
                tree["blocks"].append({"t": "Para", "c": parts})
        shown = pandoc.run(json.dumps(tree).encode(), "-f", "json", "-t", "html", "--mathml", "--wrap=none")
    except pandoc.PandocError:
        return {}
    done = {}
    for at, mathml in re.findall(r"<p>([0-9]+) (<math .*?</math>)</p>", shown, re.DOTALL):
        try:
            done[int(at)] = "".join(map(_markup, ElementTree.fromstring(mathml)))
        except (ElementTree.ParseError, RecursionError):
            continue
    return done


def _cells(tex: str) -> list[list[str]]:
    """What stands between a row's &, each in the pieces between which a line may break."""
    cells: list[list[list[Token]]] = [[[]]]
    depth, last = 0, ""
    for token in lex(tex):
        depth -= token.text in ("}", r"\end", r"\right")
        if depth == 0 and token.text == "&":
            cells.append([[]])
        else:
            is_link = _RELATION.fullmatch(token.text) and not re.fullmatch(
                r"[:=<>^_&]|\\(?:not|[bB]igg?.?|right)|", last
            )
            if depth == 0 and (is_link or last in (r"\quad", r"\qquad")):
                cells[-1].append([])
            cells[-1][-1].append(token)
        depth += token.text in ("{", r"\begin", r"\left")
        last = last if token.text.isspace() else token.text
    return [[text for piece in cell if (text := written(piece))] for cell in cells]


class Typesetter:
    """Gives a stand-in for each formula, and sets them all at the end, in one run of pandoc."""

    def __init__(self) -> None:
        self._wanted: dict[tuple[str, bool], int] = {}

    def _piece(self, tex: str, is_display: bool) -> str:
        return f"\0{self._wanted.setdefault((visible(tex), is_display), len(self._wanted))}\0"

    def _pieces(self, pieces: list[str], is_display: bool, follows: bool = False) -> list[str]:
        signed = [bool(re.match(r"[-+]", piece) or _RELATION.match(piece)) for piece in pieces]
        return [self._piece("{}" * (signed[at] and (follows or at > 0)) + x, is_display) for at, x in enumerate(pieces)]

    def inline(self, tex: str) -> str:
        own = [piece for cell in _cells(tex) for piece in cell]
        if len(" ".join(own[:2])) <= SHORT:
            own[:2] = [" ".join(own[:2])] * bool(own)  # No line ends with the p of p = a − bq.
        pieces = self._pieces(own, False)
        return "".join(f'<span class="long">{piece}</span>' if len(tex) > SHORT else piece for piece in pieces)

    def row(self, tex: str) -> tuple[str, str]:
        """What stands before its first &, if it has one, and the rest."""
        first, *others = _cells(tex)
        if not others:
            return "", "".join(self._pieces(first, True))
        rest, previous = [], ""
        for cell in filter(None, others):
            is_joined = not previous or _RELATION.fullmatch(previous) or _RELATION.match(cell[0])
            rest += ['<span class="gap"></span>' * (not is_joined), *self._pieces(cell, True, follows=True)]
            previous = cell[-1]
        return "".join(self._pieces(first, True)), "".join(rest)

    def finished(self, page: str) -> str:
        wanted = list(self._wanted)
        done = _converted([tex for tex, _ in wanted])

        def shown(found: re.Match[str]) -> str:
            tex, is_display = wanted[at := int(found[1])]
            if at not in done:
                return f'<code class="tex">{words(tex.removeprefix("{}"))}</code>'
            return f'<math displaystyle="{str(is_display).lower()}">{done[at]}</math>'

        return _WAITING.sub(shown, page)

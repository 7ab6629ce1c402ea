"""Formulas and numbered displays, taken from a stream of TeX."""

import re
from dataclasses import dataclass, field
from typing import Any

from derivations.manuscript.items import Comment, Display, Formula, Place
from derivations.manuscript.reading import rows
from derivations.manuscript.reading.draft import Draft
from derivations.manuscript.reading.rows import Tokens
from derivations.manuscript.reading.vocabulary import DISPLAYS, FIXED, NUMBERED_BY_ROW, SECTIONS, UNSEEN_IN_MATHS
from derivations.tex import packages
from derivations.tex.expander import Expander
from derivations.tex.tokens import PAR, Stream, TexError, Token, lex, written

_REMARK = re.compile(r"%+\s*peakhour\s*:(.*)", re.IGNORECASE)
_TEXT = re.compile(r"\\(?:text[a-z]*|[mhf]box|(?:short)?intertext|tag|emph|parbox|makebox)")
_BOXES = {r"\resizebox", r"\scalebox", r"\raisebox", r"\colorbox"}
"""Their last argument is text."""
_STOPS = {r"\item", r"\end{document}", *SECTIONS}


@dataclass(frozen=True)
class Intertext:
    tokens: Tokens


@dataclass
class _Row:
    tokens: Tokens = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    tag: str | None = None
    is_numbered: bool | None = None
    is_lettered: bool = False
    before: list[Intertext] = field(default_factory=list)


def display_name(text: str) -> str:
    """The name of the display environment that this token opens, if it does."""
    return text[7:-1] if text.startswith(r"\begin{") and text[7:-1].removesuffix("*") in DISPLAYS else ""


class Maths:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.expander = draft, Expander(self._fault, FIXED)
        self.is_quiet = False
        self._faults: list[Token] = []
        self._letter = 0
        self.expander.define(r"\theequation", r"\arabic{equation}")
        for name in DISPLAYS:
            self.expander.define(f"\\{name}", rf"\begin{{{name}}}")
            self.expander.define(rf"\end{name}", rf"\end{{{name}}}")

    def _fault(self, token: Token, text: str) -> None:
        if self.expander.in_maths:
            self._faults.append(token.saying(f"\0{text}"))
        elif not self.is_quiet:
            self.draft.warn(self.draft.place(token), f"{text[0].upper()}{text[1:]}.")

    def load(self, package: str) -> bool:
        """Whether the package is one whose commands we know."""
        self.expander.known |= (commands := packages.commands(package))
        return bool(commands)

    def comments(self) -> list[Comment]:
        passed, self.expander.stream.comments = self.expander.stream.comments, []
        found = ((_REMARK.match(token.text), token) for token in passed)
        return [Comment(match[1].strip(), self.draft.place(token)) for match, token in found if match]

    def printed(self, counter: str, at: Token) -> str:
        return self.plain([at.saying(rf"\the{counter}")])

    def plain(self, tokens: Tokens) -> str:
        text = self.expander.text(tokens).replace(r"\prime", "'").replace(r"\ast", "*").replace(r"\star", "⋆")
        text = re.sub(r"\\(?:eq)?ref\{([^{}]*)\}", lambda x: self.draft.equations.get(x[1], x[1]), text)
        text = re.sub(r"\\dag(?:ger)?\b", "†", text)
        return re.sub(r"\\(?:text[a-z]*|math[a-z]+|rm|bf|mbox|[(),])|[{}$^]", "", text).strip()

    def next_number(self, at: Token) -> str:
        self.expander.counters.step("equation")
        return self.printed("equation", at)

    def _collect(self, opening: Token, closing: str, is_inline: bool) -> Tokens:
        """The tokens up to `closing`. If that is missing, they end with the paragraph, and a fault is among them."""
        expander, stream = self.expander, self.expander.stream
        found: Tokens = []
        texts: list[bool] = []
        expander.in_maths, is_closed, is_boxed, previous = True, False, False, ""
        while token := expander.next():
            found += self._faults
            self._faults, text = [], token.text
            if text == "$" and not any(texts):
                is_double = stream.peek() == "$"
                if is_inline and not (is_double and found and found[-1].text.isspace()):
                    is_closed = True
                    break
                if is_double and closing in ("$$", r"\]"):
                    is_closed = bool(stream.pop())
                    break
                if not is_double:
                    found.append(token.saying("\0a $ stands within the display"))
                    continue
            if text == closing != "$" or (text, closing) == (r"\]", "$$"):
                is_closed = True
                break
            is_opening = text == r"\[" or display_name(text) or (text == "$" and not any(texts))
            if is_opening or text in _STOPS or (text == PAR and (is_inline or closing == "$$")):
                stream.push([token])
                break
            is_boxed |= text in _BOXES
            if text == "{":
                texts.append(is_boxed or bool(_TEXT.fullmatch(previous)))
            elif text == "}":
                del texts[-1:]
            previous = previous if text.isspace() or text == "*" else text
            found.append(token)
        found += self._faults
        expander.in_maths, self._faults = False, []
        if not is_closed and closing:
            end = next(
                (at for at, token in enumerate(found) if token.text == PAR or self._leaves(found, at)), len(found)
            )
            stream.push([token for token in found[end:] if token.text[0] != "\0"])
            return [*found[:end], opening.saying(f"\0its closing {closing} is missing")]
        return found

    @staticmethod
    def _leaves(tokens: Tokens, at: int) -> bool:
        """Whether this token ends an environment of the prose around."""
        text = tokens[at].text
        return text.startswith(r"\end{") and not re.search("matrix|cases|array|split|ed(at)?}", text)

    def _formula(self, tokens: Tokens, label: str = "", number: str = "") -> Formula:
        faults = [token.text[1:] for token in tokens if token.text[0] == "\0"]
        seen = [token for token in tokens if token.text[0] != "\0"]
        while seen and (seen[-1].text.isspace() or seen[-1].text == "\\ "):
            seen.pop()
        if not rows.is_sound(seen):
            faults.append("its braces or environments do not match, or lie too deep")
        first = next((token for token in seen if not token.text.isspace()), tokens[0])
        return Formula(written(seen, keep_lines=True), self.draft.place(first), label, number, "".join(faults[:1]))

    def inline(self, opening: Token, closing: str) -> list[Formula]:
        tokens = self._row(self._collect(opening, closing, True)).tokens
        return [self._formula(tokens)] if rows.solid(tokens) else []

    def _row(self, tokens: Tokens) -> _Row:
        stream, row = Stream(tokens), _Row()
        while token := stream.pop():
            text = token.text
            try:
                if text == r"\label":
                    row.labels.append(stream.name())
                elif text == r"\tag":
                    stream.takes("*")
                    row.tag = self.plain(stream.argument())
                elif text in (r"\eqno", r"\leqno"):
                    rest = self._row(stream.rest[::-1])
                    row.labels += rest.labels
                    row.tag, stream.rest = self.plain(rest.tokens).strip("()"), []
                elif text in (r"\nonumber", r"\notag", r"\IEEEnonumber", r"\IEEEyesnumber", r"\IEEEyessubnumber"):
                    row.is_numbered, row.is_lettered = "yes" in text, "sub" in text
                elif text in (r"\intertext", r"\shortintertext"):
                    row.before.append(Intertext(stream.argument()))
                elif text == r"\lefteqn":
                    stream.push(stream.argument())
                elif text in UNSEEN_IN_MATHS:
                    if text in (r"\displaybreak", r"\MoveEqLeft", r"\color"):
                        stream.option()
                    for _ in range(UNSEEN_IN_MATHS[text]):
                        stream.takes("*")
                        stream.argument()
                else:
                    row.tokens.append(token)
            except TexError as error:
                row.tokens.append(token.saying(f"\0{error} after {text}"))
        return row

    def _number(self, row: _Row, is_numbered: bool, at: Token) -> str:
        if row.tag is not None:
            return row.tag
        if row.is_lettered:
            self._letter += 1
            return (self.printed("equation", at) if self._letter > 1 else self.next_number(at)) + chr(96 + self._letter)
        if not (is_numbered if row.is_numbered is None else row.is_numbered):
            return ""
        self._letter = 0
        return self.next_number(at)

    def display(self, opening: Token, closing: str, label: str = "") -> list[Any]:
        """The comments in it, and its `Display`s with the `Intertext` between them. A `label` asks for a number."""
        name, stream, option = display_name(opening.text), self.expander.stream, ""
        try:
            if name.startswith(("dmath", "empheq")):
                option = written(stream.option() or [])
            if name.startswith("empheq"):
                name = stream.name().partition("=")[0]
            elif name.removesuffix("*") in ("alignat", "xalignat", "IEEEeqnarray", "numcases", "subnumcases"):
                stream.option()
                if (left := stream.argument()) and "cases" in name:
                    stream.push([*left, opening.saying(r"\begin{cases}")])
        except TexError as error:
            self._faults.append(opening.saying(f"\0{error} after {opening.text}"))
        tokens = self._collect(opening, closing, False)
        tokens += [opening.saying(r"\end{cases}")] * ("cases" in name)
        if named := re.search(r"label *= *\{?([^,{}]+)", option):
            label = named[1]
        is_numbered = bool(label) if name in ("", "displaymath") else not name.endswith("*")
        if name.removesuffix("*") in NUMBERED_BY_ROW:
            numbered = [self._row(line) for line in rows.lines(tokens)]
        elif not name and sum(token.text == r"\tag" for token in tokens) > 1:
            numbered = [self._row(line) for part in rows.parts(tokens) for line in rows.lines(part)]
        else:
            numbered = [self._row(tokens)]
        made: list[Any] = []
        formulas: list[Formula] = []
        for row in numbered:
            if row.before:
                made += [*([Display(tuple(formulas))] if formulas else []), *row.before]
                formulas = []
            parts = [part for line in rows.lines(row.tokens) for part in rows.parts(line) if rows.solid(part)]
            number = self._number(row, is_numbered, opening) if parts or name else ""
            labels, label = [*row.labels, *[label] * bool(label)], ""
            self.draft.equations |= dict.fromkeys(labels, number)
            formulas += [self._formula(part, "".join(labels[:1]), number) for part in parts]
        return [*self.comments(), *made, *([Display(tuple(formulas))] if formulas else [])]

    def piece(self, tex: str, line: int, origin: Place, is_inline: bool = False, label: str = "") -> list[Any]:
        """A formula or a display whose ends are known, as they are in Markdown."""
        expander, start = self.expander, Token("$", line, origin)
        tokens = lex(re.sub(r"(?<=[0-9])%(?=[ }]|$)", r"\\%", tex) if is_inline else tex, line, origin)
        expander.feed([token.saying(" ") if token.text == PAR else token for token in tokens])
        made: list[Any] = []
        while expander.stream.peek():
            made += self.inline(start, "") if is_inline else self.display(start, "", label)
            if (token := expander.next()) and (name := display_name(token.text)):
                made += self.display(token, rf"\end{{{name}}}", label)
                label = ""
            elif token and token.text == r"\[":
                made += self.display(token, r"\]", label)
        return [written(part.tokens) if isinstance(part, Intertext) else part for part in made] + self.comments()

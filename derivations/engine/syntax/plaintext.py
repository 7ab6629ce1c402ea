"""LaTeX as readable Unicode text, for terminals and messages."""

import re
from collections import deque
from functools import lru_cache

from derivations.engine.syntax import angles, fonts
from derivations.engine.syntax import layout as spacing
from derivations.engine.syntax.names import LETTERS, SUBSCRIPT_DIGITS, SUPERSCRIPT_DIGITS

_WORDS = LETTERS | {
    **dict.fromkeys(["le", "leq", "leqslant"], "≤"),
    **dict.fromkeys(["ge", "geq", "geqslant"], "≥"),
    **dict.fromkeys(["ne", "neq"], "≠"),
    **dict.fromkeys(["implies", "Rightarrow", "Longrightarrow"], "⇒"),
    **dict.fromkeys(["cdot", "times"], "·"),
    **dict.fromkeys(["left", "right", "big", "Big", "bigl", "bigr", "rm", "limits", "!"], ""),
    **dict.fromkeys(["lvert", "rvert"], "|"),
    **dict.fromkeys([",", ";", " ", "quad", "qquad"], " "),
    "ast": "*",
    "varepsilon": "ε",
    "varphi": "φ",
    "dots": "…",
    "approx": "≈",
    "equiv": "≡",
    "in": "∈",
    "iff": "⇔",
    "land": "and",
    "lor": "or",
    "int": "∫",
    "sum": "∑",
    "prod": "∏",
    "forall": "∀",
    "partial": "∂",
    "to": "→",
    "downarrow": "↓",
    "uparrow": "↑",
    "infty": "∞",
    "prime": "′",
    "\\": ";",
}
_ACCENTS = {
    "bar": "\u0304",
    "hat": "\u0302",
    "tilde": "\u0303",
    "underline": "\u0332",
    "check": "\u030c",
    "breve": "\u0306",
    "dot": "\u0307",
    "ddot": "\u0308",
}
_ONE_NAME = re.compile(rf"\d+|(d?\w|[A-Z]{{3}})([{SUBSCRIPT_DIGITS}{SUPERSCRIPT_DIGITS}]|[_^]\w+)*")
_DIFFERENTIAL = re.compile(r"[d∂] \S*")
_FONTS = ("text", "mathrm", "textrm", "mathit", "operatorname")
_BEFORE_FACTOR = re.compile(rf"\0\s*(?=[\w(\[√∫\x01])(?!and |or |if |[{SUPERSCRIPT_DIGITS}_{SUBSCRIPT_DIGITS}])")
"""The characters 0 and 1 mark the end of a quotient or a star, and an opening bar."""
_SIGN_IN_FRONT = re.compile(r"(?:^|[=<>≤≥≠≈(\[]) *-$")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)


@lru_cache(maxsize=4096)
def plain(latex: str, layout: bool = True) -> str:
    """Without `layout`, rows and columns are mere spaces."""
    latex = latex if layout else re.sub(r"[$&]|\\\\", " ", latex)
    latex = latex.replace(r"\begin{cases}", r"\{ ").replace(r"\end{cases}", r" \}")
    latex = re.sub(r"(\\delta|\\Delta|\\partial) (?=[A-Za-z\\])", r"\1{}", latex)
    latex = re.sub(r"\\(?:begin|end)\{[a-z*]+\}|\\(?:label|tag)\{[^{}]*\}|\\no(?:number|tag)", "", latex)
    latex = re.sub(
        rf"\\(?:text)?color{spacing.COLOUR}|\\[hv]?phantom{spacing.BRACED}|\\[bx]?cancel(?= *\{{)", "", latex
    )
    tokens, text = deque(_TOKEN.findall(latex)), ""
    while tokens:  # A part of a formula may close a brace that opened before it.
        text += _group(tokens)
    text = " ".join(text.split())
    text = re.sub(r"([(\[]) | ([)\],;])", r"\1\2", text).replace(", &", " &").replace("&", "if")
    return text.replace("if otherwise", "otherwise").replace("<=>", "⇔").replace("<=", "≤").replace(">=", "≥")


def _group(tokens: deque[str], closing: str = "}") -> str:
    text = ""
    while tokens and (token := tokens.popleft()) != closing:
        opens_bars = token == r"\left" and tokens and tokens[0] == "|"
        if token == "^" and _outside(text).endswith(("∑_", "∏_")):  # A raised digit would be read as a power.
            bound = _argument(tokens)
            text += f"^({bound})" if bound.isdigit() else _script(token, bound)
            continue
        piece = "\1" if opens_bars else _piece(token, tokens)
        is_compound = token.endswith("frac") or (token == r"\sqrt" and "√" not in piece[:1])
        if token == "{" and (re.search(r"\S *[-+] *\S", _outside(piece)) or _next_is_power(tokens)):
            piece = _enclosed(piece) if "^" not in _outside(piece) or not _next_is_power(tokens) else f"({piece})"
        elif is_compound and (_next_is_power(tokens) or text.rstrip().endswith("/")):
            piece = f"({piece.rstrip(chr(0))})"
        elif (is_compound and re.search(r"[^\s(\[|]$", text) and not _SIGN_IN_FRONT.search(text)) or (
            token[1:] in (*angles.NAMES, "pi") and text[-1:].isalpha()
        ):
            text += " "
        text += piece
    # A quotient or a star needs a dot before a factor, or a/b c would read as a/(b c), and t* c as t·c.
    return _BEFORE_FACTOR.sub("·", text).replace("\0", "").replace("\1", "")


def _next_is_power(tokens: deque[str]) -> bool:
    return next((token for token in tokens if token != " "), "") == "^"


def _argument(tokens: deque[str]) -> str:
    while tokens and tokens[0] == " ":
        tokens.popleft()
    return _piece(tokens.popleft(), tokens).strip().rstrip("\0") if tokens else ""


def _outside(text: str) -> str:
    """The text without what its brackets hold."""
    while (shorter := re.sub(r"\([^()]*\)|\[[^()\[\]]*\]", "", text)) != text:
        text = shorter
    return text


def _enclosed(text: str) -> str:
    return f"({text})" if re.search(r"[-+ /·]", _outside(text)) else text


def _script(mark: str, script: str) -> str:
    if script.isascii() and script.isdigit():
        return script.translate(str.maketrans("0123456789", SUBSCRIPT_DIGITS if mark == "_" else SUPERSCRIPT_DIGITS))
    if mark == "^" and script in ("+", "-", "*", "′"):
        return {"+": "⁺", "-": "⁻", "*": "*\0"}.get(script, script)
    is_product = mark == "^" and re.search(rf"^[0-9.]+[^0-9.,]|[\^{SUPERSCRIPT_DIGITS}]", _outside(script))
    is_product = is_product or re.match(r"(?:exp|ln|max|min|(?:arc?)?(?:sin|cos|tan|cot|sec|csc)h?)\(", script)
    return mark + (f"({script})" if is_product else _enclosed(script))


def _piece(token: str, tokens: deque[str]) -> str:
    word = token[1:]
    if token == "{":
        return _group(tokens)
    if token in ("_", "^"):
        return _script(token, _argument(tokens))
    if not token.startswith("\\"):
        return token
    if word.endswith("frac"):
        top, bottom = _argument(tokens), _argument(tokens)
        if (
            _DIFFERENTIAL.fullmatch(_outside(top))
            and bottom[:1] == top[0]
            and _ONE_NAME.fullmatch(bottom.replace("∂", "d"))
        ):
            return f"{top.replace(' ', '', 1)}/{bottom}\0"
        single = _ONE_NAME.fullmatch(bottom)
        return f"{_enclosed(top)}/{bottom if single else f'({bottom})'}\0"
    if word.endswith("binom"):
        return f" binomial({_argument(tokens)}, {_argument(tokens)})"
    if word == "mathbb":
        return {"Z": "ℤ", "N": "ℕ", "R": "ℝ"}.get(letter := _argument(tokens), letter)
    if word == "sqrt" and tokens and tokens[0] == "[":
        tokens.popleft()
        degree, inner = _group(tokens, "]"), _argument(tokens)
        return f"{inner if inner.isalnum() and len(inner) == 1 else f'({inner})'}^(1/{_enclosed(degree)})"
    if word == "sqrt":
        return f"√({_argument(tokens)})"
    if word in _ACCENTS:
        return _argument(tokens) + _ACCENTS[word]
    if word in ("mathcal", "boldsymbol", "mathsf", "mathfrak", "mathscr") and [*tokens][2:3] == ["}"]:
        letter = token + "".join(tokens.popleft() for _ in range(3))
        return fonts.CHARACTERS.get(letter, letter)
    if word in _FONTS and tokens and tokens[0] == "{":
        return _piece(tokens.popleft(), tokens)
    if word in ("ln", "log", "exp", *angles.NAMES) and tokens and tokens[0] == "{":
        inner = _argument(tokens)
        return word + (inner if inner.startswith("(") and not _outside(inner) else f"({inner})")
    return _WORDS.get(word, word)

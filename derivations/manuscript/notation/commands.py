"""What LaTeX's commands and Unicode's signs mean in a formula."""

from derivations.engine.syntax import angles
from derivations.engine.syntax.names import LETTER_NAMES, LETTERS


def _commands(words: str) -> frozenset[str]:
    return frozenset(f"\\{word}" for word in words.split())


_SYNONYMS = {
    "-": "− – —",
    r"\cdot": r"· ⋅ × \times \bullet \cdotp",
    "*": r"∗ \ast \star ⋆",
    "/": r"÷ \div \slash",
    r"\le": r"≤ ⩽ ≦ \leq \leqslant \leqq",
    r"\ge": r"≥ ⩾ ≧ \geq \geqslant \geqq",
    r"\ne": r"≠ \neq",
    "<": r"\lt",
    ">": r"\gt",
    r"\equiv": r"≡ ≔ ≜ \coloneqq \coloneq \colonequals \triangleq \eqqcolon \doteq",
    r"\approx": r"≈ ≃ ≅ \simeq \cong \approxeq",
    r"\in": "∈",
    r"\Rightarrow": r"⇒ ⟹ ∴ \implies \Longrightarrow \therefore \leadsto \rightsquigarrow",
    r"\iff": r"⇔ ⟺ \Leftrightarrow \Longleftrightarrow \leftrightarrow \longleftrightarrow",
    r"\to": r"→ ⟶ \rightarrow \longrightarrow",
    r"\forall": "∀",
    r"\pm": "±",
    r"\mp": "∓",
    r"\sim": "∼",
    r"\top": r"⊤ \intercal",
    r"\partial": "∂",
    r"\infty": "∞",
    r"\sum": "∑",
    r"\prod": "∏",
    r"\int": r"∫ \intop",
    r"\sqrt": "√",
    r"\dots": r"… ⋯ \ldots \cdots \dotsc \dotsb \dotsm",
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
    r"\binom": r"\dbinom \tbinom",
    r"\quad": "\\qquad \\hfill \\enspace \u2003",
    r"\\": r"\cr \newline",
    "|": r"\vert \mid ∣",
    "'": r"′ ’ \prime",
    r"\|": r"\Vert \lVert \rVert ‖",
    ":": r"\colon",
    "(": r"\lparen",
    ")": r"\rparen",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\Delta": r"∆ \varDelta \triangle \bigtriangleup",
    r"\pi": r"\uppi",
    r"\hat": r"\widehat",
    r"\tilde": r"\widetilde",
    r"\bar": r"\overline",
    r"\underline": r"\ubar \underbar",
    r"\mathbf": r"\boldsymbol \bm \pmb \mathbfit \symbf",
    r"\mathbb": r"\mathbbm \mathds \Bbb",
}
SYNONYMS = {other: usual for usual, others in _SYNONYMS.items() for other in others.split(" ")}
SYNONYMS |= {character: f"\\{word}" for character, word in LETTER_NAMES.items()}

GREEK = _commands(" ".join(LETTERS) + " varepsilon varphi varkappa Upsilon varGamma varPi varOmega varPhi aleph beth")
ACCENTS = _commands("bar hat tilde underline check breve acute grave mathring")
DOTS = {r"\dot": 1, r"\ddot": 2}
FONTS = _commands("mathcal mathscr mathfrak mathbf mathbb")
SWITCHES = {r"\cal": r"\mathcal", r"\bf": r"\mathbf", r"\rm": r"\mathrm", r"\it": r"\mathrm", r"\sf": r"\mathrm"}
UPRIGHT = _commands("mathrm mathit mathsf mathtt operatorname mathnormal")
TEXT = _commands("text textrm textit textbf textsf texttt textsc textup textnormal mbox hbox emph")
WRAPPERS = _commands(
    "boxed mathop mathrel mathbin mathord ensuremath smash mathclap lefteqn cancel bcancel substack alert"
)
"""They show their argument as it stands."""
HIDDEN = dict.fromkeys(_commands("label tag color phantom hphantom vphantom vspace hspace eqref ref footnote index"), 1)
HIDDEN |= dict.fromkeys(_commands("textcolor colorbox cancelto scalebox raisebox"), 1) | {r"\resizebox": 2}
"""How many of their arguments are not part of the formula."""
LAYOUT = _commands(
    "left right middle big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm displaystyle textstyle "
    "scriptstyle limits nolimits nonumber notag strut mathstrut space thinspace qedhere qed blacksquare allowbreak "
    "pounds euro mleft mright small footnotesize normalsize large Large protect relax , ; : ! > /"
) | {"\\ ", "\\\n", "~", "$", r"\$", "€", "£", "\u2061", "\u2062", "\u200b"}
ARROWS = {
    r"\xrightarrow": r"\Rightarrow",
    r"\xRightarrow": r"\Rightarrow",
    r"\xLeftrightarrow": r"\iff",
    r"\xlongequal": "=",
}
"""They carry their reason above them."""
BUILTINS = frozenset({"ln", "log", "exp", "max", "min", "argmax", "argmin", "sup", "inf", "lim", *angles.NAMES})
EXTREMES = _commands("max min sup inf argmax argmin")
MOMENTS = {
    **{rf"\{font}{{{letter}}}": letter for font in ("mathbb", "mathbf") for letter in "EP"},
    **dict.fromkeys([r"\mathbb{V}", r"\mathrm{Var}", r"\mathrm{var}"], "Var"),
    **dict.fromkeys([r"\mathrm{Cov}", r"\mathrm{cov}"], "Cov"),
    **dict.fromkeys([r"\mathrm{Corr}", r"\mathrm{corr}"], "Corr"),
    **dict.fromkeys([r"\Pr", r"\mathrm{Pr}", r"\mathrm{Prob}", r"\mathrm{prob}"], "P"),
    **dict.fromkeys([r"\det", r"\mathrm{det}"], "det"),
    r"\mathrm{plim}": "plim",
}
"""Each operator that makes one number of what follows it, with the name by which its spellings are one."""
KEYWORDS = {
    **dict.fromkeys(["if", "when", "whenever", "provided", "provided that", "as long as", "in case"], "if"),
    **dict.fromkeys(["for", "for all", "for each", "for every", "for any", "at", "für"], "for"),
    **dict.fromkeys(["where", "with", "since", "because", "given", "mit"], "where"),
    **dict.fromkeys(["s.t.", "s.t", "st.", "s. t.", "subject to", "such that", "let", "define", "assume"], "let"),
    **dict.fromkeys(["so", "so that", "thus", "hence", "therefore", "then", "and so", "i.e."], "so"),
    "as": "as",
    **dict.fromkeys(["iff", "if and only if"], "iff"),
    **dict.fromkeys(["otherwise", "else", "o.w."], "otherwise"),
    **dict.fromkeys(["and", "und"], "and"),
    "or": "or",
}
SIGNS_AS_WORDS = {r"\forall": "for", r"\Rightarrow": "so", r"\iff": "iff", r"\land": "and", r"\lor": "or"}

RELATIONS = frozenset({"=", "<", ">"}) | _commands("le ge ne equiv approx in")
OTHER_RELATIONS = {
    **dict.fromkeys(_commands("sim propto gg ll"), "Proportionality, distributions and orders of magnitude"),
    **dict.fromkeys(
        _commands("succ succsim succeq prec precsim preceq subset subseteq notin perp"), "Sets, orders and maps"
    ),
    **dict.fromkeys(_commands("to gtrless lessgtr gtreqless lesseqgtr"), "Arrows and double signs"),
}
OPERATORS = frozenset({"+", "-", "/", "*", r"\cdot"})
OPENERS, CLOSERS = frozenset({"(", "[", r"\{"}), frozenset({")", "]", r"\}"})
MATRICES, SETS = (
    f"{kind} are not part of the formula language." for kind in ("Matrices and vectors", "Sets, orders and maps")
)


class Unreadable(ValueError):
    """A formula that lies outside the language, or is damaged."""

"""What the words around a formula say of it."""

import re
from dataclasses import dataclass
from typing import Literal

Kind = Literal["plain", "assumption", "hypothesis", "consequence"]
FORMULA = "□"
"""What stands for a formula in a sentence."""


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?i)(?<![\w-])(?:{pattern})(?!\w)")


_ASSUMES = _words(
    r"let(?:ting|s)?(?! us (?:now )?(?:solve|compute|differentiate|substitute|rewrite|expand|check|show))"
    r"|assum\w+|suppos\w+|(?:re)?defin(?:e|es|ing|ed (?:as|by))|denot\w+|normali[sz]\w+|impos\w+|posit"
    r"|postulat\w+|specif(?:y|ied)|subject to|such that|guess|conjectur\w+|instead|sei(?:en)?|angenommen"
)
_ATTACHES = re.compile(r"(?i)\b(?:where|with|given|here|take|choose|fix|put)\W*(?:\w+\W+)?$")
_SUPPOSES = _words(r"if|when|whenever|iff|provided|as long as|in (?:the )?case|wenn|falls")
_PLACES = re.compile(r"(?i)\b(?:at|for(?: all| any| each| every)?|set(?:ting)?|case|near|around|from|until)\W*$")
_WORKS = _words(
    r"gives?|giving|yields?|yielding|gets?|obtain\w*|impl(?:y|ies|ying)|follows(?= that| from|,)|becomes?|simplif\w+"
    r"|re-?arrang\w+|substitut(?:e(?! (?:goods?|products?|inputs?))|ing|ion into)"
    r"|plug\w*|insert\w*|solv\w+|reduces?|re-?writ\w+|leads?|leav(?:es|ing)"
    r"|equivalent(?:ly)?|differentiat(?:e|ing)|integrat(?:e|ing)|recall\w*|expand\w*|combin\w+|dividing|multiplying"
    r"|divide|multiply|factori[sz]\w+|factoring|collecting|cancel\w*|eliminat\w+|comput\w+|calculat\w+|results in|means"
    r"|iterat\w+|ergibt|folgt|erhalten"
)
_CONNECTS = _words(
    r"so|thus|hence|therefore|then|consequently|we (?:have|find|see)|that is|i\.e\.|or(?=\W*$)|using"
    r"|(?:from|by) \(\S+\)|also gilt|somit|daher"
)
_CONDITION = _words(
    r"conditions?|focs?|constraints?|equilibrium|clear(?:s|ing)|requires?|must|satisf\w+|steady|optim\w+|indifferent"
    r"|equat(?:e|es|ing)|maximi[sz]\w+|minimi[sz]\w+|zero|binds?|binding|arbitrage"
)
_OPTIMUM = _words(r"first.order|focs?|to zero|m(?:ax|in)imi[sz]\w+|optim(?:al|um)")
_PARALLEL = _words(r"symmetr\w+|similar\w*|likewise|analog\w+|identical|steady|stationary|respectively")
_CHANGES = _words(r"now|consider|instead|next|otherwise|alternative\w*|case|other|contrast|conversely|finally|again")
_DENIES = re.compile(
    r"(?i)\b(?:not|cannot|never|whether|unless|neither|nor|false|wrong\w*|rather than)\b(?:\W+\w+){0,3}\W*$"
)
_REFUTES = re.compile(r"(?i)^[^.□]{0,40}\b(?:contradict|impossible|absurd|is (?:false|wrong|not true)|cannot|fails)")
_ROUGHLY = _words(r"approximately|approximation|roughly")
_UNSIGNED = re.compile(r"(?i)(?<!positive )(?<!negative )\b(?:real(?: numbers?)?|reals|of (?:either|any) sign)\W*$")
_ONLY_JOINS = re.compile(r"(?i)[\s,;]*(?:and|as well as|und)?[\s,]*")
_EXPLAINS = re.compile(
    r"(?i)[\s,;(]*(?:where|with|since|because|using|for|if|provided|when(?:ever)?|as long as|given)\b"
)
_END = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<!\b[Ee]q)(?<!\b[Ee]qs)(?<!\bcf)(?<!\bw\.r\.t)(?<!\bs\.t)[.?!](?=\s|$)")

_SIGN = r"(?:strictly )?(?P<sign>positive|negative|non-?negative|non-?zero)\b"
_NOUN = r"(?P<noun>(?:real |whole |natural )?\w+)"
_SIGN_AFTER = re.compile(
    rf"(?i)\s*(?:is|are|be|to be|denotes?|being) (?:(?:all|both|an?|the|some|assumed|to be|always|taken) )*"
    rf"(?:{_SIGN}(?! (?:if|when|for|at|only|or|definite|semi|root|part)\b)(?: {_NOUN})?"
    r"|(?P<whole>integers?|whole numbers?))"
)
_SIGN_BEFORE = re.compile(rf"(?i)\b(?:{_SIGN}(?: {_NOUN})?|(?P<whole>integers?|whole numbers?))[\s,]*$")
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": r"\ge", "nonzero": r"\ne"}
_INTRODUCES = re.compile(r"(?i)\s*(?:now |instead )?(?:be (?!as\b)|denotes?\b|stands? for\b|is now\b)")


@dataclass(frozen=True)
class Cue:
    kind: Kind = "plain"
    is_condition: bool = False
    """Whether the words speak of an optimum, an equilibrium or a constraint, which bring new information."""
    is_parallel: bool = False
    """Whether they speak of symmetry or an analogy, under which one name may take the place of another."""
    is_change: bool = False
    """Whether they turn to another case."""
    is_denied: bool = False
    """Whether they say that it is false, or only roughly true."""
    is_optimum: bool = False
    """Whether they speak of a first-order condition."""
    is_shared: bool = False
    """Whether they were said of an earlier formula, beside which this one stands."""

    @property
    def posits(self) -> bool:
        return self.kind in ("assumption", "hypothesis")


def last_sentence(text: str) -> str:
    """The one that is open at the end of the text, or else the one that has just ended."""
    *earlier, last = _END.split(text[-600:])
    return last if last.strip() or not earlier or FORMULA in earlier[-1] else earlier[-1]


def cue_of(before: str, after: str, earlier: Cue) -> Cue:
    """From the sentence up to a formula, the words after it, and the cue of the formula before."""
    *_, own = before.split(FORMULA)
    if FORMULA in before and not own.strip():
        return Cue(is_shared=True)
    if FORMULA in before and _ONLY_JOINS.fullmatch(own):
        return Cue(earlier.kind, earlier.is_condition, earlier.is_parallel, earlier.is_change, is_shared=True)
    is_new_clause = FORMULA in before and bool(re.search(r",(?! and)|;|\bthen\b", own))
    clause, phrase = own if is_new_clause else before, re.split(r"[,;]", own.rstrip(",;: "))[-1]
    works, is_condition = _last(_WORKS, before), bool(_CONDITION.search(before))
    connects = -1 if is_condition else _last(_CONNECTS, before)
    places: dict[Kind, int] = {"plain": 0, "consequence": max(works, connects)}
    places["assumption"] = _last(_ASSUMES, clause) and _last(_ASSUMES, before)
    if _PLACES.search(own) or (_SUPPOSES.search(phrase) and not re.search(r"(?i)\bif (?:we|you|one)\b", phrase)):
        places["hypothesis"] = (
            len(before) + 2 if _last(_WORKS, phrase) < _last(_SUPPOSES, phrase) or _PLACES.search(own) else 0
        )
    if _ATTACHES.search(own) and not re.search(r"(?i)given by\W*$", own):
        places["assumption"] = len(before) + 1
    is_denied = bool(_DENIES.search(own) or _REFUTES.match(after) or _ROUGHLY.search(own))
    flags = bool(_PARALLEL.search(before)), bool(_CHANGES.search(before)), is_denied, bool(_OPTIMUM.search(before))
    return Cue(max(places, key=places.__getitem__), is_condition, *flags)


def _last(pattern: re.Pattern[str], text: str) -> int:
    return max((found.end() for found in pattern.finditer(text)), default=0)


def explains(after: str) -> bool:
    """Whether the words after a display open a clause such as "where …", which must be known before it."""
    return bool(_EXPLAINS.match(after))


def ends_sentence(words: str) -> bool:
    return bool(_END.search(words))


def only_joins(words: str) -> bool:
    return bool(_ONLY_JOINS.fullmatch(words))


def sign_in_words(before: str, after: str) -> tuple[str, bool]:
    """What the words on either side of a list of symbols say: their relation to zero, and whether they are whole."""
    found = _SIGN_AFTER.match(after) or _SIGN_BEFORE.search(before)
    if not found or (
        re.search(r"(?i)\b(?:if|when|whether|not|unless|of|in|on)\W+(?:\w+\W+)?$", before)
        and after.startswith(found[0])
    ):
        return "", False
    noun = (found["noun"] or "").lower()
    if not after.startswith(found[0]) and noun in (
        "if",
        "when",
        "for",
        "in",
        "at",
        "and",
        "or",
        "as",
        "because",
        "since",
    ):
        return "", False
    is_whole = bool(found["whole"] or re.match("integer|whole|natural", noun))
    return _SIGNS.get((found["sign"] or "").lower().replace("-", ""), ""), is_whole


def leaves_sign_open(before: str, after: str) -> bool:
    """As "for any real x" and "x may be negative" do."""
    said = r"(?i)\s*(?:(?:is|are|be) (?:an? |any )?(?:arbitrary )?real"
    said += r"|(?:may|can) (?:be negative|have (?:either|any) sign))"
    return bool(_UNSIGNED.search(before) or re.match(said, after))


def introduces(before: str, after: str) -> bool:
    """Whether the words give a symbol its meaning, as in "let x be …"."""
    return bool(re.search(r"(?i)\bdenote by\W*$", before) or _INTRODUCES.match(after))


def qualifies(before: str, after: str) -> bool:
    """Whether the sentence makes a distribution conditional or cuts it off, so that its moments are not the name's."""
    sentence = before + re.split(r"[.?!](?:\s|$)", after)[0]
    return bool(re.search(r"(?i)\b(?:conditional|given|truncat|censor|posterior)", sentence))

"""How a statement changes what is known: what it defines, what it replaces, and for how long."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from derivations.engine.text import plain_formula
from derivations.manuscript.cues import Cue
from derivations.manuscript.findings import Inference, Source, Status
from derivations.manuscript.items import Place
from derivations.manuscript.notation.terms import Claim, Name, Use, is_number, lone, names, uses
from derivations.manuscript.notation.wholes import hides
from derivations.manuscript.reasoning import contexts, explaining
from derivations.manuscript.reasoning.facts import Fact, Facts, Kind
from derivations.manuscript.reasoning.proving import Outcome

_MOST_SUSPECTS = 8


def subject_of(claim: Claim) -> Name | None:
    """The name to which an equation may give a formula."""
    use = lone(claim.left)
    if (
        claim.relation != "="
        or claim.premises
        or not use
        or use.primes
        or use.partials
        or use.name in names(claim.right)
    ):
        return None
    return use.name if not use.arguments or parameters_of(claim) else None


def parameters_of(claim: Claim) -> tuple[Use, ...]:
    """The x of f(x) = x², but not that of f(x*) = 0, or of D(p) = S(p)."""
    own = [lone(each) for use in claim.left[:1] if isinstance(use, Use) for each in use.arguments]
    found = tuple(
        use for use in own if use and "*" not in use.name.labels and not use.name.head.startswith((r"\bar", r"\hat"))
    )
    other = lone(claim.right)
    right = {replace(use, role="") for use in uses(claim.right)} | {*map(Use, names(claim.right))}
    is_formula = {*found} & right and not (other and other.arguments == getattr(claim.left[0], "arguments", ()))
    return found if found and len({*found}) == len(own) and is_formula and not _is_at_a_point(claim, found) else ()


def _is_at_a_point(claim: Claim, arguments: Sequence[Use]) -> bool:
    """As π(p₁) = p₁ y₁ is, where y₁ goes with p₁."""
    own = {use.name for use in arguments}
    marks = {name.slots for name in own if name.slots}
    is_marked = any(use.name.slots for use in uses(claim.left)[:1])
    return len(marks) == 1 and not is_marked and any(name.slots in marks for name in {*names(claim.right)} - own)


def _for_all(claim: Claim) -> tuple[Use, ...]:
    """The c of u′(c) > 0."""
    call = lone(claim.left)
    own = [lone(each) for each in call.arguments] if call and is_number(claim.right) else []
    found = tuple(
        use for use in own if use and not use.name.labels and not use.name.head.startswith((r"\bar", r"\hat"))
    )
    return found if len({*found}) == len(own) else ()


class Learner:
    def __init__(self) -> None:
        self.facts = Facts()
        self.section = self.paragraph = self._order = 0
        self.inferred: list[Inference] = []
        self.warnings: list[tuple[Place, str]] = []
        self.suspects: list[tuple[Fact, Sequence[Fact]]] = []
        """What was queried or follows from that, each with the facts that it is at odds with."""
        self.fixed: set[Fact] = set()
        """The author's overrules, which nothing in the text replaces."""
        self._passing: list[Fact] = []
        self._shadowed: set[Fact] = set()
        self._local: list[Fact] = []

    def move_to(self, section: int, paragraph: int) -> None:
        """A hypothesis lasts for its paragraph, and the value of a parameter for its section."""
        if paragraph != self.paragraph:
            self.facts.dormant -= self._shadowed
            self.facts.set_aside(self._passing)
            self._local += self._passing
            self._passing, self._shadowed = [], set()
        if section != self.section:
            self.facts.withdraw(fact for fact in self._local if fact.kind != "value" or fact in self.facts.dormant)
            self.facts.set_aside(self._local)
            self._local = []
            self.suspects = [each for each in self.suspects if each[0].section == self.section or each[0].subject]
        self.section, self.paragraph, self.facts.section = section, paragraph, section

    @property
    def has_hypothesis(self) -> bool:
        return bool(self._passing)

    def fact(
        self, claim: Claim, kind: Kind, source: Source | None, subject: Name | None = None, rests: Iterable[Fact] = ()
    ) -> Fact:
        self._order += 1
        if subject and kind != "value":
            claim = replace(claim, parameters=parameters_of(claim))
        return Fact(claim, kind, source, subject, self._order, self.section, self.paragraph, frozenset(rests))

    def add(self, fact: Fact, is_passing: bool = False) -> Fact:
        self.facts.add(fact)
        self._passing += [fact] * is_passing
        self._local += [fact] * (fact.kind == "value" and fact not in self.fixed)
        return fact

    def result(self, claim: Claim, source: Source, used: Sequence[Fact]) -> Fact:
        """Of what was proved."""
        rests = {
            each
            for fact in used
            for each in (fact.rests if fact.rests and fact.order in (e.order for e in fact.rests) else [fact])
        }
        subject = subject_of(claim)
        if subject and parameters_of(claim) and any(fact.kind not in ("definition", "bound") for fact in used):
            subject = None
        if subject:
            old = (fact for fact in self.facts.formulas(subject) if fact.section != self.section)
            is_afresh = bool(used) and all(fact.section == self.section for fact in used if not fact.limit)
            self.facts.set_aside(old if is_afresh else ())
        return self.fact(claim, "result" if claim.relation == "=" else "bound", source, subject, rests)

    def suspect(self, claim: Claim, source: Source, at_odds: Iterable[Fact]) -> None:
        subject = subject_of(claim)
        fact = self.fact(claim, "result" if claim.relation == "=" else "bound", source, subject)
        self.suspects = [*self.suspects, (fact, [*at_odds, *(self.facts.formulas(subject) if subject else ())])][
            -_MOST_SUSPECTS:
        ]

    def supposition(self, claim: Claim, source: Source) -> Fact:
        """A condition that holds for one statement."""
        if (subject := subject_of(claim)) and not names(claim.right):
            return self.fact(claim, "value", source, subject)
        return self.fact(claim, "equation" if claim.relation == "=" else "bound", source)

    def fix(self, claims: Sequence[Claim], place: Place) -> None:
        """Takes in an overrule."""
        for claim in claims:
            subject = subject_of(claim)
            kind: Kind = "bound" if claim.relation != "=" else "definition" if subject else "equation"
            self.fixed.add(fact := self.fact(claim, kind, Source(place, "", str(claim)), subject))
            self.add(fact)

    def is_known(self, name: Name) -> bool:
        return any(not fact.limit for fact in self.facts.about(name))

    def afresh(self, name: Name, place: Place, is_total: bool = False) -> None:
        """Forgets what earlier sections have said of a name."""
        old = [
            fact
            for fact in self.facts.all_about(name)
            if is_total or (fact.section != self.section and fact not in self.fixed)
        ]
        if old:
            self.facts.withdraw(old)
            self.facts.wholes.discard(name)
            self.suspects = [each for each in self.suspects if name not in each[0].claim.names]
            self.inferred.append(Inference("afresh", str(name), place, "it is given a new meaning"))

    def outdate(self, name: Name, since: int = 0, with_bounds: bool = False) -> None:
        """Forgets what was said of E[W²], or of the mean of a formula in W, while W was something else."""
        moved = {name, *(fact.subject for fact in self.facts.all_about(name))}
        said = {fact for each in moved if each for fact in self.facts.all_about(each) if fact.order > since}
        bounds = {fact for fact in self.facts.all_about(name) if with_bounds and fact.kind == "bound"}
        self.facts.withdraw({*bounds, *(fact for fact in said if hides(fact.claim, moved))} - self.fixed)

    def solve_anew(self, subject: Name, plain: Iterable[Name], place: Place) -> None:
        """Forgets an earlier section's solution for a name, if this section has a problem of its own about it."""
        old = self.facts.formula(subject, "result", "definition" if "*" in subject.labels else "result")
        own = (fact for name in (subject, *plain) for fact in self.facts.about(name) if fact.section == self.section)
        if (
            old
            and old.section != self.section
            and any(fact.kind == "equation" or subject not in fact.claim.names for fact in own if fact.kind != "bound")
        ):
            self.afresh(subject, place)

    def assume(self, claim: Claim, source: Source, cue: Cue, is_stated_so: bool = False) -> tuple[Status, str]:
        """Takes in what does not follow. `is_stated_so` says that its sign, or an overrule, calls it a definition."""
        subject, is_passing = subject_of(claim), cue.kind == "hypothesis"
        if claim.relation != "=":
            own = replace(claim, parameters=_for_all(claim)) if not is_passing and cue.kind != "consequence" else claim
            self.add(self.fact(own, "bound", source), is_passing)
            return "assumed", _ASSUMED[is_passing]
        if subject and not names(claim.right):
            return self._value(claim, subject, source, cue)
        old = self.facts.formula(subject, "definition", "result") if subject else None
        if subject and cue.is_change and cue.kind == "assumption":
            old = old or self.facts.formula(subject, "value")
        is_known, is_equated = bool(subject and self.is_known(subject)), bool(lone(claim.right)) or is_passing
        if subject and old and not is_passing and (is_stated_so or self._is_anew(claim, old, cue)):
            return self._redefine(claim, subject, old, source, cue.kind == "assumption" or is_stated_so)
        if not subject or old or (is_known and is_equated and not is_stated_so):
            self.add(self.fact(claim, "equation", source), is_passing)
            return "assumed", _ASSUMED[is_passing]
        self.facts.set_aside(self.facts.formulas(subject))
        below = contexts.unfolded(self.facts, names(claim.right), ["definition", "result"]) if is_known else ()
        if any(subject in fact.claim.names for fact in below):
            self.add(self.fact(claim, "equation", source))
        else:
            is_solution = is_known and not is_stated_so and (cue.kind == "consequence" or cue.is_condition)
            self.add(self.fact(claim, "result" if is_solution else "definition", source, subject), is_passing)
        return ("assumed", _ASSUMED[False]) if subject.is_opaque else ("definition", "")

    def _is_anew(self, claim: Claim, old: Fact, cue: Cue) -> bool:
        if cue.kind == "assumption":
            return not lone(claim.right) or old.section != self.section or cue.is_change
        if cue.kind == "consequence" or cue.is_condition:
            return old.section != self.section and old.kind == "result"
        has_new = any(not self.facts.about(name) for name in names(claim.right)) and not lone(claim.right)
        return old.section != self.section or cue.is_change or has_new

    def _value(self, claim: Claim, subject: Name, source: Source, cue: Cue) -> tuple[Status, str]:
        is_passing, own = cue.kind == "hypothesis", self.facts.formulas(subject)
        for fact in self.facts.all_about(subject):
            if fact.subject == subject and (fact.kind == "value" or cue.is_change) and fact.claim != claim:
                self.outdate(subject, fact.order)
        old = [
            fact
            for fact in own
            if not names(fact.claim.right) or (fact.section != self.section and not is_passing and not cue.is_condition)
        ]
        if is_passing:
            self._shadowed |= self.facts.set_aside(old) - {*self._passing}
        elif any(fact.section != self.section and fact.kind != "value" for fact in old):
            self.afresh(subject, source.place)
        self.facts.withdraw([] if is_passing else old)
        self.add(self.fact(claim, "value", source, subject), is_passing)
        return (
            ("assumed", _ASSUMED[is_passing])
            if is_passing or len(own) > len(old) or subject.is_opaque
            else ("definition", "")
        )

    def _redefine(self, claim: Claim, subject: Name, old: Fact, source: Source, is_said: bool) -> tuple[Status, str]:
        assert old.source
        self.outdate(subject, old.order)
        is_passing = self.has_hypothesis and old.section == self.section and not is_said
        if old.section != self.section:
            self.afresh(subject, source.place)
            # The conditions of an earlier model do not bind the new one.
            about = (fact for name in claim.names for fact in self.facts.about(name, is_charitable=True))
            self.facts.withdraw(
                [
                    fact
                    for fact in about
                    if fact.kind == "equation" and fact.section != self.section and fact not in self.fixed
                ]
            )
        earlier = self.facts.formulas(subject)
        if is_said:
            self.facts.withdraw(earlier)
        else:
            self._shadowed |= self.facts.set_aside(earlier) if is_passing else set()
            self.facts.set_aside(earlier)
        self.suspects = [each for each in self.suspects if subject not in each[0].claim.names]
        self.add(self.fact(claim, "definition", source, subject), is_passing)
        return "definition", f"It takes the place of {explaining.where(old.source, source.place)}."

    def make_room(
        self, claim: Claim, contradiction: Outcome, source: Source, cue: Cue, is_inline: bool
    ) -> tuple[bool, str]:
        """For an assumption that contradicts earlier ones. Says whether it may be taken in, and what became of them."""
        used = contradiction.used
        against = [fact for fact in used if fact.kind != "definition"] or list(used)
        against = [fact for fact in against if not fact.limit] or against
        said = explaining.cited(against, source.place)
        if not against or self.fixed & {*against}:
            return False, f"It contradicts {said or 'itself'}, and is not used."
        if cue.kind == "hypothesis":
            self._shadowed |= self.facts.set_aside(against) - {*self._passing}
            return True, f"For this paragraph it takes the place of {said}."
        self.facts.withdraw(against)
        is_old = all(fact.section != self.section or fact in self._passing or fact.kind == "value" for fact in against)
        if cue.is_change or is_old or (is_inline and cue.kind != "assumption"):
            return True, f"It takes the place of {said}."
        self.warnings.append((source.place, f"{plain_formula(str(claim))} contradicts {said}, so neither is used"))
        return False, f"It contradicts {said}, so neither is used."


_ASSUMED = {
    False: "It is new information, and is used from here on.",
    True: "It is supposed for the rest of its paragraph.",
}

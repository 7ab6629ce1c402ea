"""One city under every policy. Each policy is set against the untolled morning of its own model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from derivations import Group, bottleneck, flow, value_pricing
from derivations.population import Population

TITLES = {"optimal": "Optimal toll", "te1": "TE1", "te2": "TE2", "lanes": "Priced lanes", "flow": "Tolled flow"}


@dataclass(frozen=True)
class Road:
    capacity: float = 6
    drop: float = 0.2
    tolled_share: float = 0.25
    chi: float = 4


@dataclass(frozen=True)
class Effect:
    """Each group's price without the policy and with it. Both are empty if the model rules the population out."""

    before: tuple[float, ...] = ()
    after: tuple[float, ...] = ()
    remark: str = ""

    @property
    def changes(self) -> list[float]:
        """In per cent, to one decimal."""
        return [round(100 * (new / old - 1), 1) + 0 for old, new in zip(self.before, self.after, strict=True)]


def _effect(mornings: Sequence[Any], remark: str = "") -> Effect:
    before, after = (tuple(map(float, morning.prices)) for morning in mornings)
    return Effect(before, after, remark)


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def names(groups: Sequence[Group]) -> list[str]:
    return [group.name or f"group {number}" for number, group in enumerate(groups, 1)]


def effects(groups: Sequence[Group], road: Road) -> dict[str, Effect]:
    population = Population(groups, road.capacity, any_number=True, alike=False)
    lacks = ["one desired time"] * (not population.one_time) + ["a common γ/β"] * (not population.one_ratio)
    untolled = bottleneck.solve(groups, road.capacity)
    widened = f"Its authors assume {listed(lacks)}, so this is our extension of it." * bool(lacks)
    found = {
        toll: _effect([untolled, bottleneck.solve(groups, road.capacity, toll)], widened * (toll == "te2"))
        for toll in ("optimal", "te1", "te2")
    }
    if lacks:
        found["lanes"] = Effect(remark=f"Hall's model needs {listed(lacks)}, which rules this city out.")
    else:
        shares = (0, road.tolled_share)
        found["lanes"] = _effect([value_pricing.solve(groups, road.capacity, road.drop, share) for share in shares])
    if lacks := ["at most two groups"] * (len(groups) > 2) + lacks:
        found["flow"] = Effect(remark=f"The flow model needs {listed(lacks)}, which rules this city out.")
    else:
        found["flow"] = _effect([flow.solve(groups, road.capacity, road.chi, toll) for toll in ("no-toll", "optimal")])
    return found


def verdict(groups: Sequence[Group], policy: str, effect: Effect) -> str:
    """Who gains and who loses, in a sentence or two."""
    rows = [*zip(names(groups), effect.changes, strict=False)]
    gain, lose = ([name for name, change in rows if sign * change > 0] for sign in (-1, 1))
    parts = [f"{word} for {listed(who)}" for word, who in (("better", gain), ("worse", lose)) if who]
    outcome = f"{'; '.join(parts) or 'no price changes'}. " * bool(rows)
    return f"{TITLES[policy]}: {outcome}{effect.remark}".strip()

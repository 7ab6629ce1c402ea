"""What an equilibrium leaves open, and what else its reader should know."""

from itertools import pairwise

from derivations.bottleneck.layout import Layout
from derivations.population import Population

Caveats = tuple[tuple[str, ...], tuple[str, ...]]
"""The attributes that are undetermined, and the notes."""

_OPEN = "The prices are determined; who travels when, and how each group's cost splits, are not."


def caveats(population: Population, policy: str, plan: Layout, deters: bool) -> Caveats:
    undetermined, notes = (_te2 if policy == "te2" else _ties)(population, policy, plan, deters)
    numerical = (
        "The desired times differ, so the results are numerical. At its own times each group bears its price to within "
        f"{plan.error:.1e}, and nobody gains more than that by moving."
    )
    return undetermined, notes + (numerical,) * (not population.one_time)


def _named(groups: list[int]) -> str:
    numbers = [str(k + 1) for k in groups[:5]] + [f"{len(groups) - 5} more"] * (len(groups) > 5)
    return f"Groups {', '.join(numbers[:-1])} and {numbers[-1]}"


def _split(policy: str, revenue: bool) -> tuple[str, ...]:
    borne = "queue_costs" if policy == "no-toll" else "tolls_paid"
    return ("stretches", "schedule_costs", borne) + ("revenue", "social_cost") * revenue


def _mixing(cause: str, plan: Layout) -> str:
    shown = f"Shown is the equilibrium with group {plan.turns[0].group + 1} at the edges."
    return f"{cause}, so any mixing of the groups is an equilibrium. {_OPEN} {shown}"


def _ties(population: Population, policy: str, plan: Layout, _deters: bool) -> Caveats:
    if not plan.ties:
        return (), ()
    alpha, per = population.column("alpha"), "" if policy == "optimal" else "/α"
    tied = ([alpha[k] for k in tie] for tie in plan.ties)
    unlike = policy == "te1" and any(not population.same(min(own), max(own)) for own in tied)
    layered = population.one_ratio and population.one_time
    if layered and len(population.groups) == 2:
        return _split(policy, unlike), (_mixing(f"Both have the same β{per}", plan),)
    slope = f"β{per}" if layered else f"β{per} or γ{per}"
    others = f" There are {len(plan.ties)} such sets of groups." * (len(plan.ties) > 1)
    note = f"{_named(plan.ties[0])} have the same {slope}, and may change places.{others} {_OPEN}"
    return _split(policy, unlike), (f"{note} Shown is one equilibrium.",)


def _te2(population: Population, policy: str, plan: Layout, deters: bool) -> Caveats:
    count = len(population.groups)
    if not (population.one_ratio and population.one_time):
        note = (
            "TE2 was made for a common γ/β and desired time. Here it keeps the untolled arrivals and charges each "
            "group the most that keeps it off the idle road. It need not force that order, nor raise the optimal "
            "toll's revenue."
        )
        return _split(policy, True), (note,)
    ranks, inwards = population.ranks(population.column("beta")), [turn.group for turn in plan.turns[:count]]
    rise = next(([outer, inner] for outer, inner in pairwise(inwards) if ranks[inner] > ranks[outer]), [])
    if not deters and count > 1:
        return _split(policy, any(ranks)), (_mixing("The escalator is 1", plan),)
    if count == 2:
        chosen = f"Without a toll the groups are tied. TE2 puts group {inwards[0] + 1} at the edges."
        kept = "the order of travel here"
    else:
        chosen = "Without a toll some groups are tied. Of those, TE2 puts the higher β further out."
        kept = f"the order of {_named(rise).lower()}" if rise else ""
    more = f"The optimal toll already keeps {kept}, and TE2 raises more revenue than it does."
    return (), (chosen,) * bool(plan.ties) + (more,) * bool(rise)

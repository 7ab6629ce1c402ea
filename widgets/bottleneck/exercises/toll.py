"""The exercises on the optimal toll for identical commuters."""

from sympy import Derivative

from derivations import Group
from derivations.bottleneck import one_group as one
from derivations.bottleneck.notation import (
    ONE_GROUP,
    STYLE,
    N,
    alpha,
    beta,
    delta,
    gamma,
    s,
    t,
    t_end,
    t_star,
    t_start,
    x,
)
from derivations.engine.derivation import Derivation
from derivations.engine.logic import equal, positive
from derivations.engine.printing import tidy
from derivations.engine.reader import function, symbol
from widgets.bottleneck import explorers
from widgets.bottleneck.exercises.bridge import VALUES, formula, grace
from widgets.exercise import Exercise, draw, named
from widgets.figures.timeline import partly_tolled
from widgets.kinds import Code, Number, Reasoned, Setting
from widgets.quantities import clock
from widgets.questions import ANSWER, solution

_SOCIAL = symbol("SC")


@named
def toll_on_the_sign(seed: int = 0) -> Exercise:
    drawn = draw(seed, {N: (9000, 8000, 12_000), s: (4500, 4000, 3000), beta: (5, 4, 8), t: (9.1, 9.05, 9.15)})
    d = Derivation("Solution", on=one.optimal_toll())
    alike = d.state("The toll and the schedule cost add up to the price.", equal(ANSWER + one.late(t), one.price))
    d.solve("So the toll is what is left of the price.", alike, [ANSWER])
    return Number(
        prompt=f"A tunnel passes {drawn[s]:,} cars an hour, and its {drawn[N]:,} commuters are due at "
        f"{clock(VALUES[t_star])}. An hour early costs them €{drawn[beta]}, and an hour late €{VALUES[gamma]}. What "
        f"is the optimal toll at {clock(drawn[t])}?",
        hint="Find the price first. How much of it is schedule cost at that time? Minutes are not hours.",
        solution=d,
        answer=ANSWER,
        values={**VALUES, **drawn},
        unit="€",
        slips=[
            (one.price, "That is the toll at $t^*$. She is late, and pays less."),
            (one.late(t), "That is her schedule cost. The toll is the rest of the price."),
            (one.price - beta * (t - t_star), r"An hour late costs $\gamma$, not $\beta$."),
        ],
        meaning="After $t^*$ the toll falls quickly, since a minute late hurts as much as several minutes early.",
    )


@named
def average_toll() -> Exercise:
    return formula(
        "The city hands the revenue back in equal shares. How much does each commuter get?",
        solution(one.optimal_toll(), "Share the revenue out.", one.revenue / N),
        ANSWER,
        "There are $N$ commuters, and the derivation gives the revenue.",
        [
            (one.highest_toll, "That is the highest toll. Most people pay less."),
            (one.revenue, "That is the whole revenue."),
        ],
        meaning="With the refund, a trip costs everyone half of what it did.",
    )


@named
def toll_when_late() -> Exercise:
    in_the_rush_hour = [x > 0, x <= tidy(one.rush_hour()[t_end - t_star], STYLE)]
    d = solution(
        one.optimal_profile(), "Evaluate the late toll at $t^* + x$.", one.toll_late(t_star + x), in_the_rush_hour
    )
    return formula(
        "What toll does a commuter pay who is late by the time $x$, but arrives within the rush hour?",
        d,
        ANSWER,
        "The toll and the schedule cost add up to the price.",
        [
            (one.price - beta * x, r"An hour late costs $\gamma$, not $\beta$."),
            (one.price + gamma * x, "After $t^*$ the toll falls, to make up for the rising cost of being late."),
            (gamma * x, "That is her schedule cost. The toll is the rest of the price."),
        ],
        meaning="The toll gives back to her just what her lateness costs her.",
    )


@named
def same_toll_all_day() -> Exercise:
    flat, wait = symbol("F"), function("w^F")
    d = Derivation("Solution", positive(flat), on=one.queueing())
    alike = d.state(
        "Under a toll $F$ at all hours, an early commuter must fare as the first one does, who pays it too.",
        equal(flat + alpha * wait(t) + one.early(t), flat + one.early(t_start)),
    )
    d.solve("The toll cancels, as it does between the first commuter and the last.", alike, [wait(t)], keep=[t_start])
    now, before = wait(t_star), one.wait_early(t_star)
    d.require("So the wait is the old one.", equal(wait(t), one.wait_early(t)))
    return Reasoned(
        prompt="To keep things simple, the city collects the optimal toll's revenue with a toll that is the same at "
        "all hours. Everyone still drives. What happens to the longest wait, compared with no toll?",
        hint="Write down the equilibrium condition of lesson 1, with the toll on both sides.",
        solution=d,
        options={"It vanishes.": equal(now, 0), "It halves.": equal(2 * now, before), "It stays.": equal(now, before)},
        reasons={
            "Each euro of revenue replaces a euro of queueing.": "That holds for a toll with the shape of the queue.",
            "Only differences in cost between times decide when people travel.": "",
            "The toll is half of the highest optimal toll.": "So it is, but does that make anyone change her time?",
        },
        meaning="A toll works through its slopes. A uniform toll only raises the price, unless some then stay at home.",
    )


@named
def value_of_capacity() -> Exercise:
    d = Derivation("Solution", on=one.optimal_toll())
    d.compute("Under the toll the social cost is the schedule cost alone.", {_SOCIAL: one.total - one.revenue})
    d.compute("The saving is minus its derivative.", {ANSWER: -Derivative(_SOCIAL, s)})
    return formula(
        "The optimal toll is in place, and the city thinks of widening the bridge. Write the next line: at what rate "
        "does more capacity lower the social cost?",
        d,
        ANSWER,
        "Tolls only change hands. Differentiate what is left with respect to $s$.",
        [
            (
                2 * ANSWER,
                "That is the saving without a toll, or with the tolls counted as a cost. They are a transfer.",
            ),
            (-ANSWER, "That is the derivative of the cost. A saving has the opposite sign."),
        ],
        meaning="It is half of what capacity is worth without the toll. A city with a toll needs less bridge.",
    ).after(
        r"Commuters bear $\mathrm{TC} = N p = \delta N^2/s$ in all.",
        r"Tolls are a transfer, so the social cost is $\mathrm{SC} = \mathrm{TC} - \mathrm{TRC}$.",
    )


@named
def social_cost_of_a_partial_toll() -> Exercise:
    d = Derivation("Solution", on=one.partial_toll())
    d.require(
        "Everyone arrives when she did, so the schedule costs stay.", equal(one.schedule_total, N * one.price / 2)
    )
    d.compute("Add the queue that remains, and leave out the tolls.", {ANSWER: one.schedule_total + one.queue_total})
    return formula(
        r"The city charges only the share $\theta$ of the optimal toll. What is the social cost?",
        d,
        ANSWER,
        "Which of its two parts does the toll change?",
        [
            (one.queue_total, "That is the queue alone. People are still early and late."),
            (one.total, "That includes the tolls, which only change hands."),
            (
                one.schedule_total + (1 - one.share) * one.queue_total,
                r"You have shrunk the queue twice. Here $\mathrm{TTC}$ is the cost of the queue that remains.",
            ),
            ((1 - one.share) * one.total, "The toll leaves the schedule costs as they were."),
        ],
        meaning="The social cost falls along a straight line, and the whole toll halves it.",
    )


@named
def toll_for_a_short_queue() -> Exercise:
    def longest(share: float, size: float, capacity: float, **costs: float) -> float:
        group = Group(size, costs["alpha"], costs["beta"], costs["gamma"])
        return capacity * max(partly_tolled(group, capacity, share)[0].waits)

    cars, room = 600, symbol("Q")
    d = Derivation("Solution", positive(room), on=one.queueing())
    shrunk = d.state(
        r"Every wait shrinks by the share $\theta$, and so does the longest queue. Let there be room for $Q$ cars.",
        equal((1 - one.share) * one.longest_queue, room),
    )
    d.solve("Solve for the share.", shrunk, [one.share])
    return Setting(
        prompt=f"The road to our bridge holds {cars} waiting cars. A longer queue blocks the streets behind it. Find "
        "the least share of the optimal toll that prevents this. Work it out first, and then try it.",
        hint="Lesson 1 gives the longest queue without a toll. What does the toll do to each wait?",
        solution=d,
        explorer=explorers.optimal_toll(),
        control="share",
        sought="a share, from 0 to 1,",
        fixed={},
        measure=longest,
        quantity="the longest queue",
        target=cars,
        unit="cars",
        tolerance=25,
        answer=d[one.share],
        values=VALUES | {room: cars},
        meaning="The queue has gone down without a single car fewer on the bridge.",
    )


@named
def planner_with_grace() -> Code:
    d = Derivation("Solution", [*ONE_GROUP, grace > 0, grace < N / s], style=STYLE)
    planned, best = function("SDC"), symbol("x^*")
    d.abbreviate("As before,", {delta: beta * gamma / (beta + gamma)})
    d.define(
        "The early make the same triangle as before. That of the late starts at $t^* + g$.",
        {planned(x): beta * s * (t_star - x) ** 2 / 2 + gamma * s * (x + N / s - t_star - grace) ** 2 / 2},
    )
    d.compute("See what starting a little later does.", {function("M")(x): Derivative(planned(x), x)})
    d.solve("At the best start, that change is zero.", [equal(function("M")(best), 0)], [best])
    d.compute("Put it back in.", {ANSWER: planned(best)})
    return formula(
        "Nobody counts as late until $t^* + g$, where $g$ is shorter than the rush hour. Change the planner's problem "
        "in this lesson's SymPy code to suit, and find the least social cost.",
        d,
        ANSWER,
        "Only the late integral changes, in its lower limit and in what it adds up.",
        [
            (one.optimal_toll()[one.schedule_total], "That is the cost without grace."),
            (2 * ANSWER, "The cost of the early and of the late are triangles, not rectangles."),
        ],
        meaning="The $s g$ commuters who arrive within the period of grace cost nothing. The rest are a smaller city.",
    ).in_sympy(
        "late = sp.integrate(s * gamma * (t - t_star - g), (t, t_star + g, x + N / s))\n"
        "(start,) = sp.solve(sp.diff(early + late, x), x)\n"
        "answer = sp.factor((early + late).subs(x, start))"
    )

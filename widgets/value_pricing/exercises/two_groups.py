"""The exercises on the rich and the poor beside tolled lanes."""

from fractions import Fraction
from functools import partial

from sympy import Expr, S, Symbol

from derivations.bottleneck.notation import N, eta, s, t_star, t_start
from derivations.engine.derivation import Derivation
from derivations.engine.logic import equal, positive
from derivations.engine.reader import symbol
from derivations.value_pricing import identical, pareto
from derivations.value_pricing.notation import (
    POOR,
    RICH,
    SOME_LANES,
    STYLE,
    drop,
    early_ratio,
    free_capacity,
    free_length,
    length,
    rich_share,
    throughput,
    time_ratio,
    tolled_capacity,
    tolled_share,
    traffic_share,
    with_remainders,
)
from derivations.value_pricing.two_types import FREE, offer
from derivations.value_pricing.worked import two_groups as two
from derivations.value_pricing.worked.two_groups import DELTAS, GAP, free_rich_share, gap, relative
from widgets.exercise import Exercise, draw, named
from widgets.kinds import Code, Number, Reasoned, Setting
from widgets.questions import ANSWER
from widgets.value_pricing import explorers
from widgets.value_pricing.curves import City
from widgets.value_pricing.exercises import asking
from widgets.value_pricing.explorers import CITY, DRIVERS, ETA, MOTORWAY, VALUES_OF_TIME

_PASSES = symbol("q")
_BETAS, _SIZES = ([symbol(f"{base}_{k}") for k in "123"] for base in ("beta", "N"))
_RATIOS = {drop: "drop", time_ratio: "time_ratio", early_ratio: "early_ratio", rich_share: "rich_share"}
_VALUES: dict[Symbol, int | Fraction] = {
    **{free: Fraction(str(CITY[name])) for free, name in _RATIOS.items()},
    RICH.alpha: VALUES_OF_TIME[0],
    RICH.beta: 8,
    eta: ETA,
    N: DRIVERS,
    s: MOTORWAY,
    traffic_share: Fraction(3, 4),
    _PASSES: Fraction(3, 4),
}
_RICH_SHARE = (*positive(rich_share), rich_share < 1)
_TASTES = {POOR.alpha: time_ratio * RICH.alpha, POOR.beta: early_ratio * RICH.beta}
_SHORTHANDS = {
    "sigma": GAP,
    **{name.name: meaning for name, meaning in _TASTES.items()},
    **{name.name: two.EARLY_SHARE * kind.beta.xreplace(_TASTES) for kind, name in DELTAS.items()},
}
_formula = partial(asking.formula, example=_VALUES, shorthands=_SHORTHANDS)


def _with_lanes(case: Derivation) -> Derivation:
    """The case, with the names that lesson 8 gave to the lanes and their capacities."""
    d, road = Derivation("", on=case), identical.lanes()
    share = pareto.lanes_for_traffic()[tolled_share]
    d.define("", {name: road[name] for name in (free_capacity, tolled_capacity, throughput)} | {tolled_share: share})
    return d


@named
def price_for_the_cleaner(seed: int = 0) -> Exercise:
    drawn = draw(seed, {rich_share: (0.4, 0.5, 0.6), drop: (0.2, 0.15, 0.25), time_ratio: (0.375, 0.3125)})
    values: dict[Symbol, float | Fraction] = {**_VALUES, **drawn, tolled_share: Fraction(1, 4)}
    d = Derivation("Solution", SOME_LANES, on=two.free_lanes())
    d.define("The tolled lane carries this share of the cars.", {traffic_share: identical.lanes()[traffic_share]})
    d.define(
        "That is less than $f_1$, so only the rich pay. Their share of the free lanes falls to",
        {free_rich_share: two.few_lanes()[free_rich_share]},
    )
    d.compute("The poor hold the peak of the free lanes.", {ANSWER: offer(POOR, FREE)}, keep=[offer(POOR, FREE)])
    d.working(
        r"Their price is $$p_2^F = \delta_2 (1 - \sigma f_F) (1 - \theta \phi) \frac{N}{(1 - \theta) s}.$$",
        concluded=True,
    )
    first = DELTAS[POOR] * length
    return Number(
        prompt=f"Another city has our motorway, with {DRIVERS:,} drivers and one lane in four tolled. Its drop is "
        rf"{drawn[drop]:.0%}, and {drawn[rich_share]:.0%} of its drivers are rich. The poor's value of time is only "
        f"€{drawn[time_ratio] * VALUES_OF_TIME[0]:g} an hour, and all other tastes are as in our city. What does a "
        "trip cost the poor?",
        hint=r"Find $\phi$, $L$ and $\sigma$ first, and then the share of the rich among those who do not pay.",
        solution=with_remainders(d),
        answer=ANSWER,
        values=values,
        unit="€",
        slips=[
            (first * (1 - gap * rich_share), "Some of the rich have left the free lanes."),
            (first, "That is the price of arriving first. At the peak the poor do better."),
            (ANSWER * free_length / length, "The tolled lane has shortened the rush hour."),
        ],
        meaning="The poor pay no toll, and yet their price depends on who does.",
    )


@named
def wait_without_a_drop() -> Exercise:
    d, before, after = Derivation("Solution", on=two.few_lanes()), symbol("w^{NO}"), symbol("w")
    d.define("There is no drop, so the rush hour lasts as long as ever.", {drop: S.Zero})
    d.compute(
        "The driver who is on time is poor, and bears her whole price as a wait.",
        {before: two.untolled_price / POOR.alpha, after: offer(POOR, FREE) / POOR.alpha},
    )
    d.working(
        r"The two waits differ only in the share of the rich: $$w - w^{\mathrm{NO}} = \frac{\delta_2 "
        r"L}{\alpha_2} \sigma "
        r"(f_1 - f_F).$$",
        concluded=True,
    )
    d.require("That share has fallen.", free_rich_share < rich_share, after > before)
    return Reasoned(
        prompt="Suppose that our city's road had no capacity drop. One lane is tolled, and only the rich take it. "
        "What happens to the longest wait on the free lanes?",
        hint="At what rate does the wait climb while the rich arrive, and at what rate while the poor do?",
        solution=d,
        options={
            "It shrinks.": after < before,
            "It stays the same.": equal(after, before),
            "It grows.": after > before,
        },
        reasons={
            "The free lanes have fewer cars.": "They have less room too, in just the same proportion.",
            "The rush hour is as long as before.": "It is. But that fixes the wait only if all drivers are alike.",
            "More of the free lanes' users are inflexible, so the wait climbs steeply for longer.": "",
            "Three lanes now have to do the work of four.": "The tolled lane is full, and does its share of the work.",
        },
        meaning="A queue depends on who is in it. Flexible drivers keep it short, and the toll lures them away.",
    )


@named
def lanes_for_the_rich() -> Exercise:
    given = (*positive(drop), drop < 1, *_RICH_SHARE)
    road = identical.lanes()
    d = Derivation("Solution", (*given, *two.city().given), on=road)
    full = d.state(
        r"The poor start to pay when the tolled lanes carry all the rich, at $\phi = f_1$.",
        equal(road[tolled_capacity], rich_share * road[throughput]),
    )
    d.solve("Solve for the share of the lanes.", full, [tolled_share])
    d.working(r"Cancel $s$, and collect the terms in $\lambda$: $$(1 - \theta f_1) \lambda = (1 - \theta) f_1.$$")
    return _formula(
        "In our city the toll hands the peak to the rich. At what tolled share of the lanes do the poor start to pay?",
        d,
        tolled_share,
        r"That is when $\phi = f_1$. Solve the formula for $\phi$ of lesson 8 for $\lambda$.",
        [
            (rich_share, "That is the share of the cars. The lanes that carry them are fewer."),
            (
                road[traffic_share].xreplace({tolled_share: rich_share}),
                r"That is $\phi$ at $\lambda = f_1$. Go the other way.",
            ),
        ],
        given,
        bound=(tolled_share, ">="),
        meaning="If any share harms the poor, this one harms them most. In our city it is close to half the lanes.",
    )


@named
def least_drop() -> Exercise:
    given = (*pareto.RATIOS, time_ratio < early_ratio, early_ratio <= 1)
    d = Derivation("Solution", on=_with_lanes(two.many_lanes()))
    d.define("With the whole road tolled, every car pays.", {traffic_share: S.One})
    even = d.state("The poor's price is to be what it was.", equal(relative, 1))
    d.solve("Solve for the drop.", even, [drop])
    d.working(
        r"With many lanes tolled we have $R_2 = (1 - \theta)/(1 - \sigma f_1)$, so $$\theta = \sigma f_1 = f_1 "
        r"\left(1 - \frac{r}{k}\right).$$",
        concluded=True,
    )
    return _formula(
        "Where the toll hands the peak to the rich, what is the least drop at which tolling the "
        "whole road does not harm the poor?",
        d,
        drop,
        r"The poor end up at the edges. So the rush hour must shrink by as much as the peak used to save them.",
        [
            (gap, "That drop makes every share harmless. For the whole road less will do."),
            (gap * (1 - rich_share), "$f_1$ is the share of the rich. It is they whom the poor used to outbid."),
        ],
        given,
        bound=(drop, ">="),
        meaning="The fewer the rich, the less the poor had to lose, and the easier it is to toll the whole road.",
    )


@named
def gain_of_the_rich() -> Exercise:
    given = (*positive(early_ratio), early_ratio <= 1, *two.SHARES, traffic_share >= rich_share)
    d = Derivation("Solution", on=_with_lanes(two.many_lanes()))
    handover, toll, price = symbol("t_B"), symbol("tau_B"), RICH.named("p", "T")
    kept = [length, POOR.beta, DELTAS[POOR]]
    d.define(
        r"The rich are the share $f_1/\phi$ of those who pay, and fill the middle from the time",
        {handover: t_star - two.EARLY_SHARE * rich_share / traffic_share * length},
    )
    d.compute("Until then the toll climbs at the poor's rate.", {toll: POOR.beta * (handover - t_start)}, keep=kept)
    d.working(r"That gives $$\tau_B = \delta_2 \left(1 - \frac{f_1}{\phi}\right) L.$$", concluded=True)
    d.compute("The first of the rich bears that toll and her schedule cost.", {price: toll + RICH.early(handover)})
    d.working(
        r"With $\delta_2 = k \delta_1$, $$p_1^T = \delta_1 \left(k + (1 - k) \frac{f_1}{\phi}\right) L.$$",
        concluded=True,
    )
    d.compute("Divide by her price with no toll.", {RICH.named("R"): price / (DELTAS[RICH] * free_length)})
    d.working(
        r"As $L/L^{\mathrm{NO}} = 1 - \theta \phi$, $$R_1 = (1 - \theta \phi) \left(k + (1 - k) "
        r"\frac{f_1}{\phi}\right).$$",
        concluded=True,
    )
    return _formula(
        "Many lanes are tolled, so that all the rich pay, and some of the poor. We want $R_1$, the rich's price "
        "divided by their price with no toll. Supply the next line.",
        d,
        RICH.named("R"),
        r"Add the toll and the schedule cost, use $\delta_2 = k \delta_1$, and divide by $\delta_1 L^{\mathrm{NO}}$.",
        [
            (
                1 - drop * traffic_share,
                "That holds while the rich arrive first. They now outbid the poor for the peak.",
            ),
            (RICH.named("R") * free_length / length, "The rush hour is also shorter than it was."),
        ],
        given,
        meaning="The rich gain twice. The rush hour is shorter, and in euros the poor are easy to outbid.",
    ).after(
        r"On the tolled lanes the rich fill the middle from $t_B = t^* - \frac{\eta}{1 + \eta} \frac{f_1}{\phi} L$ on.",
        r"By then the poor have bid the toll up to $\tau_B = \delta_2 (1 - f_1/\phi) L$.",
        r"The first of the rich also has the schedule cost $\beta_1 (t^* - t_B) = \delta_1 L f_1/\phi$.",
    )


@named
def lanes_to_win_the_poor() -> Exercise:
    def change(share: float, **city: float) -> float:
        return 100 * (City(**city).relative_prices(share)[1] - 1)

    fall, lost, wanted = 5, Fraction(1, 4), symbol("R")
    d = Derivation("Solution", positive(drop, wanted), on=two.many_lanes())
    met = d.state(
        "A few lanes help the poor far too little, so look beyond the hump. Their relative price is to be "
        f"$R = {1 - fall / 100:g}$.",
        equal(1 - drop * traffic_share, wanted * (1 - gap * rich_share)),
    )
    d.solve("Solve for the share of the cars.", met, [traffic_share], keep=[gap])
    d.define(
        r"Turn it into a share of the lanes, by solving the formula for $\phi$ of lesson 8.",
        {tolled_share: pareto.lanes_for_traffic()[tolled_share]},
    )
    return Setting(
        prompt=f"Suppose that the drop in our city is {float(lost):.0%}. The council will only vote for a toll that "
        f"lowers the poor's price by {fall}%. What share of the lanes must it toll? Work it out, and then "
        "try it. The left panel shows the hump.",
        hint=r"On which side of the hump must that be? Find $\phi$ first.",
        solution=with_remainders(d),
        explorer=explorers.who_gains(),
        control="share",
        sought="a share, from 0 to 1,",
        fixed={"drop": float(lost)},
        measure=change,
        quantity="the change in the poor's price",
        target=-fall,
        unit="%",
        tolerance=0.2,
        answer=d[tolled_share],
        values=_VALUES | {drop: lost, wanted: 1 - Fraction(fall, 100)},
        meaning="Once the rich have all left the free lanes, every further tolled lane helps the poor.",
    )


@named
def passes_for_the_poor() -> Code:
    given = (*pareto.RATIOS, time_ratio < early_ratio, early_ratio <= 1, rich_share <= _PASSES, _PASSES <= 1)
    d, slope = Derivation("Solution", given, on=_with_lanes(two.free_lanes())), symbol("a")
    d.define(
        r"Of the $\phi N$ drivers on the tolled lanes, only $q \phi N$ are rich. That leaves the mix",
        {free_rich_share: (rich_share - _PASSES * traffic_share) / (1 - traffic_share)},
    )
    d.compute("The relative price of the poor who stay is", {relative: offer(POOR, FREE) / two.untolled_price})
    d.working(r"As before, $$R_2 = (1 - \theta \phi) \frac{1 - \sigma f_F}{1 - \sigma f_1}.$$", concluded=True)
    d.compute(
        "Find its slope $a$ at the start.", {slope: d[relative].diff(traffic_share).subs(traffic_share, 0).factor()}
    )
    d.working(
        r"There both factors are 1, and $f_F$ falls at the rate $q - f_1$. By the product rule,"
        r"$$a = \frac{\sigma (q - f_1)}{1 - \sigma f_1} - \theta.$$",
        concluded=True,
    )
    d.solve("Find the drop at which the slope is zero.", [equal(d[slope].xreplace({drop: ANSWER}), 0)], [ANSWER])
    d.working(r"It is $\sigma (q - f_1)/(1 - \sigma f_1)$, where $\sigma = 1 - r/k$.")
    return _formula(
        "The city gives free passes for the tolled lanes to some of the poor, so that only the share $q$ of the "
        "drivers there are rich. Change this lesson's SymPy code to suit. At what drop does a very small tolled "
        "share neither help nor harm the poor who get no pass?",
        d,
        ANSWER,
        "Only the number of rich drivers who leave the free lanes changes.",
        [
            (d[ANSWER].xreplace({_PASSES: 1}), "That is the answer without passes."),
            (
                d[ANSWER].xreplace({_PASSES: 1}) * _PASSES,
                "The free lanes lose some of the poor too, not just fewer rich.",
            ),
        ],
        given,
        meaning="If the tolled lanes take the rich and the poor in the city's own proportions, any drop will do. The "
        "harm came from changing the mix on the free lanes.",
    ).in_sympy(
        "f_F = (f_1 - q * phi) / (1 - phi)\n"
        "R = (1 - theta * phi) * (1 - sigma * f_F) / (1 - sigma * f_1)\n"
        "(answer,) = sp.solve(sp.diff(R, phi).subs(phi, 0), theta)"
    )


@named
def price_of_the_middle_type() -> Exercise:
    (low, middle, high), (flat, own, steep) = _BETAS, _SIZES
    given = (*positive(*_BETAS, *_SIZES, eta, s), low < middle, middle < high)
    general = two.layers()[two.own_price].xreplace({two.own_beta: middle}).factor()

    def price(flatter: Expr, steeper: Expr) -> Expr:
        return general.xreplace({two.flatter: flatter, two.steeper: steeper})

    d = Derivation("Solution", given, style=STYLE)
    d.define("Only type 1 has a flatter isocost curve, and arrives further out.", {two.flatter: low * flat})
    d.define("Type 2 itself and type 3 fill the middle.", {two.steeper: own + steep})
    d.compute("Put both into the price.", {ANSWER: general})
    return _formula(
        r"Three types with $\beta_1 < \beta_2 < \beta_3$ share a wholly tolled road. What is the price of type 2?",
        d,
        ANSWER,
        r"Cut every driver's $\beta$ off at $\beta_2$, and add them up.",
        [
            (price(low * flat + high * steep, own), "Type 2 need not outbid type 3. Only its number matters."),
            (price(S.Zero, flat + own + steep), "That is the price of arriving first. Outbidding type 1 is cheaper."),
        ],
        given,
        example=_VALUES | dict(zip(_BETAS + _SIZES, (4, 6, 8, 2000, 4000, 6000), strict=True)),
        meaning=r"The price has no $\beta_3$ in it. It is nothing to you how much more others would pay for the peak.",
    )

"""Our numbers beside the referee's and the paper's."""

from collections.abc import Sequence
from fractions import Fraction

from derivations import Group, papers
from derivations.papers.judge import judge
from derivations.referee.lanes import Outcome
from derivations.value_pricing import Equilibrium
from widgets.tables import Markdown, table

_DROP = r"\theta"


def side_by_side(groups: Sequence[Group], ours: Equilibrium, referee: Outcome) -> Markdown:
    """Raises AssertionError if the referee differs from our formulas by more than its slots explain."""
    everyone = sum(float(group.size) for group in groups)
    heads = everyone / float(ours.end - ours.start) * referee.time_error
    rows = {
        "First arrival (min)": (ours.start, referee.start, referee.time_error),
        "Last arrival (min)": (ours.end, referee.end, referee.time_error),
        "Revenue (€)": (ours.revenue, referee.revenue, everyone * referee.price_error),
    }
    for k, group in enumerate(groups):
        whose = f", {group.name or f'group {k + 1}'}" * (len(groups) > 1)
        rows[f"Price{whose} (€)"] = (ours.prices[k], referee.prices[k], referee.price_error)
        rows[f"On the tolled lanes{whose}"] = (ours.tolled[k], referee.tolled[k], 3 * heads)
    for name, (derived, found, error) in rows.items():
        assert abs(derived - found) <= error, f"{name}: we derive {float(derived)}, the referee finds {found}."
    headings = ("Our formulas", "The referee")
    return table({heading: {name: row[k] for name, row in rows.items()} for k, heading in enumerate(headings)})


def savings() -> Markdown:
    """The fall in social cost from tolling the whole road, as Hall (2011) prints it and as we derive it."""
    columns: dict[str, dict[str, object]] = {"Hall (2011), %": {}, "Our formulas, %": {}}
    for claim in papers.load("hall2011").claims:
        if claim.locator.startswith("§4, savings of"):
            values = dict(claim.check.cases[0][1])
            row = f"Waits {float(values['x']):.0%} of the fixed time, θ = {float(values[_DROP]):g}"
            columns["Hall (2011), %"][row] = claim.check.number
            columns["Our formulas, %"][row] = Fraction(judge("hall2011", claim).value)
    return table(columns, decimals=1)

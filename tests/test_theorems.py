from dataclasses import replace

import pytest

from derivations.bottleneck import catalogue
from derivations.bottleneck.notation import FIRST, SECOND, TWO_GROUPS
from derivations.bottleneck.theorems import THEOREMS, nobody_gains
from derivations.engine.logic import AllOf, Compare, Implies, equal, is_sign, negation
from derivations.engine.prover import decide


def denied(claim):
    """The claim with its last conclusion turned round."""
    if isinstance(claim, Implies):
        return Implies(claim.premise, denied(claim.conclusion))
    return negation(claim) if isinstance(claim, Compare) else AllOf((*claim.parts[:-1], denied(claim.parts[-1])))


@pytest.mark.parametrize("name", THEOREMS)
def test_each_theorem_is_proved_and_the_denial_of_each_part_refuted(name):
    theorem = THEOREMS[name]()
    proof = theorem.prove()
    assert proof.status == "proved"
    assert all(verdict.argument for verdict in proof.verdicts)
    for part in theorem.parts:
        assert decide(denied(part.claim), part.given).status == "refuted", part.says


@pytest.mark.parametrize("policy", ["no-toll", "optimal", "te1", "te2"])
def test_the_proof_of_equilibrium_needs_its_assumptions(policy):
    theorem = nobody_gains(policy)
    parts = tuple(replace(part, given=tuple(filter(is_sign, part.given))) for part in theorem.parts[:2])
    assert replace(theorem, parts=parts).prove().status == "refuted"


def test_the_catalogue_offers_in_a_tie_only_results_that_both_orders_share():
    tie = [*TWO_GROUPS, equal(FIRST.beta, SECOND.beta)]
    for quantity in catalogue.regime("optimal_kept").formulas:
        orders = (catalogue.result(f"optimal_{order}.{quantity}").value for order in ("kept", "reversed"))
        shared = decide(equal(*orders), tie).status == "proved"
        offered = catalogue.result(f"optimal.{quantity}").given == TWO_GROUPS
        assert shared or not offered, quantity
        assert offered or not quantity.startswith(("price", "total_cost", "toll_at")), quantity

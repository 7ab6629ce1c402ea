"""Results of our own, on questions that the papers leave open."""

from derivations.beyond.elastic import Market, elastic_demand
from derivations.beyond.step_equity import StepEquity, step_toll_equity

__all__ = ["Market", "StepEquity", "elastic_demand", "step_toll_equity"]

"""Value pricing: a queue lowers a bottleneck's throughput, and a share of its lanes is tolled so that none forms."""

from derivations.value_pricing.equilibrium import Equilibrium, solve

__all__ = ["Equilibrium", "solve"]

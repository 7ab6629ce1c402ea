"""The bottleneck model: commuters choose when to pass a road of fixed capacity, and queue if too many choose alike."""

from derivations.bottleneck.equilibrium import Equilibrium, compare, solve

__all__ = ["Equilibrium", "compare", "solve"]

"""Flow congestion: nobody stands in a queue, but the more cars arrive at once, the slower each of them has driven."""

from derivations.flow.equilibrium import Equilibrium, solve

__all__ = ["Equilibrium", "solve"]

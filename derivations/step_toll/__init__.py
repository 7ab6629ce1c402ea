"""The step toll: one flat toll in a window around t*, for commuters who differ in their value of time."""

from derivations.step_toll.equilibrium import Equilibrium, solve
from derivations.step_toll.optimisation import Optimum, optimum

__all__ = ["Equilibrium", "Optimum", "optimum", "solve"]

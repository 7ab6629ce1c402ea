"""Equilibria in numbers, from costs and capacities alone. It knows no formula of any model, and no SymPy."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from derivations.referee import flow, lanes, routes
    from derivations.referee.queue_replay import Replay, replay
    from derivations.referee.separate_waiting import SeparateWaiting
    from derivations.referee.step_toll import FlatToll
    from derivations.referee.transport import Outcome, equilibrium

__all__ = ["FlatToll", "Outcome", "Replay", "SeparateWaiting", "equilibrium", "flow", "lanes", "replay", "routes"]
_HOMES = {
    **dict.fromkeys(("Replay", "replay"), "queue_replay"),
    **dict.fromkeys(("Outcome", "equilibrium"), "transport"),
    "SeparateWaiting": "separate_waiting",
    "FlatToll": "step_toll",
}


def __getattr__(name: str) -> Any:
    """Each part is imported on its first use, since all but `own_cost` need NumPy, which the live book lacks."""
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name in (*__all__, *_HOMES.values(), "primitives"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

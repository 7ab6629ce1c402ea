"""Finds the explorers and the exercises of all models."""

import inspect
import pkgutil
from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal

import widgets


def every(kind: Literal["explorers", "exercises"]) -> dict[str, Callable[[], Any]]:
    """The functions that make them, by names such as "bottleneck.rush_hour"."""
    models = [each.name for each in pkgutil.iter_modules(widgets.__path__) if each.ispkg and each.name != "figures"]
    modules = {model: import_module(f"widgets.{model}.{kind}") for model in models}
    return {
        f"{model}.{name}": maker
        for model, module in modules.items()
        for name, maker in inspect.getmembers(module, inspect.isfunction)
        if maker.__module__ == module.__name__ and not name.startswith("_")
    }

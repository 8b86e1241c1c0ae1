"""Load a scenario, plan it, read the result. These names are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner.api import plan
    from planner.formats.scenario_folder import load_scenario
    from planner.model.base import InputError
    from planner.model.schedule import Schedule

__all__ = ["InputError", "Schedule", "load_scenario", "plan"]

_HOMES = {
    "InputError": "planner.model.base",
    "Schedule": "planner.model.schedule",
    "load_scenario": "planner.formats.scenario_folder",
    "plan": "planner.api",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `--help` and the simulator do not wait for Numba.
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)

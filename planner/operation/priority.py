"""The priority index: how badly a region is hit, and how long it has waited."""

import math

from planner.model.base import HOUR
from planner.model.settings import PrioritySettings
from planner.operation.state import RegionState, State

LEAST_OVERDUE_PRIORITY = 0.05
DOUBLING_HOURS = 2
MOST_DOUBLINGS = 16


def priorities(state: State, now: float) -> dict[str, float]:
    parts = index_parts(state, now)
    return {
        name: sum(parts[name]) if r.priority is None else r.priority
        for name, r in state.scenario.regions.items()
    }


def index_parts(state: State, now: float) -> dict[str, tuple[float, float]]:
    """For casualties, and for waiting."""
    weights = state.scenario.settings.priority
    severity = {name: _severe_share(region) for name, region in state.regions.items()}
    waited = {name: hours_waited(region, now) for name, region in state.regions.items()}
    worst, longest = max(severity.values()) or 1.0, max(waited.values())

    # exp(a) / exp(b) as exp(a - b), which cannot overflow however long the wait.
    return {
        name: (
            weights.casualty_weight * severity[name] / worst,
            weights.wait_weight * math.exp((waited[name] - longest) / weights.wait_hours),
        )
        for name in state.regions
    }


def hours_waited(region: RegionState, now: float) -> float:
    return max(0.0, now - region.waiting_since) / HOUR if region.need_kg else 0.0


def urgency(priority: float, hours_waited: float, settings: PrioritySettings) -> float:
    """What the solvers take as a region's priority.

    The index is bounded, so while supplies are short it would pass over the same regions for ever.
    Past `patience_hours` without a delivery, a region's claim grows until it wins.
    """
    overdue_hours = hours_waited - settings.patience_hours
    if overdue_hours <= 0:
        return priority
    return float(
        max(priority, LEAST_OVERDUE_PRIORITY) * 2 ** min(overdue_hours / DOUBLING_HOURS, MOST_DOUBLINGS)
    )


def _severe_share(region: RegionState) -> float:
    severe, affected = region.severe.value, region.affected.value
    return min(1.0, severe / affected) if severe and affected else 0.0

"""The priority index: how badly a region is hit, and how long it has waited."""

import math

from planner.model.base import HOUR
from planner.operation.state import RegionState, State


def priorities(state: State, now: float) -> dict[str, float]:
    weights = state.scenario.settings.priority
    severity = {name: _severe_share(region) for name, region in state.regions.items()}
    waited = {
        name: max(0.0, now - region.waiting_since) / HOUR if region.need_kg else 0.0
        for name, region in state.regions.items()
    }
    worst, longest = max(severity.values()) or 1.0, max(waited.values())

    def index(name: str) -> float:
        # exp(a) / exp(b) as exp(a - b), which cannot overflow however long the wait.
        wait_index = math.exp((waited[name] - longest) / weights.wait_hours)
        return weights.casualty_weight * severity[name] / worst + weights.wait_weight * wait_index

    return {
        name: index(name) if region.priority is None else region.priority
        for name, region in state.scenario.regions.items()
    }


def _severe_share(region: RegionState) -> float:
    severe, affected = region.severe.value, region.affected.value
    return min(1.0, severe / affected) if severe and affected else 0.0

"""Carrying an operation over to the same map, as a later release reads it."""

import copy

from planner.model.events import SetOut
from planner.operation.dispatching import call_for_plan
from planner.operation.state import State


def fit_to_map(state: State) -> None:
    """What is known of a road that is gone goes to the roads that its id now names."""
    roads = state.scenario.roads
    if roads is None:
        return
    for name in [name for name in state.roads if name not in roads.number]:
        readings = state.roads.pop(name)
        state.roads |= {now: copy.deepcopy(readings) for now in roads.called(name) if now not in state.roads}
        if readings.closed and not roads.called(name):
            state.notify(f"The closed road {name} is no longer on the map; see that the way there is closed")
    for dispatch in (*state.open_trips.values(), *state.stranded_trips.values()):
        set_out, trip = dispatch.set_out, dispatch.trip
        if any(road not in roads.number for road in dispatch.roads_ahead + trip.roads_ahead):
            dispatch.trip = trip.without_roads()
            call_for_plan(state, state.now, urgent=True)
        if set_out and set_out.rerouted and set_out.place not in {*roads.places, *state.scenario.sites}:
            dispatch.set_out = SetOut(next(reversed(dispatch.unloaded), trip.depot), set_out.time)

"""How the fleet and the sensors stand, for those who watch the operation."""

import math

from planner.model.base import MINUTE
from planner.operation.state import Dispatch, State

ACTIVITIES = ("under_way", "dispatched", "idle", "off_duty")


def activities(state: State) -> dict[str, str]:
    """What each vehicle is doing."""
    doing = {
        name: "idle" if vehicle.on_duty.value else "off_duty" for name, vehicle in state.vehicles.items()
    }
    for dispatch in sorted(state.open_trips.values(), key=lambda dispatch: dispatch.under_way):
        doing[dispatch.trip.vehicle] = "under_way" if dispatch.under_way else "dispatched"
    return doing


def silent_sensors(state: State, now: float) -> list[str]:
    since = now - state.scenario.settings.silent_minutes * MINUTE
    return [source for source, heard_at in state.sensors.items() if heard_at < since]


def stranded(state: State) -> dict[str, Dispatch]:
    """For each vehicle that is off duty since it broke down under way, the trip that it was on."""
    off = {name: v.returned_at for name, v in state.vehicles.items() if not v.on_duty.value}
    return {
        d.trip.vehicle: d
        for d in (state.ended_trips.values() if off else ())
        if d.status == "withdrawn"
        and d.departed_at is not None
        and d.departed_at >= off.get(d.trip.vehicle, math.inf)
    }

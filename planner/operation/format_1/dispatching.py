"""How a plan is called for, and how it comes into force."""

from collections import Counter

from planner.model.base import MINUTE
from planner.model.events import Planned
from planner.model.schedule import Outcome
from planner.operation.format_1 import trips
from planner.operation.format_1.state import Dispatch, State


def call_for_plan(state: State, start: float, urgent: bool = False) -> None:
    if state.scenario.settings.confirm_deliveries:
        trips.withdraw_unaccepted(state, start)
    else:
        trips.run_on_time(state, start)
    state.plans_requested += 1
    state.plan_from = max(state.plan_from, round(start))
    if not urgent:
        state.last_routine_request = state.plans_requested


def on_plan(state: State, plan: Planned) -> Outcome:
    """The first plan for a version wins, unless what happened during its search rules it out."""
    schedule = plan.schedule
    if schedule.version != state.version + 1:
        return "duplicate"
    if _overtaken(state, plan):
        state.plans_overtaken += 1
        return "stale"
    listed = {trip.id for trip in schedule.trips}
    for dispatch in [dispatch for trip_id, dispatch in state.open_trips.items() if trip_id not in listed]:
        if dispatch.under_way:
            dispatch.trip = dispatch.trip.model_copy(update={"stops": []})
        else:
            trips.withdraw(state, dispatch)
    for trip in schedule.trips:
        state.trips_numbered = max(state.trips_numbered, int(trip.id.removeprefix("T")))
        if trip.state == "dispatched" and trip.id not in state.ended_trips:
            leaves = trip.depart.timestamp()
            sent = Dispatch(trip, leaves, accept_by=leaves + state.scenario.settings.accept_minutes * MINUTE)
            sent.status = "accepted" if trip.id in state.accepted_early else "sent"
            dispatch = state.open_trips.setdefault(trip.id, sent)
            dispatch.trip = trip
            # What is late is published for the plan's start, and stays due when it was.
            if dispatch.next_event_at > schedule.start.timestamp():
                dispatch.due_at = dispatch.next_event_at
    state.accepted_early = [trip_id for trip_id in state.accepted_early if trip_id in listed]
    state.schedule = schedule
    state.plans_answered, state.plans_overtaken = plan.request, 0
    return "accepted"


def _overtaken(state: State, plan: Planned) -> bool:
    """Only what the plan dispatches matters here. Its later trips will be planned again."""
    dispatched = {trip.id: trip for trip in plan.schedule.trips if trip.state == "dispatched"}
    under_way = {
        trip_id: d for trip_id, d in state.open_trips.items() if d.under_way and trip_id not in plan.recalled
    }
    if not under_way.keys() <= dispatched.keys():
        return True
    closed = state.closed_roads()
    loaded: Counter[str] = Counter()
    promised: Counter[str] = Counter()
    for trip in dispatched.values():
        if not closed.isdisjoint(trip.roads_ahead):
            return True
        if ended := state.ended_trips.get(trip.id):
            if ended.status == "withdrawn":
                return True
        elif trip.id not in under_way:
            vehicle = state.vehicles[trip.vehicle]
            if not vehicle.on_duty.value or trip.load_kg > vehicle.spec.capacity_kg:
                return True
            loaded[trip.depot] += trip.load_kg
            promised.update({stop.region: stop.kg for stop in trip.stops})
    for trip_id, dispatch in under_way.items():
        # As this plan has the trip, which may be without a stop that it can no longer reach.
        ahead = (stop for stop in dispatched[trip_id].stops if stop.region not in dispatch.unloaded)
        promised.update({stop.region: stop.kg for stop in ahead if stop.region in promised})
    return any(kg > state.regions[region].need_kg for region, kg in promised.items()) or any(
        (stock := state.stocks[depot].kg) is not None and kg > stock for depot, kg in loaded.items()
    )

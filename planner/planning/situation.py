"""A snapshot of the state, which a search can read while reports keep coming."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from planner.model.base import MINUTE
from planner.model.goods import Goods
from planner.model.maps.road_map import Point, Road, RoadState
from planner.model.scenario import Scenario, Vehicle
from planner.model.schedule import Trip
from planner.operation.dispatch import Dispatch
from planner.operation.priority import hours_waited, priorities
from planner.operation.readings import NEVER
from planner.operation.state import State
from planner.operation.stock import on_the_trucks


class Need(NamedTuple):
    priority: float
    requested: Goods
    delivered: Goods
    surplus: Goods
    goods: Goods  # that it still needs
    hours_waited: float


@dataclass(frozen=True)
class Situation:
    scenario: Scenario
    request: int
    version: int
    slot: int
    slot_start: float
    start: float
    news: int
    needs: dict[str, Need]
    stock: dict[str, Goods]  # on the shelves, with the loads that have not left yet
    on_the_trucks: dict[str, Goods]  # by depot: those of them that its last count did not see
    aboard: dict[str, Goods]  # by trip
    vehicles: dict[str, Vehicle]  # those on duty
    returned_at: dict[str, float]
    rests_until: dict[str, float]  # no new trip leaves before
    overdue: list[str]
    positions: dict[str, tuple[Point, float]]  # and when
    roads: dict[str, RoadState]  # those with readings
    closed: dict[str, float]  # since when
    held: dict[str, Dispatch]
    planned: list[Trip]  # what the last plan had in mind
    trips_numbered: int

    @property
    def next_boundary(self) -> float:
        return self.slot_start + self.scenario.settings.slot_seconds

    @property
    def horizon(self) -> float:
        return self.start + self.scenario.settings.horizon_seconds


def snapshot(state: State) -> Situation:
    scenario, start = state.scenario, state.plan_from
    priority = priorities(state, start)
    roads: Mapping[str, Road] = scenario.roads or {}
    on_duty = {name: v for name, v in state.vehicles.items() if v.on_duty.value}
    # The longer a vehicle has been silent, the less a plan counts on it.
    slot_end, most = state.slot_start + scenario.settings.slot_seconds, scenario.settings.horizon_seconds / 2
    put_off = {
        name: max(slot_end, start + min(late, most)) for name, late in _seconds_overdue(state, start).items()
    }
    return Situation(
        scenario=scenario,
        request=state.plans_requested,
        version=state.version + 1,
        slot=state.slot,
        slot_start=state.slot_start,
        start=start,
        news=state.news,
        needs={
            name: Need(
                priority[name],
                state.requested(name),
                state.delivered(name),
                state.surplus(name),
                state.need(name),
                hours_waited(state, name, start),
            )
            for name in state.regions
        },
        stock={name: state.stock(name) for name in scenario.depots},
        on_the_trucks={name: on_the_trucks(state, name) for name in scenario.depots},
        aboard={name: state.aboard(name) for name in state.open_trips},
        vehicles={name: vehicle.spec for name, vehicle in on_duty.items()},
        returned_at={name: vehicle.returned_at for name, vehicle in on_duty.items()},
        roads={
            name: r.state(roads[name], start, scenario.settings.readings) for name, r in state.roads.items()
        },
        closed={
            name: state.roads[name].closed.since if name in state.roads else NEVER
            for name in state.closed_roads()
        },
        rests_until={name: max(v.rests_until, put_off.get(name, NEVER)) for name, v in on_duty.items()},
        overdue=[name for name, vehicle in on_duty.items() if name in put_off or vehicle.unanswered],
        positions={
            name: (v.position.value, v.position.time) for name, v in on_duty.items() if v.position.value
        },
        held={name: replace(d, unloaded=dict(d.unloaded)) for name, d in state.open_trips.items()},
        planned=[
            trip
            for trip in (state.schedule.trips if state.schedule else [])
            if trip.state == "planned" and not state.dispatch(trip.id)
        ],
        trips_numbered=state.trips_numbered,
    )


def _seconds_overdue(state: State, now: float) -> dict[str, float]:
    settings, due_at = state.scenario.settings, {}
    for dispatch in sorted(state.open_trips.values(), key=lambda dispatch: dispatch.turn, reverse=True):
        due_at[dispatch.trip.vehicle] = max(dispatch.due_at, state.vehicles[dispatch.trip.vehicle].heard_at)
    grace = settings.overdue_minutes * MINUTE
    return {
        name: now - due for name, due in due_at.items() if settings.confirm_deliveries and now > due + grace
    }

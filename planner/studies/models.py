"""Models of planning, each driven through the same simulated world with no broker in between."""

import json
from dataclasses import replace
from typing import NamedTuple

from planner.formats.messages import decode
from planner.model.base import HOUR
from planner.model.events import Entry, SlotClosed, Started
from planner.model.maps.directions import vehicle_schedules
from planner.model.scenario import Scenario
from planner.model.topics import Topics
from planner.operation.fold import fold
from planner.operation.state import State
from planner.planning.planner import Planner
from planner.planning.situation import Situation, snapshot
from planner.search.options import SearchOptions
from sensors_sim.script import Script
from sensors_sim.world import World


class Model(NamedTuple):
    name: str
    solver: str = "paper"
    reuses_vehicles: bool = True
    fuzzy_roads: bool = False
    priority: bool = False
    later_demand: bool = False


MODELS = (
    Model("static", reuses_vehicles=False),
    Model("dynamic"),
    Model("fuzzy", fuzzy_roads=True),
    Model("priority", priority=True),
    Model("full", fuzzy_roads=True, priority=True, later_demand=True),
    Model("memetic", "memetic", fuzzy_roads=True, priority=True, later_demand=True),
)


def play(model: Model, scenario: Scenario, script: Script, options: SearchOptions) -> World:
    """Run until the horizon, or until nothing more will move. The seed makes the world too."""
    settings = scenario.settings.model_copy(
        update={"fuzzy_roads": model.fuzzy_roads and scenario.settings.fuzzy_roads}
    )
    believed = replace(scenario, settings=settings)
    world, state, planner = World(scenario, script, options.seed, 0, 0), State.of(believed), Planner(believed)
    root, last_news = Topics(scenario.name).root, max([0, *script.fleet, *(r.slot for r in script.requests)])
    fold(state, Entry(0, Started(clock_speed=0)))
    while state.slot_start < settings.horizon_hours * HOUR:
        plan = planner.plan(_as_seen_by(model, state), replace(options, solver=model.solver))
        fold(state, Entry(state.now, plan))
        unreachable = any(region.reason == "unreachable" for region in plan.schedule.regions)
        if state.slot >= last_news and not state.open_trips and not plan.schedule.trips and not unreachable:
            break
        for vehicle, schedule in vehicle_schedules(believed, plan.schedule, state.vehicles).items():
            world.receive(vehicle, schedule)
        boundary = state.slot_start + settings.slot_seconds
        for message in world.advance(boundary):
            source, kind, reports, _ = decode(
                message.topic.removeprefix(root), json.dumps(message.payload).encode()
            )
            if {"road": model.fuzzy_roads, "demand": model.later_demand}.get(kind, True):
                for report in reports:
                    fold(state, Entry(boundary, report, source))
        fold(state, Entry(boundary, SlotClosed(slot=state.slot + 1, slot_start=boundary, plan_from=boundary)))
    world.advance(settings.horizon_hours * HOUR)
    return world


def _as_seen_by(model: Model, state: State) -> Situation:
    situation = snapshot(state)
    if not model.priority:
        # Every region counts as the mean one, which keeps the balance of waiting against cost.
        mean = sum(need.priority for need in situation.needs.values()) / len(situation.needs)
        needs = {name: need._replace(priority=mean, hours_waited=0) for name, need in situation.needs.items()}
        situation = replace(situation, needs=needs)
    if not model.reuses_vehicles:
        settings = situation.scenario.settings
        once = settings.model_copy(update={"turnaround_minutes": 2 * 60 * settings.horizon_hours})
        situation = replace(situation, scenario=replace(situation.scenario, settings=once))
    return situation

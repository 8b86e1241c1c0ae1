"""What is left to plan once the dispatched trips are in place, as arrays for a solver."""

import numpy as np

from planner.model.base import HOUR
from planner.model.goods import CARGO
from planner.operation.priority import urgency
from planner.planning.timetable import Timetable
from planner.search.problem import Problem, Route


def search_problem(timetable: Timetable) -> Problem:
    """Vehicles are numbered in the order of `timetable.free`."""
    situation, travel, settings = timetable.situation, timetable.travel, timetable.settings
    prices = situation.scenario.prices
    depots = [0] * len(timetable.stock)
    urgencies = [
        urgency(need.priority, need.hours_waited, settings.priority) for need in situation.needs.values()
    ]
    per_kg = np.array(depots + urgencies, np.float64) / 1000
    fleet = [situation.vehicles[name] for name in timetable.free]
    free = timetable.free.values()
    return Problem(
        km=travel.km,
        stock_kg=np.array([goods[CARGO] for goods in timetable.stock.values()], np.int64),
        need_kg=np.array(depots + [goods[CARGO] for goods in timetable.need.values()], np.int64),
        waiting_price=prices.waiting * per_kg,
        unmet_price=prices.unmet * per_kg,
        capacity_kg=np.array([vehicle.capacity_kg for vehicle in fleet], np.int64),
        hours_per_km=np.array([travel.pace(vehicle.speed_kmh) for vehicle in fleet], np.float64),
        hourly_price=np.array([vehicle.cost_per_hour + prices.vehicle_hour for vehicle in fleet], np.float64),
        profile=np.array([travel.profile(vehicle.speed_kmh) for vehicle in fleet], np.int64),
        depot=np.array([travel.index[depot] for depot, _ in free], np.int64),
        ready=np.array([max(0, ready - situation.start) / HOUR for _, ready in free], np.float64),
        service=settings.service_seconds / HOUR,
        turnaround=settings.turnaround_seconds / HOUR,
        horizon=float(settings.horizon_hours),
        slot=settings.slot_seconds / HOUR,
        slot_start=(situation.slot_start - situation.start) / HOUR,
        depart_on_slot=settings.depart_on_slot,
        reload_anywhere=settings.reload_anywhere,
    )


def last_plan(timetable: Timetable) -> list[Route]:
    """The trips that the last schedule had only planned, for a search to start from."""
    site, vehicle = timetable.travel.index, {name: number for number, name in enumerate(timetable.free)}
    return [
        Route(
            vehicle[trip.vehicle],
            site[trip.depot],
            tuple((site[region], kg) for region, kg in trip.drops),
            site[trip.end_depot],
        )
        for trip in timetable.situation.planned
        if trip.vehicle in vehicle
    ]

"""Changes to a plan. Each goes into an undo log, so a failed step is undone without a copy of the plan.

A row that is taken out keeps its links until the commit. Undoing in reverse puts it back where it was.
"""

import math
from typing import Any

from planner.jit import inlined, inner
from planner.search.annealing.plan import NONE, Plan
from planner.search.annealing.stock import draw
from planner.search.annealing.timing import retime_changed
from planner.search.problem import ROUNDING

LOADED, RELEASED, VISIT_ADDED, VISIT_REMOVED, TRIP_ADDED, TRIP_REMOVED, TRIP_PUT_OFF = range(7)


@inlined
def has_room(plan: Plan, visits: int) -> bool:
    """Whether the tables can take two more trips and this many visits, and still log every removal."""
    header = plan.header[0]
    return bool(
        header.live_trips + header.removed + 4 < len(plan.trips)
        and header.live_visits + header.removed + visits + 2 < len(plan.visits)
        and header.edits + min(2 * visits * plan.units.shape[1], 4 * len(plan.lines)) + 4 * len(plan.visits)
        < len(plan.undo_log)
    )


@inner
def add_trip(plan: Plan, vehicle: int, before: int, depot: int) -> int:
    """An empty trip, which must get a visit before the plan is timed."""
    header = plan.header[0]
    row: int = header.free_trip
    if row == NONE:
        header.trip_rows += 1
        row = header.trip_rows
    else:
        header.free_trip = plan.trips[row].after
    trip = plan.trips[row]
    trip.vehicle, trip.depot, trip.before = vehicle, depot, before
    trip.after = plan.vehicles[vehicle].first if before == NONE else plan.trips[before].after
    _link_trip(plan, row)
    _note(plan, TRIP_ADDED, row)
    return row


@inner
def add_visit(plan: Plan, trip: int, before: int, site: int, release: float) -> int:
    """An empty visit, which must get a load or be removed."""
    header = plan.header[0]
    row: int = header.free_visit
    if row == NONE:
        header.visit_rows += 1
        row = header.visit_rows
    else:
        header.free_visit = plan.visits[row].after
    visit = plan.visits[row]
    visit.site, visit.trip, visit.release, visit.before = site, trip, release, before
    visit.kg = visit.ml = 0
    visit.exact_kg = visit.exact_ml = visit.worth = 0.0
    for column in range(plan.sites[site].end_line - plan.sites[site].first_line):
        plan.units[row, column] = 0
    visit.after = plan.trips[trip].first if before == NONE else plan.visits[before].after
    visit.prior_at_site, visit.next_at_site = NONE, plan.sites[site].first_visit
    _link_visit(plan, row)
    _note(plan, VISIT_ADDED, row)
    return row


@inner
def remove_visit(plan: Plan, row: int) -> None:
    """A trip that this leaves empty must get another visit or be dropped."""
    _unlink_visit(plan, row)
    _note(plan, VISIT_REMOVED, row)
    plan.header[0].removed += 1


@inner
def drop_visit(plan: Plan, row: int) -> None:
    """Its trip goes too, if that leaves it empty."""
    remove_visit(plan, row)
    drop_if_empty(plan, plan.visits[row].trip)


@inlined
def drop_if_empty(plan: Plan, trip: int) -> None:
    if plan.trips[trip].stops == 0:
        _unlink_trip(plan, trip)
        _note(plan, TRIP_REMOVED, trip)
        plan.header[0].removed += 1


@inlined
def add_units(plan: Plan, row: int, line: int, units: int) -> None:
    _load(plan, row, line, units)
    edit = _note(plan, LOADED, row)
    edit.line, edit.units = line, units


@inner
def release_later(plan: Plan, row: int, release: float) -> None:
    """Let a visit take stock that arrives by then."""
    _note(plan, RELEASED, row).release = plan.visits[row].release
    _set_release(plan, row, release)


@inlined
def put_off(plan: Plan, row: int) -> None:
    """Let the vehicle's next trip go before this one."""
    _note(plan, TRIP_PUT_OFF, plan.trips[row].after)
    _swap_with_next(plan, row)


@inner
def commit(plan: Plan) -> None:
    header = plan.header[0]
    for index in range(header.edits):
        edit = plan.undo_log[index]
        if edit.kind == VISIT_REMOVED:
            _free_visit(plan, edit.row)
        elif edit.kind == TRIP_REMOVED:
            _free_trip(plan, edit.row)
    header.kept_cost, header.kept_unmet = header.cost, header.unmet if header.missing else 0.0
    _clear_undo_log(plan)


@inner
def roll_back(plan: Plan) -> None:
    for index in range(plan.header[0].edits - 1, -1, -1):
        edit = plan.undo_log[index]
        if edit.kind == LOADED:
            _load(plan, edit.row, edit.line, -edit.units)
        elif edit.kind == RELEASED:
            _set_release(plan, edit.row, edit.release)
        elif edit.kind == VISIT_ADDED:
            _unlink_visit(plan, edit.row)
            _free_visit(plan, edit.row)
        elif edit.kind == VISIT_REMOVED:
            _link_visit(plan, edit.row)
        elif edit.kind == TRIP_ADDED:
            _unlink_trip(plan, edit.row)
            _free_trip(plan, edit.row)
        elif edit.kind == TRIP_REMOVED:
            _link_trip(plan, edit.row)
        else:
            _swap_with_next(plan, edit.row)
    retime_changed(plan)
    _clear_undo_log(plan)


@inlined
def _clear_undo_log(plan: Plan) -> None:
    header = plan.header[0]
    for index in range(header.changed):
        plan.vehicles[plan.changed[index]].changed = False
    header.edits = header.changed = header.removed = 0
    header.tolls = 0.0
    # Exact, where sums of changes would drift.
    header.cost, header.unmet = header.kept_cost, header.kept_unmet


@inlined
def _note(plan: Plan, kind: int, row: int) -> Any:
    edit = plan.undo_log[plan.header[0].edits]
    edit.kind, edit.row = kind, row
    plan.header[0].edits += 1
    return edit


@inlined
def _touch(plan: Plan, number: int) -> None:
    header, vehicle = plan.header[0], plan.vehicles[number]
    vehicle.stale = True
    if not vehicle.changed:
        vehicle.changed = True
        plan.changed[header.changed] = number
        header.changed += 1


@inner
def _load(plan: Plan, row: int, line_row: int, units: int) -> None:
    visit, line = plan.visits[row], plan.lines[line_row]
    trip = plan.trips[visit.trip]
    plan.units[row, line_row - plan.sites[visit.site].first_line] += units
    visit.exact_kg += units * line.kg
    visit.exact_ml += units * line.ml
    visit.worth += units * line.worth
    kg, ml = math.ceil(visit.exact_kg - 2 * ROUNDING), math.ceil(visit.exact_ml - 2 * ROUNDING)
    trip.kg, trip.ml, trip.stale = trip.kg + kg - visit.kg, trip.ml + ml - visit.ml, True
    visit.kg, visit.ml = kg, ml
    _account(plan, visit, line, units)
    _touch(plan, trip.vehicle)


@inlined
def _count_load(plan: Plan, row: int, sign: int) -> None:
    """A visit keeps its load while it is out of the plan."""
    visit = plan.visits[row]
    trip, site = plan.trips[visit.trip], plan.sites[visit.site]
    trip.kg, trip.ml, trip.stale = trip.kg + sign * visit.kg, trip.ml + sign * visit.ml, True
    for column in range(site.end_line - site.first_line):
        if plan.units[row, column]:
            _account(plan, visit, plan.lines[site.first_line + column], sign * plan.units[row, column])
    _touch(plan, trip.vehicle)


@inner
def _set_release(plan: Plan, row: int, release: float) -> None:
    _count_load(plan, row, -1)
    plan.visits[row].release = release
    _count_load(plan, row, 1)


@inlined
def _account(plan: Plan, visit: Any, line: Any, units: int) -> None:
    header, under_floor = plan.header[0], max(0, line.missing - line.spare)
    line.missing -= units
    plan.sites[visit.site].missing -= units
    header.missing -= units
    header.unmet += header.floor_price * (max(0, line.missing - line.spare) - under_floor)
    header.unmet -= line.unmet_price * units
    draw(plan, plan.trips[visit.trip].depot, line.item_row, units, visit.release)


@inner
def _link_visit(plan: Plan, row: int) -> None:
    visit = plan.visits[row]
    _join_visits(plan, visit.trip, visit.before, row)
    _join_visits(plan, visit.trip, row, visit.after)
    _join_at_site(plan, visit.site, visit.prior_at_site, row)
    _join_at_site(plan, visit.site, row, visit.next_at_site)
    plan.trips[visit.trip].stops += 1
    plan.header[0].live_visits += 1
    _count_load(plan, row, 1)


@inner
def _unlink_visit(plan: Plan, row: int) -> None:
    visit = plan.visits[row]
    _join_visits(plan, visit.trip, visit.before, visit.after)
    _join_at_site(plan, visit.site, visit.prior_at_site, visit.next_at_site)
    plan.trips[visit.trip].stops -= 1
    plan.header[0].live_visits -= 1
    _count_load(plan, row, -1)


@inlined
def _link_trip(plan: Plan, row: int) -> None:
    trip = plan.trips[row]
    _join_trips(plan, trip.vehicle, trip.before, row)
    _join_trips(plan, trip.vehicle, row, trip.after)
    plan.header[0].live_trips += 1


@inlined
def _unlink_trip(plan: Plan, row: int) -> None:
    trip = plan.trips[row]
    _join_trips(plan, trip.vehicle, trip.before, trip.after)
    plan.header[0].live_trips -= 1


@inlined
def _swap_with_next(plan: Plan, row: int) -> None:
    trip = plan.trips[row]
    before, following = trip.before, trip.after
    _join_trips(plan, trip.vehicle, row, plan.trips[following].after)
    _join_trips(plan, trip.vehicle, following, row)
    _join_trips(plan, trip.vehicle, before, following)


@inlined
def _join_visits(plan: Plan, trip: int, before: int, after: int) -> None:
    plan.visits[before].after, plan.visits[after].before = after, before
    if before == NONE:
        plan.trips[trip].first = after
    if after == NONE:
        plan.trips[trip].last = before


@inlined
def _join_at_site(plan: Plan, site: int, prior: int, following: int) -> None:
    plan.visits[prior].next_at_site, plan.visits[following].prior_at_site = following, prior
    if prior == NONE:
        plan.sites[site].first_visit = following


@inlined
def _join_trips(plan: Plan, vehicle: int, before: int, after: int) -> None:
    plan.trips[before].after, plan.trips[after].before = after, before
    if before == NONE:
        plan.vehicles[vehicle].first = after
    if after == NONE:
        plan.vehicles[vehicle].last = before
    _touch(plan, vehicle)


@inlined
def _free_visit(plan: Plan, row: int) -> None:
    plan.visits[row].after, plan.header[0].free_visit = plan.header[0].free_visit, row


@inlined
def _free_trip(plan: Plan, row: int) -> None:
    plan.trips[row].after, plan.header[0].free_trip = plan.header[0].free_trip, row

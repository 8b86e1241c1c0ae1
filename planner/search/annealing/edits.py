"""Changes to a plan. Each goes into an undo log, so a failed step is undone without a copy of the plan.

A row that is taken out keeps its links until the commit. Undoing in reverse puts it back where it was.
"""

from planner.jit import inlined, inner
from planner.search.memetic.plan import NONE, Plan
from planner.search.memetic.timing import retime_changed

LOADED, VISIT_ADDED, VISIT_REMOVED, TRIP_ADDED, TRIP_REMOVED, TRIP_PUT_OFF = range(6)


@inlined
def has_room(plan: Plan, visits: int) -> bool:
    """Whether the tables can take two more trips and this many visits."""
    header = plan.header[0]
    return bool(
        header.live_trips + header.edits + 3 < len(plan.trips)
        and header.live_visits + header.edits + visits + 1 < len(plan.visits)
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
    _note(plan, TRIP_ADDED, row, 0)
    return row


@inner
def add_visit(plan: Plan, trip: int, before: int, site: int, kg: int) -> int:
    header = plan.header[0]
    row: int = header.free_visit
    if row == NONE:
        header.visit_rows += 1
        row = header.visit_rows
    else:
        header.free_visit = plan.visits[row].after
    visit = plan.visits[row]
    visit.site, visit.trip, visit.kg, visit.before = site, trip, kg, before
    visit.after = plan.trips[trip].first if before == NONE else plan.visits[before].after
    visit.prior_at_site, visit.next_at_site = NONE, plan.sites[site].first_visit
    _link_visit(plan, row)
    _note(plan, VISIT_ADDED, row, 0)
    return row


@inner
def remove_visit(plan: Plan, row: int) -> None:
    """Its trip goes too, if that leaves it empty."""
    _unlink_visit(plan, row)
    _note(plan, VISIT_REMOVED, row, 0)
    drop_if_empty(plan, plan.visits[row].trip)


@inlined
def drop_if_empty(plan: Plan, trip: int) -> None:
    if plan.trips[trip].stops == 0:
        _unlink_trip(plan, trip)
        _note(plan, TRIP_REMOVED, trip, 0)


@inlined
def add_load(plan: Plan, row: int, kg: int) -> None:
    plan.visits[row].kg += kg
    _account(plan, row, kg)
    _note(plan, LOADED, row, kg)


@inlined
def put_off(plan: Plan, row: int) -> None:
    """Let the vehicle's next trip go before this one."""
    _note(plan, TRIP_PUT_OFF, plan.trips[row].after, 0)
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
    header.kept_cost, header.kept_unmet = header.cost, header.unmet if header.missing_kg else 0.0
    _clear_undo_log(plan)


@inner
def roll_back(plan: Plan) -> None:
    for index in range(plan.header[0].edits - 1, -1, -1):
        edit = plan.undo_log[index]
        if edit.kind == LOADED:
            plan.visits[edit.row].kg -= edit.kg
            _account(plan, edit.row, -edit.kg)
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
    header.edits = header.changed = 0
    header.cost, header.unmet = (
        header.kept_cost,
        header.kept_unmet,
    )  # exact, where sums of changes would drift


@inlined
def _note(plan: Plan, kind: int, row: int, kg: int) -> None:
    edit = plan.undo_log[plan.header[0].edits]
    edit.kind, edit.row, edit.kg = kind, row, kg
    plan.header[0].edits += 1


@inlined
def _touch(plan: Plan, number: int) -> None:
    header, vehicle = plan.header[0], plan.vehicles[number]
    vehicle.stale = True
    if not vehicle.changed:
        vehicle.changed = True
        plan.changed[header.changed] = number
        header.changed += 1


@inlined
def _account(plan: Plan, row: int, kg: int) -> None:
    header, site, trip = plan.header[0], plan.sites[plan.visits[row].site], plan.trips[plan.visits[row].trip]
    trip.kg += kg
    trip.stale = True
    site.missing_kg -= kg
    plan.sites[trip.depot].stock_kg -= kg
    header.missing_kg -= kg
    header.unmet -= site.unmet_price * kg
    _touch(plan, trip.vehicle)


@inlined
def _link_visit(plan: Plan, row: int) -> None:
    visit = plan.visits[row]
    _join_visits(plan, visit.trip, visit.before, row)
    _join_visits(plan, visit.trip, row, visit.after)
    _join_at_site(plan, visit.site, visit.prior_at_site, row)
    _join_at_site(plan, visit.site, row, visit.next_at_site)
    plan.trips[visit.trip].stops += 1
    plan.header[0].live_visits += 1
    _account(plan, row, visit.kg)


@inlined
def _unlink_visit(plan: Plan, row: int) -> None:
    visit = plan.visits[row]
    _join_visits(plan, visit.trip, visit.before, visit.after)
    _join_at_site(plan, visit.site, visit.prior_at_site, visit.next_at_site)
    plan.trips[visit.trip].stops -= 1
    plan.header[0].live_visits -= 1
    _account(plan, row, -visit.kg)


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

"""The life of a dispatched trip: sent, accepted, departed, then returned or withdrawn.

Events may come in any order, or not at all. So each step also takes those that it implies.
"""

from planner.operation.format_1.state import Dispatch, State, Unloading


def depart(state: State, dispatch: Dispatch, time: float) -> None:
    if dispatch.under_way:
        return
    trip = dispatch.trip
    dispatch.departed_at, dispatch.loaded_kg = time, trip.load_kg
    state.stocks[trip.depot].move(f"loaded {trip.id}", -trip.load_kg, time)
    vehicle = state.vehicles[trip.vehicle]
    still_off = not vehicle.on_duty.value and vehicle.on_duty.time >= time
    if still_off or (dispatch.status == "withdrawn" and vehicle.broke_down_at > time):
        withdraw(state, dispatch)  # its vehicle has broken down since
        return
    # A vehicle that leaves is on duty, and its trip is open even if it had been withdrawn.
    if not vehicle.on_duty.value:
        vehicle.on_duty.update(True, time)
    dispatch.status, dispatch.due_at = "departed", dispatch.next_event_at
    state.ended_trips.pop(trip.id, None)
    state.open_trips[trip.id] = dispatch
    away = [other for other in open_trips_of(state, trip.vehicle) if other.under_way]
    *earlier, latest = sorted(away, key=lambda other: (other.departed_at, other.trip.depart))
    for other in earlier:
        assert latest.departed_at is not None
        come_back(state, other, latest.departed_at)


def unload(state: State, dispatch: Dispatch, region_id: str, unloading: Unloading) -> None:
    depart(state, dispatch, min(unloading.time, dispatch.trip.depart.timestamp()))
    region = state.regions[region_id]
    region.delivered_kg += unloading.kg
    if unloading.kg:
        region.waiting_since = max(region.waiting_since, unloading.time)
    if earlier := dispatch.unloaded.get(region_id):
        if earlier.presumed:
            region.delivered_kg -= earlier.kg
        else:
            unloading = Unloading(earlier.kg + unloading.kg, max(earlier.time, unloading.time))
    dispatch.unloaded[region_id] = unloading
    dispatch.due_at = dispatch.next_event_at
    state.stocks[dispatch.trip.end_depot].correct(f"back {dispatch.trip.id}", dispatch.left_kg)


def come_back(state: State, dispatch: Dispatch, time: float) -> None:
    trip = dispatch.trip
    depart(state, dispatch, min(time, trip.depart.timestamp()))
    if dispatch.status == "returned":
        return
    if not state.scenario.settings.confirm_deliveries and dispatch.status == "departed":
        _presume_unloaded(state, dispatch, by=float("inf"))
    state.stocks[trip.end_depot].move(f"back {trip.id}", dispatch.left_kg, time)
    vehicle = state.vehicles[trip.vehicle]
    if time >= vehicle.returned_at:
        vehicle.returned_at = time
        vehicle.spec = vehicle.spec.model_copy(update={"depot": trip.end_depot})
    dispatch.status, dispatch.returned_at = "returned", time
    _end(state, dispatch)


def withdraw(state: State, dispatch: Dispatch) -> None:
    dispatch.status = "withdrawn"
    _end(state, dispatch)


def lapse(state: State, dispatch: Dispatch) -> None:
    """Withdraw a trip that its vehicle will not make. Each time in a row, the vehicle rests twice as long."""
    withdraw(state, dispatch)
    vehicle, settings = state.vehicles[dispatch.trip.vehicle], state.scenario.settings
    vehicle.lapses += 1
    vehicle.rests_until = state.now + min(
        settings.slot_seconds * 2 ** min(vehicle.lapses, 20), settings.horizon_seconds / 2
    )


def withdraw_unaccepted(state: State, now: float) -> None:
    for dispatch in list(state.open_trips.values()):
        if dispatch.status == "sent" and now > dispatch.accept_by:
            lapse(state, dispatch)
            state.vehicles[dispatch.trip.vehicle].unanswered = True


def run_on_time(state: State, now: float) -> None:
    """Without `confirm_deliveries`, take every trip to have kept to its times."""
    for dispatch in sorted(state.open_trips.values(), key=lambda dispatch: dispatch.trip.depart):
        trip = dispatch.trip
        if trip.depart.timestamp() < now:
            depart(state, dispatch, trip.depart.timestamp())
            _presume_unloaded(state, dispatch, by=now)
            if trip.return_.timestamp() <= now:
                come_back(state, dispatch, trip.return_.timestamp())


def open_trips_of(state: State, vehicle: str) -> list[Dispatch]:
    return [dispatch for dispatch in state.open_trips.values() if dispatch.trip.vehicle == vehicle]


def _presume_unloaded(state: State, dispatch: Dispatch, by: float) -> None:
    for stop in dispatch.trip.stops:
        arrive = stop.arrive.timestamp()
        if arrive <= by and stop.region not in dispatch.unloaded:
            unload(state, dispatch, stop.region, Unloading(stop.kg, min(arrive, state.now), presumed=True))


def _end(state: State, dispatch: Dispatch) -> None:
    state.open_trips.pop(dispatch.trip.id, None)
    state.ended_trips[dispatch.trip.id] = dispatch
    # It is kept for good, as a late delivery still counts. Its roads are most of its size.
    stops = [stop.model_copy(update={"roads": []}) for stop in dispatch.trip.stops]
    dispatch.trip = dispatch.trip.model_copy(update={"stops": stops, "return_roads": []})

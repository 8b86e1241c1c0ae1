"""A few lines for each new schedule: what changed, what was dispatched, what is still needed."""

import logging
from collections.abc import Iterator

from planner.operation.changes import Changes, count, some
from planner.operation.state import State

logger = logging.getLogger(__name__)


def narrate(state: State, changes: Changes) -> None:
    print("\n".join(_lines(state, changes)), flush=True)


def narrate_to_log(state: State, changes: Changes) -> None:
    """In one line that names the operation, for a process with several, or one that logs JSON."""
    logger.info(
        "%s: %s", state.scenario.name, ". ".join(" ".join(line.split()) for line in _lines(state, changes))
    )


def _lines(state: State, changes: Changes) -> Iterator[str]:
    assert state.schedule
    schedule, sent = state.schedule, changes.dispatched
    regions = some(list(dict.fromkeys(stop.region for trip in sent for stop in trip.stops)))
    dispatched = f"{count(len(sent), 'trip')}, {sum(trip.load_kg for trip in sent):,} kg, to {regions}"
    needs = [state.kg(need) for region in state.regions if (need := state.need(region))]
    short = [f"{region.id} ({region.reason})" for region in schedule.regions if region.unmet_kg]
    left_out = f"; {schedule.totals.unmet_kg:,} kg left out: {some(short)}" if short else ""
    yield f"Slot {schedule.slot}, schedule {schedule.version}"
    yield f"  changed     {'; '.join(changes.news()) or 'nothing'}"
    yield f"  dispatched  {dispatched if sent else 'nothing'}"
    yield f"  needed      {sum(needs):,} kg in {count(len(needs), 'region')}{left_out}"
    for told in schedule.instructions:
        yield f"  told        {told.vehicle}: {told.text}"
    if schedule.overdue:
        yield f"  overdue     {some(schedule.overdue)}"

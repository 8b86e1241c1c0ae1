"""Why a plan leaves some of a region's need out."""

from planner.model.scenario import Scenario
from planner.model.schedule import Reason, RegionSummary
from planner.planning.timetable import Timetable
from planner.roads.travel import Travel


def summarise_regions(timetable: Timetable) -> list[RegionSummary]:
    staffed = {free.depot for free in timetable.free.values()} | {t.depot for t in timetable.trips}
    kg = timetable.situation.scenario.weight_kg
    return [
        RegionSummary(
            id=region,
            priority=need.priority,
            requested_kg=kg(need.requested),
            delivered_kg=kg(need.delivered),
            surplus_kg=kg(need.surplus),
            unmet_kg=kg(timetable.need[region]),
            reason=_reason(timetable, region, staffed) if timetable.need[region] else None,
        )
        for region, need in timetable.situation.needs.items()
    ]


def depots_in_reach(scenario: Scenario, travel: Travel, region: str) -> list[str]:
    """Those from which a trip can serve the region, and end where it may."""
    anywhere = scenario.settings.reload_anywhere and any(
        travel.connects(region, end) for end in scenario.depots
    )
    return [
        d for d in scenario.depots if travel.connects(d, region) and (anywhere or travel.connects(region, d))
    ]


def _reason(timetable: Timetable, region: str, staffed: set[str]) -> Reason:
    in_reach = depots_in_reach(timetable.situation.scenario, timetable.travel, region)
    stocked = {depot for depot in in_reach if timetable.stock[depot] & timetable.need[region]}
    if not in_reach:
        return "unreachable"
    if not stocked:
        return "no_stock"
    return "beyond_horizon" if stocked & staffed else "no_vehicle"

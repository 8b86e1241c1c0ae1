"""A schedule in plain words, for the terminal and for paper."""

from collections.abc import Iterator
from datetime import datetime

from planner.model.scenario import Scenario
from planner.model.schedule import Reason, RegionSummary

REASONS: dict[Reason | None, str] = {
    "unreachable": "no vehicle can get there and back",
    "no_stock": "no depot in reach has any left",
    "no_vehicle": "the depots that have it have no vehicle",
    "no_suitable_vehicle": "no vehicle can both carry it and go there",
    "out_of_hours": "no trip there fits within the hours",
    "too_late": "it cannot get there before its deadline",
    "beyond_horizon": "the fleet cannot bring it within the horizon",
}


def shortfalls(scenario: Scenario, region: RegionSummary) -> Iterator[str]:
    """A sentence for each reason."""
    reasons = {item: region.items[item].reason if region.items else region.reason for item in region.unmet}
    for reason in dict.fromkeys(reasons.values()):
        goods = {item: units for item, units in region.unmet.items() if reasons[item] == reason}
        yield f"{region.id} is left {scenario.describe(goods)} short: {REASONS[reason]}."


def share(requested: int, unmet: int) -> float:
    """Of a need, what is delivered or planned. Rounded down, so that only the whole is 100%."""
    return 100 * (requested - unmet) // requested / 100 if requested else 1.0


def when(scenario: Scenario, time: datetime, layout: str = "%d %b %H:%M") -> str:
    return format(scenario.settings.local(time.timestamp()), layout)

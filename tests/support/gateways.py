"""One message through a gateway that has one device, `g`, on the road D-A."""

import json

from planner.formats.gateways.observation import Unused
from planner.formats.gateways.translation import Translated, translate
from planner.model.mappings import Gateway

NOW = 1_800_000_000


def gateway(kind, **settings):
    return Gateway.model_validate({"format": kind, "topic": "in/#", "devices": {"g": "D-A"}} | settings)


def through(kind, document, retained=False, **settings):
    return list(translate(gateway(kind, **settings), "in/g", json.dumps(document).encode(), NOW, retained))


def told(found):
    """Each report's values, or why there is none."""
    return [
        each.report.model_dump(exclude_none=True, exclude={"id", "time", "road"})
        if isinstance(each, Translated)
        else f"{'passed over' if isinstance(each, Unused) else 'rejected'}: {each.reason}"
        for each in found
    ]

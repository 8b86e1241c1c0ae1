"""An operation without the stream: the real decoder, fold and planner, on a manual clock."""

import json

from planner.formats.messages import decode
from planner.model.events import Entry, SlotClosed, Started
from planner.operation.fingerprint import fingerprint_of
from planner.operation.fold import fold
from planner.operation.state import State
from planner.planning.planner import Planner
from planner.planning.situation import snapshot
from planner.search.options import SearchOptions

OPENED = 1_800_000_000  # 15 January 2027, at 08:00 UTC


def minute(number):
    return OPENED + 60 * number


def minutes(time):
    return (time.timestamp() - OPENED) / 60


class Operation:
    def __init__(self, scenario, generations=2, state=None, opened=OPENED):
        self.options = SearchOptions(generations=generations, threads=1)
        self.state, self.planner, self.log = state or State.of(scenario), Planner(scenario), []
        self.state.now = max(self.state.now, opened)
        self.apply(Started(clock_speed=0, fingerprint=fingerprint_of(scenario)))
        if not state:
            self.apply(self.search())

    @classmethod
    def carrying_on(cls, state):
        return cls(state.scenario, state=state)

    @property
    def schedule(self):
        return self.state.schedule

    @property
    def dispatched(self):
        return [trip for trip in self.schedule.trips if trip.state == "dispatched"]

    def region(self, name):
        return next(region for region in self.schedule.regions if region.id == name)

    def apply(self, event, source=""):
        self.log.append(Entry(max(OPENED, self.state.now), event, source))
        outcome, self.reason = fold(self.state, self.log[-1])
        return outcome

    def search(self):
        return self.planner.plan(snapshot(self.state), self.options)

    def send(self, topic, **payload):
        source, _, (report,), _ = decode(topic, json.dumps(payload).encode())
        return self.apply(report, source)

    def report(self, kind, source="field", **payload):
        return self.send(f"report/{source}/{kind}", **payload)

    def vehicle(self, event, name="V", **payload):
        return self.send(f"vehicle/{name}/status", event=event, **payload)

    def command(self, command):
        self.send("control", command=command)
        assert self.apply(self.search()) == "accepted"
        return self.schedule

    def close_slot(self):
        return self.command("close_slot")

    def skip_to(self, number):
        """The slot that begins at this minute, with no plan for those between."""
        start = self.state.opened + 60 * number
        self.apply(SlotClosed(slot=self.state.slot + 1, slot_start=start, plan_from=start))
        return self.respond()

    def respond(self):
        """The plan that urgent news has called for."""
        assert self.state.plan_due
        assert self.apply(self.search()) == "accepted"
        return self.schedule

    def replan(self):
        return self.command("replan")

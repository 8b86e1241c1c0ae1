"""V has the only 5,000 kg aboard, for A, and has been driving for half an hour.

D ----72---- J --24-- A
             |
             6
             B
"""

import pytest

from planner.model.goods import cargo
from planner.model.maps.directions import vehicle_schedules
from sensors_sim.mishaps import Mishaps
from sensors_sim.script import Script
from sensors_sim.world import World
from tests.support.operation import OPENED, Operation, minute
from tests.support.scenarios import depot, region, road, scenario, truck


class Drive:
    def __init__(self, b_kg=5000, **mishaps):
        sites = [region("A", 5000, priority=1), region("B", b_kg, priority=0.5)]
        roads = [road("D-J", 72), road("J-A", 24), road("J-B", 6)]
        case = scenario(sites, roads, [truck(kg=5000)], [depot(stock_kg=5000)], fairness=0)
        self.operation = Operation(case)
        self.world = World(case, Script([], {}, Mishaps(**mishaps)), 0, OPENED, OPENED)
        self.ground = self.world.ground
        self.tell(self.operation.schedule)
        self.first_said = self.said_by(30)
        self.operation.vehicle("departed", trip="T1")
        self.operation.state.now = minute(30)

    def tell(self, schedule):
        self.world.receive("V", vehicle_schedules(self.ground.scenario, schedule, ["V"])["V"])

    def hear_of(self, *roads, closed):
        for name in roads:
            self.operation.report("road", road=name, closed=closed)
        self.tell(self.operation.respond())

    def said_by(self, minutes):
        reports = (m.payload for m in self.world.advance(minute(minutes)) if "/vehicle/" in m.topic)
        return [" ".join(str(r[key]) for key in ("event", "region", "kg") if key in r) for r in reports]


@pytest.mark.parametrize(
    ("b_kg", "said", "left_kg"), [(5000, ["delivered B 5000", "returned"], 0), (0, ["returned"], 5000)]
)
def test_a_driver_takes_a_load_where_the_latest_schedule_says(b_kg, said, left_kg):
    drive = Drive(b_kg)
    drive.hear_of("J-A", closed=True)
    assert (drive.said_by(900), drive.ground.shelves["D"]) == (said, cargo(left_kg))


def test_a_driver_who_is_told_to_wait_does_so_until_told_to_go_on():
    drive = Drive(b_kg=0)
    drive.operation.state.now = minute(73)
    drive.hear_of("D-J", "J-A", closed=True)
    assert drive.said_by(900) == []
    drive.hear_of("D-J", "J-A", closed=False)
    assert drive.said_by(1800) == ["delivered A 5000", "returned"]


def test_a_driver_unloads_no_more_than_is_aboard():
    drive = Drive()
    drive.ground.aboard["T1"] = cargo(1200)
    assert drive.said_by(900) == ["delivered A 1200", "returned"]
    assert drive.ground.needs["A"] == cargo(3800)


def test_what_a_short_delivery_leaves_aboard_goes_back_on_the_shelf():
    drive = Drive(short_delivery=1)
    drive.said_by(900)
    assert cargo(0) < drive.ground.shelves["D"] == drive.ground.needs["A"]


def test_a_no_show_accepts_and_leaves_the_goods_on_the_shelf():
    drive = Drive(no_show=1)
    assert (drive.first_said + drive.said_by(900), drive.ground.shelves["D"]) == (["accepted"], cargo(5000))

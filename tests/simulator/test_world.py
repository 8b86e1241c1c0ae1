import json
from collections import Counter

import pytest

import planner
from planner.formats.scenario_folder import CASES
from planner.model.goods import total
from sensors_sim.script import Script, read_script
from sensors_sim.world import World
from tests.support.maps import UNIT_KM, write_town
from tests.support.operation import OPENED, Operation, minute
from tests.support.scenarios import chi_chi, region, scenario


def chi_chi_world(seed=0):
    return World(chi_chi(), read_script(CASES / "chi-chi", chi_chi()), seed, OPENED, OPENED)


def test_a_seed_fixes_the_world_however_it_is_stepped():
    stepped = chi_chi_world()
    in_steps = [message for at in range(0, 601, 20) for message in stepped.advance(minute(at))]
    assert in_steps == chi_chi_world().advance(minute(600)) != chi_chi_world(seed=1).advance(minute(600))


def test_demand_and_fleet_follow_the_papers_tables():
    world, carried_kg = chi_chi_world(), 0
    for slot in range(5):
        world.advance(minute(60 * slot + 1))
        carried_kg += sum(d.vehicle.capacity_kg for d in world.drivers.values() if d.on_duty)
    assert (carried_kg, total(world.ground.needs.values()).total()) == (221_500, 220_900)


def test_aftershocks_close_roads_and_crews_clear_them():
    messages = chi_chi_world().advance(minute(60 * 200))
    closed = Counter(m.payload[0]["closed"] for m in messages if "road-crew" in m.topic)
    assert closed[True] == closed[False] > 0


@pytest.mark.parametrize(("closed", "km"), [(False, 30), (True, 105)])
def test_a_terminal_drives_the_true_roads_and_reports_back(closed, km):
    case = scenario([region("A", 1000)])
    world = World(case, Script([], {}), 0, OPENED, OPENED)
    world.ground.roads["D-A"].closed = closed
    world.receive("V", Operation(case).schedule)
    said = [m.payload for m in world.advance(minute(600)) if "/vehicle/" in m.topic]
    assert [report["event"] for report in said] == ["accepted", "departed", "delivered", "returned"], (
        json.dumps(said)
    )
    assert 1.1 * km <= (said[2]["time"] - OPENED) / 60 < 2 * km
    assert world.tally().complete


def test_on_an_extract_a_terminal_drives_between_sites_that_stand_along_roads(tmp_path):
    case = planner.load_scenario(write_town(tmp_path))
    world = World(case, read_script(tmp_path, case), 0, OPENED, OPENED)
    world.receive("V", Operation(case).schedule)
    world.advance(minute(60))
    (delivery,) = world.ground.deliveries
    assert 1.1 * 3 * UNIT_KM <= (delivery.time - OPENED) / 60 < 1.3 * 3 * UNIT_KM

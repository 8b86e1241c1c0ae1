from planner.operation.planning import Planner, opening_situation
from planner.operation.posing import pose
from planner.operation.timetable import Timetable


def problem_of(scenario):
    situation = opening_situation(scenario, 0)
    return pose(Timetable(situation, Planner(scenario).travel(situation)[0]))

from planner.planning.planner import Planner, opening_situation
from planner.planning.problem import search_problem
from planner.planning.timetable import Timetable


def problem_of(scenario):
    situation = opening_situation(scenario, 0)
    return search_problem(Timetable(situation, Planner(scenario).travel(situation)[0]))

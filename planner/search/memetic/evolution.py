"""The two ways to spend a budget: breeding a population, or annealing one plan."""

import numpy as np

from planner.search.annealing.anneal import Cooling
from planner.search.annealing.genome import NO_TRIPS, Genome
from planner.search.memetic.crossover import cross, vehicle_kinds
from planner.search.memetic.partition import join, split
from planner.search.memetic.population import Population
from planner.search.memetic.workers import Job, Member, Workers

# Temperatures are multiples of the one at which this share of steps is a change for the worse.
UPHILL_SHARE = 0.1
HOT, COLD = 3, 0.03
FOUNDER_HEAT, CHILD_HEAT = 1.5, (0.03, 0.35)
# That temperature is sought from and between these shares of the mean price of a visit.
FIRST_GUESS, LEAST_GUESS, MOST_GUESS = 0.4, 0.02, 2.0
PROBES, PROBE_STEPS, PROBES_SHARE = 3, 1_500, 0.06
SMALLEST_POPULATION, LARGEST_POPULATION = 8, 16
FOUNDING_SHARE = 0.25
FOUNDING_STEPS_PER_VISIT = 120
EASILY_BRED_VISITS = 200  # a larger plan gains more from one long cooling, so its founders must be better
CHILD_STEPS_PER_REGION = 15
FIRST_LEAST_DISTANCE = 0.08  # it falls to nothing as the budget runs out
LEAST_VISITS_IN_A_PART = 200  # below this, each thread works on the whole plan
DESCENT_STEPS = 1_000
SEGMENTS = 60
LEAST_SEGMENT_STEPS = 500


def complete(genome: Genome, workers: Workers) -> Member:
    return workers.run([Job(genome, Cooling(0, 1.0, 1.0, keep_best=True))])[0]


def descend(start: Member, workers: Workers) -> Member:
    """A first descent also shows the pace, from which the rest of the budget is laid out."""
    if not (steps_left := workers.steps_left()):
        return start
    descent = Cooling(int(min(DESCENT_STEPS, steps_left / workers.lanes + 1)), 1e-9, 1e-9, keep_best=True)
    return min(workers.run([Job(start.genome, descent)] * workers.lanes), key=lambda member: member.score)


def price_of_a_visit(member: Member) -> float:
    return max((member.cost - member.steering) / max(1, member.visits), 1e-9)


def probe(start: Member, workers: Workers) -> float:
    """The unit of temperature. Full vehicles and tight windows need far more heat than a plan with slack."""
    guess, price = FIRST_GUESS, price_of_a_visit(start)
    steps = int(min(PROBE_STEPS, PROBES_SHARE * workers.steps_left() / PROBES / workers.lanes)) + 1
    for _ in range(PROBES):
        probes = workers.run(
            [Job(start.genome, Cooling(steps, guess * price, guess * price, False))] * workers.lanes
        )
        share = (sum(member.uphill for member in probes) + 1) / (steps * workers.lanes + 1 / UPHILL_SHARE)
        guess, start = (
            float(np.clip(guess * (UPHILL_SHARE / share) ** 1.3, LEAST_GUESS, MOST_GUESS)),
            probes[0],
        )
    return guess * price


def evolve(start: Member, workers: Workers) -> Member:
    """A population pays only if the budget can found one, and still leave most of itself for breeding."""
    visits, unit = max(1, start.visits), probe(start, workers)
    founding_steps = FOUNDING_SHARE * workers.steps_left()
    steps_each = FOUNDING_STEPS_PER_VISIT * visits * max(1, visits / EASILY_BRED_VISITS) ** 2
    size = int(min(LARGEST_POPULATION, founding_steps / steps_each))
    if size < SMALLEST_POPULATION:
        return anneal_alone(start, workers, unit)
    size += -size % workers.lanes
    cooling = Cooling(int(founding_steps / size), FOUNDER_HEAT * unit, COLD * unit, keep_best=True)
    founders: list[Member] = []
    while len(founders) < size and (len(founders) < 2 or workers.steps_left()):
        genomes = [NO_TRIPS if founders or lane else start.genome for lane in range(workers.lanes)]
        founders += workers.run([Job(genome, cooling, shuffled=True) for genome in genomes])
        workers.report(min(founders, key=lambda member: member.score))
    return breed(Population([f if len(f.genome) else start for f in founders]), workers, unit)


def breed(population: Population, workers: Workers, unit: float) -> Member:
    kinds = vehicle_kinds(workers.problem)
    while steps_left := workers.steps_left():
        couples = [population.parents(workers.dice) for _ in range(workers.lanes)]
        children = [
            cross(mother.genome, father.genome, workers.problem, kinds, workers.dice)
            for mother, father in couples
        ]
        # One length for the whole brood, or a thread would stand idle.
        steps = min(
            CHILD_STEPS_PER_REGION * (10 + np.mean([len(seam) for _, seam in children])),
            steps_left / workers.lanes + 1,
        )
        cooling = Cooling(
            int(steps), unit * _between(*CHILD_HEAT, workers.dice.random()), COLD * unit, keep_best=True
        )
        for child in workers.run([Job(genome, cooling, seam) for genome, seam in children]):
            population.admit(child, FIRST_LEAST_DISTANCE * (1 - workers.progress()))
        workers.report(population.best)
    return population.best


def anneal_alone(start: Member, workers: Workers, unit: float, heat: float = HOT) -> Member:
    best = current = start
    segment_steps = max(LEAST_SEGMENT_STEPS * workers.lanes, workers.steps_left() / SEGMENTS)
    while steps_left := workers.steps_left():
        steps, begins = min(segment_steps, steps_left), workers.progress()
        ends = begins + (1 - begins) * steps / steps_left
        first, last = (unit * _between(heat, COLD, progress) for progress in (begins, ends))
        cooling = Cooling(int(steps / workers.lanes) + 1, first, last, keep_best=ends > 0.9)
        if current.visits >= LEAST_VISITS_IN_A_PART * workers.lanes:
            jobs = [Job(part, cooling, share=share) for part, share in split(current.genome, workers)]
            current = join(workers.run(jobs, together=all(job.genome.size for job in jobs)), workers)
        else:
            current = min(workers.run([Job(current.genome, cooling)] * workers.lanes), key=lambda m: m.score)
        best = min(best, current, key=lambda member: member.score)
        workers.report(best)
    return best


def _between(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)

"""Crossover on trips: one parent's trips around some place, set into the other parent's plan."""

import numpy as np

from planner.search.memetic.genome import KG, SITE, TRIP, VEHICLE, Genome
from planner.search.problem import Ints, Problem

LARGEST_SHARE_GIVEN = 0.4
LEAST_SHARE_KEPT = 0.5  # a trip left with less of its load is dissolved


def vehicle_kinds(problem: Problem) -> Ints:
    """Vehicles of one kind can stand in for each other."""
    traits = [problem.depot, problem.capacity_kg, problem.hours_per_km, problem.hourly_price]
    return np.unique(np.stack(traits, axis=1), axis=0, return_inverse=True)[1].ravel()


def cross(
    mother: Genome, father: Genome, problem: Problem, kinds: Ints, dice: np.random.Generator
) -> tuple[Genome, Ints]:
    """The child, which may lack some loads, and the regions along its seam."""
    firsts = np.unique(father[:, TRIP])
    km_from_centre = problem.km[0, dice.choice(father[:, SITE]), father[:, SITE]]
    nearest = firsts[np.argsort(np.minimum.reduceat(km_from_centre, firsts), kind="stable")]
    given = father[
        np.isin(father[:, TRIP], nearest[: 1 + int(dice.random() * LARGEST_SHARE_GIVEN * len(firsts))])
    ]

    kept = mother.copy()
    kept[:, KG] -= _displaced_kg(mother, given, problem)
    before, after = (np.bincount(mother[:, TRIP], genome[:, KG]) for genome in (mother, kept))
    kept = kept[(kept[:, KG] > 0) & (after > LEAST_SHARE_KEPT * before)[mother[:, TRIP]]]

    _hand_over(given, kept, kinds)
    given[:, TRIP] += len(mother)
    disturbed = mother[(after < before)[mother[:, TRIP]], SITE]
    return np.concatenate([kept, given]), np.union1d(given[:, SITE], disturbed)


def _displaced_kg(mother: Genome, given: Genome, problem: Problem) -> Ints:
    """What each of the mother's visits must give up, so that no region gets more than it needs."""
    both = np.concatenate([mother, given])
    excess = np.bincount(both[:, SITE], both[:, KG], len(problem.need_kg)).astype(np.int64) - problem.need_kg
    displaced = np.zeros(len(mother), np.int64)
    # The trips most like the father's give way first.
    likeness = np.bincount(mother[:, TRIP], np.minimum(mother[:, KG], excess[mother[:, SITE]].clip(0)))
    contested = np.flatnonzero(excess[mother[:, SITE]] > 0)
    for gene in contested[np.argsort(-likeness[mother[contested, TRIP]], kind="stable")]:
        displaced[gene] = min(mother[gene, KG], excess[mother[gene, SITE]])
        excess[mother[gene, SITE]] -= displaced[gene]
    return displaced


def _hand_over(given: Genome, kept: Genome, kinds: Ints) -> None:
    """Each trip goes to the least busy vehicle of the kind that drove it."""
    trips = np.bincount(kept[np.unique(kept[:, TRIP], return_index=True)[1], VEHICLE], minlength=len(kinds))
    for trip in np.split(given, np.flatnonzero(np.diff(given[:, TRIP])) + 1):
        alike = np.flatnonzero(kinds == kinds[trip[0, VEHICLE]])
        trip[:, VEHICLE] = alike[trips[alike].argmin()]
        trips[trip[0, VEHICLE]] += 1

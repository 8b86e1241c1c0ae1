"""A population kept diverse: no two members may be nearly the same plan."""

import numpy as np

from planner.search.annealing.genome import DEPOT, SITE, TRIP, Genome, first_drops
from planner.search.memetic.workers import Member

Legs = frozenset[tuple[int, int]]


def legs_of(genome: Genome) -> Legs:
    """The pairs of sites that follow each other, in either direction."""
    genome = first_drops(genome)
    sites, starts = genome[:, SITE], np.diff(genome[:, TRIP], prepend=-1) != 0
    origins = np.concatenate(
        [np.where(starts, genome[:, DEPOT], np.roll(sites, 1)), genome[np.roll(starts, -1), DEPOT]]
    )
    targets = np.concatenate([sites, sites[np.roll(starts, -1)]])
    return frozenset(
        zip(np.minimum(origins, targets).tolist(), np.maximum(origins, targets).tolist(), strict=True)
    )


def distance(one: Legs, other: Legs) -> float:
    """From 0 for the same legs to 1 for none in common."""
    return len(one ^ other) / max(1, len(one) + len(other))


class Population:
    def __init__(self, founders: list[Member]) -> None:
        self._size = len(founders)
        self._ranked = sorted(((m, legs_of(m.genome)) for m in founders), key=lambda entry: entry[0].score)

    @property
    def best(self) -> Member:
        return self._ranked[0][0]

    def parents(self, dice: np.random.Generator) -> tuple[Member, Member]:
        """The mother wins a tournament of two. The father is any other member."""
        mother = dice.integers(self._size, size=2).min()
        father = (mother + dice.integers(1, self._size)) % self._size
        return self._ranked[mother][0], self._ranked[father][0]

    def admit(self, child: Member, least_distance: float) -> None:
        """Out goes the worst member that is too close to a better one, or else the worst."""
        ranked = self._ranked
        ranked.append((child, legs_of(child.genome)))
        ranked.sort(key=lambda entry: entry[0].score)
        crowded = (
            rank
            for rank in range(self._size, 0, -1)
            if any(distance(ranked[rank][1], legs) <= least_distance for _, legs in ranked[:rank])
        )
        del ranked[next(crowded, -1)]

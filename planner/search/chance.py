"""Random numbers for kernels. The state is an explicit array, so a seed fixes a run on any thread."""

import numpy as np
from numpy.typing import NDArray

from planner.jit import inlined, kernel

Rng = NDArray[np.uint64]


def seeded(seed: int, stream: int = 0) -> Rng:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64) | np.uint64(1)


@inlined
def uniform(rng: Rng) -> float:
    """From 0 up to 1, by Marsaglia's xorshift."""
    x = rng[0]
    x ^= x << np.uint64(13)
    x ^= x >> np.uint64(7)
    x ^= x << np.uint64(17)
    rng[0] = x
    return float(np.int64(x >> np.uint64(11)) * 2.0**-53)


@inlined
def below(rng: Rng, bound: int) -> int:
    return int(uniform(rng) * bound)


@kernel
def shuffle(rng: Rng, values: NDArray[np.int64]) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(rng, last + 1)
        values[last], values[other] = values[other], values[last]

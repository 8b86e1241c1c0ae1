"""When a search stops."""

import time
from collections.abc import Iterator

from planner.search.options import SearchOptions


def generations(options: SearchOptions, default: int) -> Iterator[int]:
    """Count generations from 1 until the options' budget is spent."""
    deadline = None if options.seconds is None else time.monotonic() + options.seconds * options.effort
    last = (default if options.generations is None else options.generations) * options.effort
    generation = 0
    while not options.cancelled.is_set() and (time.monotonic() < deadline if deadline else generation < last):
        generation += 1
        yield generation

"""How to search, and for how long."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.model.base import InputError
from planner.search.problem import Route

SOLVERS = ("memetic", "paper")


class Progress(NamedTuple):
    generation: int
    score: float
    routes: Callable[[], list[Route]]


@dataclass(frozen=True)
class SearchOptions:
    """With neither `seconds` nor `generations`, each solver has a default of its own."""

    solver: str = SOLVERS[0]
    seconds: float | None = None
    generations: int | None = None
    seed: int = 0
    threads: int | None = None
    effort: float = 1  # the share of the budget to spend
    cancelled: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[Progress], None] | None = None

    def __post_init__(self) -> None:
        if self.solver not in SOLVERS:
            raise InputError(f"The solver should be {' or '.join(SOLVERS)}, not {self.solver!r}.")
        if self.seconds is not None and self.generations is not None:
            raise InputError("Give seconds or generations, not both.")
        for name, least in (("seconds", 0), ("generations", 0), ("seed", 0), ("threads", 1)):
            value = getattr(self, name)
            if value is not None and not least <= value < math.inf:
                raise InputError(f"{name} should be a number from {least} up, not {value}.")

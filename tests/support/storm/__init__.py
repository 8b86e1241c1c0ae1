"""The real decoder, fold and planner against the simulated world, over a network that does its worst.

A seed replays a storm exactly. The books are checked against what truly happened in the world.
"""

from tests.support.storm.run import Storm

__all__ = ["Storm"]

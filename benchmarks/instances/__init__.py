"""Public routing instances: reading them, posing them as scenarios, and checking a solution."""

from benchmarks.instances.check import value_of
from benchmarks.instances.instance import Instance, Tour
from benchmarks.instances.readers import read_set

__all__ = ["Instance", "Tour", "read_set", "value_of"]

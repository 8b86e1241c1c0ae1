"""Mamdani inference over a whole grid of inputs, with scikit-fuzzy."""

from functools import reduce
from itertools import pairwise

import numpy as np
import skfuzzy
from numpy.typing import NDArray

from planner.model.rules import INPUTS, RuleBase

Values = NDArray[np.float64]

STEPS_PER_SLOPE = 32
UNIVERSE = np.linspace(0, 100, 101)


def grid_axis(rules: RuleBase, variable: str) -> Values:
    """Points close together where a membership slopes. Where none does, the weight cannot change."""
    sets = rules.sets(variable).values()
    points = [np.array([0.0])]
    for low, high in pairwise(rules.corners(variable)):
        slopes = any(a <= low < b or c <= low < d for a, b, c, d in sets)
        # The centroid moves fastest as a set begins to fire, so the steps are finest at both ends.
        shares = (1 - np.cos(np.linspace(0, np.pi, STEPS_PER_SLOPE + 1)[1:])) / 2 if slopes else np.ones(1)
        points.append(low + (high - low) * shares)
    return np.concatenate(points)


def infer(rules: RuleBase, axes: list[Values]) -> Values:
    """The weight, from 0 to 1, at every combination of the three axes."""
    membership = {
        (variable, label): skfuzzy.trapmf(axis, corners).reshape(along.shape)
        for variable, axis, along in zip(INPUTS, axes, np.ix_(*axes), strict=True)
        for label, corners in rules.sets(variable).items()
    }
    cuts = {label: np.zeros([len(axis) for axis in axes]) for label in rules.weight}
    for rule in rules.rules:
        firing = reduce(
            np.fmin if rule.joined_by == "and" else np.fmax, map(membership.__getitem__, rule.terms)
        )
        np.fmax(cuts[rule.weight], firing, out=cuts[rule.weight])

    # A million points share some thousands of distinct outcomes, and each is defuzzified once.
    rows = np.stack(list(cuts.values()), axis=-1).round(6)
    as_bytes = rows.view(f"V{rows.strides[-2]}").ravel()
    _, firsts, outcome_of_point = np.unique(as_bytes, return_index=True, return_inverse=True)
    sets = np.array([skfuzzy.trapmf(UNIVERSE, corners) for corners in rules.weight.values()])
    centroids = [
        skfuzzy.defuzz(UNIVERSE, np.fmin(sets, outcome[:, None]).max(axis=0), "centroid")
        for outcome in rows.reshape(-1, len(cuts))[firsts]
    ]
    return np.asarray(np.array(centroids)[outcome_of_point].reshape(rows.shape[:-1]) / 100)

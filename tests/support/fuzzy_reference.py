"""The rules in scikit-fuzzy's own control system: slow, and the standard that the table is held to."""

import operator
from functools import reduce

import numpy as np
import skfuzzy
from skfuzzy import control

from planner.model.rules import INPUTS


def reference_inference(rules):
    universe = np.arange(101.0)
    variables = {name: control.Antecedent(universe, name) for name in INPUTS}
    variables["weight"] = control.Consequent(universe, "weight")
    for name, variable in variables.items():
        for label, corners in rules.sets(name).items():
            variable[label] = skfuzzy.trapmf(universe, corners)
    join = {"and": operator.and_, "or": operator.or_}
    system = control.ControlSystem(
        control.Rule(
            reduce(join[rule.joined_by], (variables[name][label] for name, label in rule.terms)),
            variables["weight"][rule.weight],
        )
        for rule in rules.rules
    )

    def weights(states):
        simulation = control.ControlSystemSimulation(system, lenient=False)
        simulation.inputs(dict(zip(INPUTS, states.T.copy(), strict=True)))
        simulation.compute()
        return simulation.output["weight"] / 100

    return weights

"""The fuzzy rules that turn a road's state into a weight."""

import itertools
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from planner.model.base import Model, Section

INPUTS = ("condition", "traffic", "turns")
Corners = tuple[float, float, float, float]


def _ascending(corners: Corners) -> Corners:
    if list(corners) != sorted(corners) or not max(corners[0], 0) < min(corners[3], 100):
        raise ValueError("the four corners should ascend, and cover some of 0 to 100")
    if 0 < corners[0] == corners[1] or corners[2] == corners[3] < 100:
        raise ValueError("a set may have an upright side only at 0 or 100")
    return corners


Sets = Annotated[dict[str, Annotated[Corners, AfterValidator(_ascending)]], Field(min_length=1, max_length=7)]


class Rule(Model):
    terms: list[tuple[str, str]]
    joined_by: Literal["and", "or"]
    weight: str

    @model_validator(mode="before")
    @classmethod
    def _from_sentence(cls, sentence: Any) -> Any:
        parts = re.fullmatch(r"if (.+) then weight is (.+)", " ".join(str(sentence).split()))
        if not parts:
            raise ValueError("should read 'if condition is poor and turns is high then weight is low'")
        joins = set(re.findall(r" (and|or) ", parts[1])) or {"and"}
        if len(joins) > 1:
            raise ValueError("should use 'and' or 'or', not both")
        join = joins.pop()
        terms = [term.partition(" is ")[::2] for term in parts[1].split(f" {join} ")]
        return {"terms": terms, "joined_by": join, "weight": parts[2]}


class RuleBase(Section):
    rules: list[Rule]
    condition: Sets
    traffic: Sets
    turns: Sets
    weight: Sets

    def sets(self, variable: str) -> dict[str, Corners]:
        sets: dict[str, Corners] = getattr(self, variable)
        return sets

    def corners(self, variable: str) -> list[float]:
        """Every value at which a membership bends, in order."""
        inside = {x for corners in self.sets(variable).values() for x in corners if 0 < x < 100}
        return sorted({0.0, 100.0, *inside})

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        for number, rule in enumerate(self.rules, 1):
            for variable, label in rule.terms:
                if variable not in INPUTS or label not in self.sets(variable):
                    raise ValueError(f"rule {number}: '{variable} is {label}' names no set")
            if rule.weight not in self.weight:
                raise ValueError(f"rule {number}: 'weight is {rule.weight}' names no set")
        return self

    @model_validator(mode="after")
    def _every_input_fires(self) -> Self:
        # Between two corners at least as many sets apply as on either, so corners are the worst case.
        for point in itertools.product(*map(self.corners, INPUTS)):
            true = {
                (variable, label)
                for variable, x in zip(INPUTS, point, strict=True)
                for label, (a, b, c, d) in self.sets(variable).items()
                if a < x < d or b <= x <= c
            }
            if not any(
                true.issuperset(rule.terms) if rule.joined_by == "and" else true.intersection(rule.terms)
                for rule in self.rules
            ):
                where = ", ".join(f"{variable} {x:g}" for variable, x in zip(INPUTS, point, strict=True))
                raise ValueError(f"no rule fires for {where}")
        return self

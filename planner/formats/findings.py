"""What a reader has to tell the user about their files."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from planner.model.base import InputError


class Problem(NamedTuple):
    file: str
    cause: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        where = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        return f"{', '.join(part for part in where if part)}: {self.cause}"


class ScenarioError(InputError):
    """A scenario cannot be used. The message lists every problem, one a line."""


@dataclass
class Findings:
    files: dict[str, Path] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)

    def error(self, file: str, cause: str, row: int | None = None, column: str | None = None) -> None:
        self.errors.append(Problem(file, cause, row, column))

    def warn(self, file: str, cause: str, row: int | None = None, column: str | None = None) -> None:
        self.warnings.append(Problem(file, cause, row, column))

    def absorb(self, other: "Findings") -> None:
        self.files |= other.files
        self.notes += other.notes
        self.warnings += other.warnings
        self.errors += other.errors

    def raise_errors(self) -> None:
        if self.errors:
            in_reading_order = sorted(self.errors, key=lambda problem: (problem.file, problem.row or 0))
            raise ScenarioError("\n".join(dict.fromkeys(map(str, in_reading_order))))

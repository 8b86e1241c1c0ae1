"""CSV files as validated rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Generic

from pydantic import ValidationError

from planner.formats.findings import Findings
from planner.formats.text import M, read_text
from planner.model.base import Model, explain

Cells = dict[str, str]
DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs"}
MAX_ROWS_ABOVE_HEADER = 20
DOTTED_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


@dataclass
class Table(Generic[M]):
    file: str
    rows: list[tuple[int, M]] = field(default_factory=list)
    # Faulty rows count here too, so that one bad cell is not echoed by every row that refers to it.
    ids: set[str] = field(default_factory=set)
    readable: bool = False

    def lacks(self, identifier: str) -> bool:
        return self.readable and identifier not in self.ids


def column_names(model: type[Model]) -> dict[str, bool]:
    """Each column of a model, and whether it is required."""
    return {spec.alias or name: spec.is_required() for name, spec in model.model_fields.items()}


def read_table(path: Path, model: type[M], findings: Findings, **options: Any) -> Table[M]:
    table: Table[M] = Table(path.name)
    table.rows = list(stream_table(path, model, findings, table, **options))
    return table


def stream_table(
    path: Path,
    model: type[M],
    findings: Findings,
    table: Table[M],
    limit: int | None = None,
    derived: Mapping[str, Callable[[Cells], str | None]] | None = None,
) -> Iterator[tuple[int, M]]:
    """Each valid row with its number. Why the others are not valid goes into the findings.

    `derived` says how to work out a column's value where the file gives none.
    """
    derived = derived or {}
    columns = column_names(model) | dict.fromkeys(derived, False)
    for count, (row, cells) in enumerate(read_cells(path, columns, findings, table)):
        if count == limit:
            findings.error(path.name, f"has more rows than the limit of {limit:,}", row)
            table.readable = False
            break
        if "id" in cells:
            if cells["id"] in table.ids:
                findings.error(path.name, f"{cells['id']!r} is used by an earlier row", row, "id")
            table.ids.add(cells["id"])
        for column, derive in derived.items():
            if column not in cells and (value := derive(cells)):
                cells[column] = value
        try:
            yield row, model.model_validate(cells)
        except ValidationError as error:
            for column, cause in explain(error):
                findings.error(path.name, cause, row, column)


def read_cells(
    path: Path, columns: dict[str, bool], findings: Findings, table: Table[M]
) -> Iterator[tuple[int, Cells]]:
    """Each row's number as a spreadsheet shows it, and its filled cells under the columns we know."""
    text = read_text(path, findings)
    if text is None:
        return
    row = 0
    try:
        delimiter, row, header = _find_header(text, columns)
        if not _header_is_usable(path.name, row, header, columns, findings):
            return
        table.readable = True
        unused = [name for name in header if name and name not in columns]
        findings.notes.append(
            f"{path.name}: {DELIMITERS[delimiter]}; columns {', '.join(filter(columns.__contains__, header))}"
            + (f"; passed over {', '.join(unused)}" if unused else "")
        )
        for values in islice(_rows(text, delimiter, strict=True), row, None):
            row += 1
            if any(values[len(header) :]):
                findings.error(path.name, f"has more cells than the header's {len(header)}", row)
            cells = {
                name: value for name, value in zip(header, values, strict=False) if value and name in columns
            }
            if delimiter != ",":
                _refuse_dotted_thousands(path.name, row, cells, findings)
            if cells:
                yield row, cells
    except csv.Error as error:
        findings.error(path.name, f"is not valid CSV: {error}", row + 1)
        table.readable = False


def _rows(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    return ([cell.strip() for cell in row] for row in reader)


def _find_header(text: str, columns: dict[str, bool]) -> tuple[str, int, list[str]]:
    """The delimiter and the row near the top that together name the most columns."""
    candidates = [
        (delimiter, row, [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells])
        for delimiter in DELIMITERS
        for row, cells in enumerate(islice(_rows(text[:100_000], delimiter), MAX_ROWS_ABOVE_HEADER), 1)
    ]
    return max(candidates, key=lambda found: len(columns.keys() & found[2]), default=(",", 1, []))


def _header_is_usable(
    file: str, row: int, header: list[str], columns: dict[str, bool], findings: Findings
) -> bool:
    counts = Counter(header)
    faults = {name: "is missing from the header" for name in columns if columns[name] and not counts[name]}
    faults |= {name: "stands twice in the header" for name in columns if counts[name] > 1}
    for name, cause in faults.items():
        findings.error(file, cause, row, name)
    return not faults


def _refuse_dotted_thousands(file: str, row: int, cells: Cells, findings: Findings) -> None:
    """Files without commas often come from places where 6.500 means 6500."""
    for column, value in cells.items():
        counted = column.endswith("kg") or column in ("affected", "severe", "cost_per_hour")
        if counted and DOTTED_THOUSANDS.fullmatch(value):
            whole = value.replace(".", "")
            findings.error(
                file, f"{value} could mean {whole} or {float(value):g}; write it without the dot", row, column
            )

"""Where a table's header is. It may lie under titles, span several rows, and end in HXL tags."""

import csv
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice, zip_longest
from typing import NamedTuple

from planner.formats.sheets.grid import Grid, Merged
from planner.formats.units import UNITS, size_of

MOST_ROWS_ABOVE = 40
TAG = re.compile(r"#[a-z]\S*(\s*\+\s*\w+)*", re.IGNORECASE)


class Heading(NamedTuple):
    """All that stands over one column."""

    place: int
    titles: list[str]  # the most telling first
    tag: str

    @property
    def letter(self) -> str:
        high, low = divmod(self.place, 26)
        return chr(64 + high) * bool(high) + chr(65 + low)

    def __str__(self) -> str:
        return " ".join((self.titles[0] if self.titles else self.tag or self.letter).split())


class Header(NamedTuple):
    grid: Grid
    row: int
    last_row: int
    headings: list[Heading]


def find_header(grids: list[Grid], is_known: Callable[[str], bool]) -> Header:
    """In the grid and the row that name the most columns."""

    def merit(option: tuple[Grid, list[list[str]], int]) -> tuple[bool, int, int]:
        cells = list(filter(None, option[1][option[2]]))
        tags = len(cells) > 1 and _is_tags(cells)
        return tags, len(set(filter(is_known, cells))), len(cells) * any(map(is_known, cells))

    tops = [(grid, _top(grid)) for grid in grids]
    grid, top, at = max(((grid, top, at) for grid, top in tops for at in range(len(top))), key=merit)
    if at and _is_tags(top[at]):
        at -= 1
    above = [row for row in top[max(0, at - 2) : at] if sum(map(bool, row)) > 1]
    block, tags = [top[at]], []
    if at + 1 < len(top) and _continues(top[at + 1], top[at], is_known):
        block.append(top[at + 1])
    if _is_tags(top[at]):
        block, tags = [], top[at]
    elif at + len(block) < len(top) and _is_tags(top[at + len(block)]):
        tags = top[at + len(block)]
    headings = [
        Heading(place, _titles(cells[: len(above)], cells[len(above) :]), tag)
        for place, (tag, *cells) in enumerate(zip_longest(tags, *above, *block, fillvalue=""))
    ]
    return Header(grid, at + 1, at + len(block) + bool(tags), headings)


def _top(grid: Grid) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):  # with the wrong delimiter, or else it is reported with the rows
        for row in islice(grid.rows(), MOST_ROWS_ABOVE):
            rows.append(["" if isinstance(cell, Merged) else cell for cell in row])
    return rows or [[]]


def _is_tags(row: list[str]) -> bool:
    return any(row) and all(TAG.fullmatch(cell) for cell in row if cell)


def _continues(row: list[str], header: list[str], is_known: Callable[[str], bool]) -> bool:
    """A row of units or of sub-headings leaves the first column empty."""
    first = next((cell for cell, title in zip(row, header, strict=False) if title), "")
    units = [cell for cell in row if not cell.isdigit() and any(size_of(cell, kind) for kind in UNITS)]
    return not first and bool(units or any(map(is_known, row))) and not any(cell.isdigit() for cell in row)


def _titles(above: list[str], own: list[str]) -> list[str]:
    """Of two rows both count, since the lower may be the unit of the upper."""
    above, own = list(filter(None, above)), list(filter(None, own))
    if len(own) == 2:
        return [f"{own[0]} ({own[1].strip('()[]')})", own[1]]
    joined = [" ".join([*above[n:], *own]) for n in range(len(above))]
    return [*own, *joined, *above] if own else [*joined, *above]

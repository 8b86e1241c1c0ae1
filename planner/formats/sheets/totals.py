"""Telling a row of totals from a place, by its label and by whether it adds up."""

import re
from collections.abc import Collection, Mapping

from planner.formats.findings import Findings

_WORD = "((grand|sub)[ -]?)?totals?|sum|summe|gesamt|totale|totaux|toplam|"
_WORD += "итого|всего|合計|合计|總計|总计|小計|المجموع|जम्मा"
ONLY_THE_WORD = re.compile(rf"({_WORD})\W*", re.IGNORECASE)
WITH_THE_WORD = re.compile(rf"\b({_WORD})(?!\w)", re.IGNORECASE)
SUMMED = ("demand_kg", "affected", "stock_kg", "length_km", "km", "kg", "count", "capacity_kg")
OF_ONE_ROW = ("lat", "depot", "to")  # no total has these


class Totals:
    def __init__(self, file: str, columns: Collection[str], findings: Findings) -> None:
        self._file, self._findings = file, findings
        self._column = next((column for column in SUMMED if column in columns), "")
        self._of_all = self._of_group = 0.0

    def is_one(self, row: int, first_cell: str, cells: Mapping[str, str]) -> bool:
        """To be asked of every row, in order."""
        figure = float(cells.get(self._column, 0))
        own = any(cells.get(column, first_cell) != first_cell for column in OF_ONE_ROW)
        if own or not self._looks_like_one(row, first_cell, cells, figure):
            self._of_all, self._of_group = self._of_all + figure, self._of_group + figure
            return False
        self._findings.notes.append(f"  row {row} is passed over as a total")
        self._of_group = 0
        return True

    def _looks_like_one(self, row: int, first_cell: str, cells: Mapping[str, str], figure: float) -> bool:
        names = {cells[column] for column in ("id", "name", "from") if column in cells}
        label = next(filter(WITH_THE_WORD.search, (*sorted(names), first_cell)), None)
        adds_up = figure > 0 and any(abs(figure - total) < 0.5 for total in (self._of_all, self._of_group))
        if label is None:
            return adds_up and not names and "region" not in cells
        if adds_up:
            return True
        if names <= {label} and ONLY_THE_WORD.fullmatch(label):
            if figure and self._column != "capacity_kg":  # which a count may have multiplied
                cause = f"is a total of {figure:,.12g}, but the rows above add up to {self._of_all:,.12g}"
                self._findings.warn(self._file, cause, row)
            return True
        self._findings.warn(
            self._file, f"{label!r} looks like a total, but does not add up, so it counts", row
        )
        return False

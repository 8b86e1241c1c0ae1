"""Telling a row of totals from a place, by its label and by whether it adds up."""

import re
from collections.abc import Collection, Mapping

from planner.formats.findings import Findings

_WORD = "((grand|sub)[ -]?)?total(s|e|es)?|totaal|totaux|sum|summe|suma|gesamt(summe)?|overall|all|razem|"
_WORD += "toplam|jumlah|итого|всего|всього|合計|合计|總計|总计|小計|합계|المجموع|الإجمالي|जम्मा"
ONLY_THE_WORD = re.compile(rf"({_WORD})\W*", re.IGNORECASE)
WITH_THE_WORD = re.compile(rf"\b({_WORD})(?!\w)", re.IGNORECASE)
SUMMED = ("demand_kg", "affected", "stock_kg", "length_km", "km", "kg", "count", "capacity_kg", "quantity")
OF_ONE_ROW = ("lat", "depot", "to", "item")  # a total has none of these, unless they were summed too


class Totals:
    def __init__(self, file: str, columns: Collection[str], findings: Findings) -> None:
        self._file, self._findings = file, findings
        self._column = next((column for column in SUMMED if column in columns), "")
        self._of_all = self._of_group = 0.0
        self._rows, self._suspect = 0, 0

    def is_one(self, row: int, first_cell: str, cells: Mapping[str, str]) -> bool:
        """To be asked of every row, in order."""
        figure = float(cells.get(self._column, 0))
        adds_up = figure > 0 and min(abs(figure - self._of_all), abs(figure - self._of_group)) < 0.001
        bare = all(cells.get(column, first_cell) == first_cell for column in OF_ONE_ROW)
        if (adds_up or bare) and self._looks_like_one(row, first_cell, cells, (figure, adds_up, bare)):
            self._findings.notes.append(f"  row {row} is passed over as a total")
            self._of_group = 0
            return True
        suspect = bare and self._rows >= 3 and figure == self._of_all > 0
        self.count(figure)
        self._suspect = row * suspect
        return False

    def count(self, figure: float) -> None:
        """In place of `is_one`, for a row that is surely none."""
        self._of_all += figure
        self._of_group += figure
        self._rows += 1
        self._suspect = 0

    def finish(self) -> None:
        if self._suspect:
            self._findings.warn(
                self._file, "is the sum of the rows above; if it is a total, delete it", self._suspect
            )

    def _looks_like_one(
        self, row: int, first_cell: str, cells: Mapping[str, str], signs: tuple[float, bool, bool]
    ) -> bool:
        (figure, adds_up, bare), key = signs, cells.get("id") or cells.get("from") or cells.get("region")
        labels = {cells.get("name", ""), key or first_cell} - {""}
        words = {label for label in labels if ONLY_THE_WORD.fullmatch(label)}
        if adds_up:
            of_several = self._rows > 1 and bare and (key is None or bool(WITH_THE_WORD.search(key)))
            return of_several or bool(words and (bare or key in words))
        if words and (key is None or key in words):
            if figure and self._column != "capacity_kg":  # which a count may have multiplied
                cause = f"is a total of {figure:,.12g}, but the rows above add up to {self._of_all:,.12g}"
                self._findings.warn(self._file, cause, row)
            return True
        if words or (key and figure and WITH_THE_WORD.search(key)):
            self._findings.warn(self._file, "looks like a total, but does not add up, so it counts", row)
        return False

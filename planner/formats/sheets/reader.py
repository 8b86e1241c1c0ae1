"""One sheet's rows, as cells under our column names and in our own spelling."""

import csv
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import islice

from planner.formats.findings import Findings
from planner.formats.sheets.columns import Column, Matcher
from planner.formats.sheets.grid import Grid, Spoilt
from planner.formats.sheets.header import find_header
from planner.formats.sheets.numbers import Numbers
from planner.formats.sheets.totals import Totals
from planner.formats.sheets.vocabulary import QUANTITIES
from planner.formats.units import plain
from planner.model.mappings import SheetMapping

Cells = dict[str, str]

ROWS_OF_EVIDENCE = 10_000
NO_FIGURE = {
    "-",
    "--",
    "\u2013",
    "\u2014",
    "_",
    "..",
    "n/a",
    "n.a.",
    "na",
    "#n/a",
    "none",
    "null",
    "nil",
    "unknown",
}
NO_NAME = {"-", "\u2013", "\u2014", "n/a", "#n/a"}
FORMULA_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)")
FOOTNOTE = re.compile(r"[*#†]|(sources?|notes?|(last )?updated)\b.*[: ]", re.IGNORECASE)
YES = {"x", "\u2713", "oui", "si", "sí", "ja", "wahr", "vrai", "verdadero", "да", "是"}
NO = {"non", "nein", "falsch", "faux", "falso", "нет", "否"}


class Sheet:
    def __init__(
        self, grids: list[Grid], table: str, ours: Collection[str], mapping: SheetMapping, findings: Findings
    ) -> None:
        self.matcher, self._findings, errors = (
            Matcher(table, ours, mapping, findings),
            findings,
            len(findings.errors),
        )
        self.header = header = find_header(grids, self.matcher.is_known)
        self.label, self.columns = header.grid.label, self.matcher.match(header)
        self._where = [
            (heading.place, set(map(plain, values)))
            for title, values in mapping.where.items()
            if (heading := self.matcher.find(title, header))
        ]
        self.sound = len(findings.errors) == errors
        self.matcher.describe(header, self.columns)
        self._numbers = Numbers(self._numeric_cells, header.grid.delimiter, mapping.decimal)
        self._totals = Totals(self.label, self.columns, findings)
        self.spoilt: set[str] = set()  # in the row last given: the columns whose fault is already told
        self.dashed: set[str] = set()  # and those that say "no figure"

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """Each row's number as a spreadsheet shows it, and its filled cells."""
        row, width, titles = self.header.last_row, len(self.header.headings), None
        try:
            for row, values in enumerate(self.header.grid.rows(), 1):
                if row <= self.header.last_row:
                    titles = values if row == self.header.row else titles
                    continue
                if len(values) > width and any(values[width:]) and self.header.grid.delimiter:
                    self._findings.error(self.label, f"has more cells than the header's {width}", row)
                    continue
                values = values + [""] * (width - len(values))
                if values == titles or not self._wanted(values):
                    continue
                first = next(filter(None, values))
                if FOOTNOTE.match(first) and sum(map(bool, values)) == 1:
                    self._findings.notes.append(f"  row {row} is passed over as a footnote: {first:.60}")
                    continue
                cells = self._cells(row, values)
                if (cells or self.spoilt) and not self._totals.is_one(row, first, cells):
                    yield row, cells
        except csv.Error as error:
            self._findings.error(self.label, f"is not valid CSV: {error}", row + 1)
            self.sound = False

    def _wanted(self, values: list[str]) -> bool:
        return any(values) and (not self._where or all(plain(values[at]) in kept for at, kept in self._where))

    def _cells(self, row: int, values: list[str]) -> Cells:
        cells: Cells = {}
        self.spoilt, self.dashed = set(), set()
        for name, column in self.columns.items():
            try:
                if len(column.headings) == 1:
                    value = self._value(values[column.headings[0].place], name, column)
                else:
                    parts = [self._value(values[heading.place], name, column) for heading in column.headings]
                    value = self._joined(name, list(filter(None, parts)))
            except ValueError as error:
                self._findings.error(self.label, str(error), row, str(column))
                self.spoilt.add(name)
                continue
            if value:
                cells[name] = value
        return cells

    def _value(self, text: str, name: str, column: Column) -> str:
        if not text:
            return ""
        if isinstance(text, Spoilt):
            raise ValueError(text)
        if text[0] == "#" and FORMULA_ERROR.fullmatch(text):
            raise ValueError(f"holds the failed formula {text}")
        quantity, word = QUANTITIES.get(name), text.casefold()
        if word in (NO_FIGURE if quantity else NO_NAME):
            self.dashed.add(name)
            return ""
        if quantity == "flag":
            return "true" if word in YES else "false" if word in NO else word
        return self._numbers.read(text, name, quantity, column.scale) if quantity else str(text)

    @staticmethod
    def _joined(name: str, parts: list[str]) -> str:
        return f"{sum(map(Decimal, parts)):f}" if parts and name in QUANTITIES else " ".join(parts)

    def _numeric_cells(self) -> Iterator[tuple[str, str, str]]:
        places = [(h.place, n) for n, c in self.columns.items() if n in QUANTITIES for h in c.headings]
        with suppress(csv.Error):
            for values in islice(self.header.grid.rows(), self.header.last_row, ROWS_OF_EVIDENCE):
                for place, name in places:
                    if place < len(values):
                        scaled = "scaled " * (self.columns[name].scale != 1)
                        yield values[place], name, scaled + QUANTITIES[name]

"""One sheet's rows, as cells under our column names and in our own spelling."""

import csv
import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import islice

from planner.formats.findings import Findings
from planner.formats.sheets.columns import WITH_UNITS, Matcher, Part
from planner.formats.sheets.grid import Grid, Merged, Spoilt
from planner.formats.sheets.header import find_header
from planner.formats.sheets.numbers import Numbers
from planner.formats.sheets.titles import ONE
from planner.formats.sheets.totals import Totals
from planner.formats.sheets.vocabulary import QUANTITIES
from planner.formats.units import plain
from planner.model.mappings import SheetMapping

Cells = dict[str, str]

ROWS_OF_EVIDENCE = 10_000
NO_FIGURE = re.compile(r"-+|[\u2013\u2014_]|\.\.|n/?a|n\.a\.|nan|#n/?[avd]|none|null|nil|unknown")
NO_NAME = {"-", "\u2013", "\u2014", "n/a", "#n/a"}
FORMULA_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)")
FOOTNOTE = re.compile(r"[*†]|# |(sources?|notes?|(last )?updated) ?:|(prepared|compiled) by\b", re.IGNORECASE)
SPLIT_NUMBER = re.compile(r"(^|,)[1-9][0-9]{0,2},[0-9]{3}(,|$)")
YES = {"x", "1.0", "\u2713", "oui", "si", "sí", "ja", "wahr", "vrai", "verdadero", "да", "是"}
NO = {"0.0", "non", "nein", "falsch", "faux", "falso", "нет", "否"}
SHARED_OUT = ("demand_kg", "stock_kg", "affected", "severe", "kg", "count")
CLOSED = {"closed": "true", "open": "false"}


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
            (heading.place, set(map(_folded, values)))
            for title, values in mapping.where.items()
            if (heading := self.matcher.find(title, header))
        ]
        self.sound = len(findings.errors) == errors
        self.matcher.describe(header, self.columns)
        self._numbers = Numbers(self._numeric_cells, header.grid.delimiter, mapping.decimal)
        self._totals = Totals(self.label, self.columns, findings)
        self._units = next(
            (h.place for h in header.headings if plain(str(h)) in ("unit", "units", "uom")), None
        )
        self._unitless: dict[str, None] = {}
        self.spoilt: dict[str, str] = {}  # in the row last given: the columns whose fault is already told
        self.dashed: set[str] = set()  # and those that say "no figure"

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """Each row's number as a spreadsheet shows it, and its filled cells."""
        row, width, titles = self.header.last_row, len(self.header.headings), None
        try:
            for row, values in enumerate(self.header.grid.rows(), 1):
                if row <= self.header.last_row:
                    titles = values if row == self.header.row else titles
                    continue
                if len(values) > width and self._overflows(values, width):
                    self._findings.error(self.label, f"has more cells than the header's {width}", row)
                    continue
                values = values + [""] * (width - len(values))
                if values == titles or not self._wanted(values):
                    continue
                first = next(filter(None, values))
                if FOOTNOTE.match(first) and sum(map(bool, values)) <= 1 + first.endswith(":"):
                    self._findings.notes.append(f"  row {row} is passed over as a footnote: {first:.60}")
                    continue
                cells = self._cells(values)
                if (cells or self.spoilt) and not self._totals.is_one(row, first, cells):
                    for name, cause in self.spoilt.items():
                        self._findings.error(self.label, cause, row, str(self.columns[name]))
                    yield row, cells
            self._totals.finish()
            for name in self._unitless:
                cause = f"has no unit, and is read as {QUANTITIES[name]}"
                self._findings.warn(self.label, cause, self.header.row, str(self.columns[name]))
        except csv.Error as error:
            self._findings.error(self.label, f"is not valid CSV: {error}", row + 1)
            self.sound = False

    def _overflows(self, values: list[str], width: int) -> bool:
        """Even by empty cells, if an unquoted 1,200 may have pushed them out."""
        delimiter = self.header.grid.delimiter
        return bool(
            delimiter
            and (any(values[width:]) or (delimiter == "," and SPLIT_NUMBER.search(",".join(values))))
        )

    def _wanted(self, values: list[str]) -> bool:
        return any(values) and (
            not self._where or all(_folded(values[at]) in kept for at, kept in self._where)
        )

    def _cells(self, values: list[str]) -> Cells:
        cells: Cells = {}
        self.spoilt, self.dashed = {}, set()
        for name, column in self.columns.items():
            try:
                value = self._value(values, name, column[0])
                if len(column) > 1:
                    parts = list(filter(None, (self._value(values, name, part) for part in column)))
                    value = (
                        f"{sum(map(Decimal, parts)):f}" if parts and name in QUANTITIES else " ".join(parts)
                    )
            except (ValueError, ArithmeticError) as error:
                self.spoilt[name], value = str(error), ""
            if value:
                cells[name] = value
        return cells

    def _value(self, values: list[str], name: str, part: Part) -> str:
        if not (text := values[part.heading.place]):
            return ""
        if isinstance(text, Spoilt):
            raise ValueError(text)
        if text[0] == "#" and FORMULA_ERROR.fullmatch(text):
            raise ValueError(f"holds the failed formula {text}")
        quantity, word = QUANTITIES.get(name), text.casefold()
        if NO_FIGURE.fullmatch(word) if quantity else word in NO_NAME:
            self.dashed.add(name)
            return ""
        if not quantity:
            return unicodedata.normalize("NFC", str(text))
        if quantity == "flag":
            return (
                "true"
                if word in YES
                else "false"
                if word in NO
                else CLOSED.get(word, word)
                if name == "closed"
                else word
            )
        if isinstance(text, Merged) and name in SHARED_OUT:
            raise ValueError("is merged with the cell above; give each row its own amount")
        if part.scale is None and quantity in WITH_UNITS and text[-1].isdigit():
            if quantity == "kg" and self._units is not None and values[self._units]:
                text = type(text)(f"{text} {values[self._units]}")
            else:
                self._unitless[name] = None
        number = self._numbers.read(text, name, quantity, part.scale or ONE)
        return str(round(float(number))) if quantity == "people" and "." in number else number

    def _numeric_cells(self) -> Iterator[tuple[str, str, str, Decimal]]:
        parts = [
            (name, part) for name, column in self.columns.items() if name in QUANTITIES for part in column
        ]
        with suppress(csv.Error):
            for values in islice(self.header.grid.rows(), self.header.last_row, ROWS_OF_EVIDENCE):
                for name, (heading, scale) in parts:
                    if heading.place < len(values):
                        yield values[heading.place], name, QUANTITIES[name], scale or ONE


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())

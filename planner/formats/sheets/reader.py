"""One sheet's rows, as cells under our column names and in our own spelling."""

import csv
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import islice

from planner.formats.findings import Findings
from planner.formats.sheets.columns import WITH_UNITS, Matcher, Part
from planner.formats.sheets.grid import Dated, Figure, Grid, Measured, Merged, Spoilt
from planner.formats.sheets.header import find_header
from planner.formats.sheets.moments import read_moment
from planner.formats.sheets.numbers import Numbers
from planner.formats.sheets.titles import ONE
from planner.formats.sheets.totals import Totals
from planner.formats.sheets.vocabulary import MOMENTS, QUANTITIES, quantity_of
from planner.formats.units import plain
from planner.model.mappings import SheetMapping

Cells = dict[str, str]
# Given a row's number and values, it takes the row and gives its figure, or else gives None.
Shortcut = Callable[[int, list[str]], float | None]

ROWS_OF_EVIDENCE = 10_000
NO_FIGURE = re.compile(r"-+|[\u2013\u2014_]|\.\.|n/?a|n\.a\.|nan|#n/?[avd]|none|null|nil|unknown")
NO_NAME = {"-", "\u2013", "\u2014", "n/a", "#n/a"}
FORMULA_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)")
FOOTNOTE = re.compile(r"[*†]|# |(sources?|notes?|(last )?updated) ?:|(prepared|compiled) by\b", re.IGNORECASE)
SPLIT_NUMBER = re.compile(r"(^|,)[1-9][0-9]{0,2},[0-9]{3}(,|$)")
YES = {"x", "1.0", "\u2713", "oui", "si", "sí", "ja", "wahr", "vrai", "verdadero", "да", "是"}
NO = {"0.0", "non", "nein", "falsch", "faux", "falso", "нет", "否"}
SHARED_OUT = ("demand_kg", "stock_kg", "affected", "severe", "kg", "count")
MINUTES = re.compile(r"[-+]?\d+([.,' ]\d+)?\s*(min(ute)?s?|h(ou)?rs?|h)?", re.IGNORECASE)
ALL_DAY = {"24h", "24hours", "247", "allday", "always"}
CLOSED = {"closed": "true", "open": "false"}


class Sheet:
    def __init__(
        self,
        grids: list[Grid],
        table: str,
        ours: Collection[str],
        mapping: SheetMapping,
        findings: Findings,
        items: Mapping[str, str],
    ) -> None:
        self.matcher, self._findings, errors = (
            Matcher(table, ours, mapping, findings, items),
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

    def rows(self, shortcut: Shortcut | None = None) -> Iterator[tuple[int, Cells]]:
        """Each row's number as a spreadsheet shows it, and its filled cells."""
        row, width, titles = self.header.last_row, len(self.header.headings), None
        last_of_header, count = row, self._totals.count
        try:
            for row, values in enumerate(self.header.grid.rows(), 1):
                if row <= last_of_header:
                    titles = values if row == self.header.row else titles
                    continue
                if (
                    shortcut
                    and len(values) == width
                    and (not self._where or self._wanted(values))
                    and (figure := shortcut(row, values)) is not None
                ):
                    count(figure)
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

    def plain_figures(self, name: str) -> Callable[[str], float | None] | None:
        """For a shortcut, where a cell's text alone says what it holds."""
        if not self.header.grid.delimiter:
            return None
        if (scale := self.columns[name][0].scale) is None:
            self._unitless[name] = None
        return self._numbers.plain(name, QUANTITIES[name], scale or ONE)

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
            if len(column) == 1 and not values[column[0].heading.place]:
                continue
            try:
                if name in MOMENTS:
                    value = self._moment([values[part.heading.place] for part in column], name)
                elif len(column) == 1:
                    value = self._value(values, name, column[0])
                else:
                    parts = list(filter(None, (self._value(values, name, part) for part in column)))
                    value = _sum(parts) if parts and quantity_of(name) else " ".join(parts)
            except (ValueError, ArithmeticError) as error:
                self.spoilt[name], value = str(error), ""
            if value:
                cells[name] = value
        return cells

    def _moment(self, parts: list[str], name: str) -> str:
        """Its date and its time may each have a column."""
        if spoilt := [part for part in parts if type(part) is Spoilt]:
            raise ValueError(spoilt[0])
        text = " ".join(part.iso if isinstance(part, Dated) else part for part in parts).strip()
        if not text or NO_FIGURE.fullmatch(text.casefold()):
            return ""
        if MINUTES.fullmatch(text):
            return self._numbers.read(
                parts[0] if isinstance(parts[0], Figure) else text, name, "minutes", ONE
            )
        return read_moment(text, end_of_day=name == "not_after").isoformat()

    def _value(self, values: list[str], name: str, part: Part) -> str:
        if not (text := values[part.heading.place]):
            return ""
        if isinstance(text, Spoilt):
            raise ValueError(text)
        if text[0] == "#" and FORMULA_ERROR.fullmatch(text):
            raise ValueError(f"holds the failed formula {text}")
        quantity, word = quantity_of(name), text.casefold()
        if NO_FIGURE.fullmatch(word) if quantity else word in NO_NAME:
            self.dashed.add(name)
            return ""
        if name == "hours" and plain(text) in ALL_DAY and "-" not in text:
            return "00:00-24:00"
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
        if isinstance(text, Merged) and (name in SHARED_OUT or quantity == "units"):
            raise ValueError("is merged with the cell above; give each row its own amount")
        if part.scale is None and quantity in WITH_UNITS and text[-1].isdigit():
            if quantity == "kg" and self._units is not None and values[self._units]:
                text = type(text)(f"{text} {values[self._units]}")
            else:
                self._unitless[name] = None
        number = self._numbers.read(text, name, quantity, part.scale or ONE)
        if quantity == "units" and not isinstance(number, Measured):
            beside = values[self._units] if self._units is not None and name in QUANTITIES else ""
            return Measured.of(number, part.unit or beside)
        return str(round(float(number))) if quantity == "people" and "." in number else number

    def _numeric_cells(self) -> Iterator[tuple[str, str, str, Decimal]]:
        parts = [
            (name, part) for name, column in self.columns.items() if quantity_of(name) for part in column
        ]
        with suppress(csv.Error):
            for values in islice(self.header.grid.rows(), self.header.last_row, ROWS_OF_EVIDENCE):
                for name, (heading, scale, _) in parts:
                    if heading.place < len(values) and values[heading.place]:
                        yield values[heading.place], name, quantity_of(name), scale or ONE


def _sum(parts: list[str]) -> str:
    unit, *others = {getattr(part, "unit", "") for part in parts}
    if others:
        raise ValueError("is a sum of columns in different units")
    return Measured.of(f"{sum(map(Decimal, parts)):f}", unit)


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())

"""Which of a table's columns is which of ours."""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple

from planner.formats.findings import Findings
from planner.formats.sheets.header import Header, Heading
from planner.formats.sheets.vocabulary import QUANTITIES, synonyms, tagged
from planner.formats.units import plain, size_of
from planner.model.mappings import ColumnMapping, SheetMapping
from planner.model.spelling import did_you_mean, nearest_name

TAGGED, EXACT, SYNONYM, UNKNOWN_UNIT = 0, 100, 200, 300  # ranks: the lowest wins
MEASURED = ("kg", "km", "km/h", "people")  # a unit that is not known cannot be passed over
BRACKETS = re.compile(r"(.*?)[(\[\uff08](.*)[)\]\uff09]\W*", re.DOTALL)
ONE = Decimal(1)


class Column(NamedTuple):
    headings: list[Heading]  # several are summed
    scale: Decimal = ONE

    def __str__(self) -> str:
        return " + ".join(map(str, self.headings))


class Matcher:
    def __init__(self, table: str, ours: Collection[str], mapping: SheetMapping, findings: Findings) -> None:
        self._table, self._ours, self._mapping, self._findings = table, ours, mapping, findings
        self._exact = {plain(column): column for column in ours}
        self._synonyms = [(name, c, n) for c in ours for n, name in enumerate(synonyms(c, table))]
        mapped = [*mapping.where, *(title for given in mapping.columns.values() for title in given.origin)]
        self._mapped = set(map(plain, mapped))

    def is_known(self, title: str) -> bool:
        return plain(title) in self._mapped or any(self._meanings(title))

    def match(self, header: Header) -> dict[str, Column]:
        found = {}
        for column, given in self._mapping.columns.items():
            if column not in self._ours:
                cause = f"{column!r} is no column of {self._table}{did_you_mean(column, self._ours)}"
                self._findings.error("scenario.toml", cause)
            elif headings := [h for title in given.origin if (h := self.find(title, header))]:
                found[column] = Column(headings, self._mapped_scale(column, given, headings[0], header))
        for column, options in self._options(header, found).items():
            (rank, heading, scale), *others = sorted(options, key=lambda option: option[0])
            if column == "name" and any(heading in other.headings for other in found.values()):
                continue
            if rivals := [
                other for other_rank, other, _ in others if other_rank == rank and other != heading
            ]:
                both = f"columns {heading.letter} ({heading}) and {rivals[0].letter} ({rivals[0]})"
                self._refuse(header, column, f"could be either of {both}; {self.advice(column, heading)}")
            elif rank == UNKNOWN_UNIT:
                self._refuse_unit(header, column, heading)
            found[column] = Column([heading], scale)
        if "id" in self._ours and "id" not in found and "name" in found:
            found["id"] = found["name"]
        return found

    def find(self, title: str, header: Header) -> Heading | None:
        """The heading that the settings name by a title, by a tag, or as "column F"."""
        headings, key = header.headings, plain(title)
        found = (
            [h for h in headings if h.tag.replace(" ", "") == title or title == f"column {h.letter}"]
            or [h for h in headings if key in map(plain, h.titles[:1])]
            or [h for h in headings if key in map(plain, h.titles)]
        )
        if not found:
            hint = did_you_mean(title, (other for heading in headings for other in heading.titles))
            self._refuse(header, title, f"is named in scenario.toml, but is not in the header{hint}")
        elif len(found) > 1:
            letters = " or ".join(f'"column {heading.letter}"' for heading in found)
            self._refuse(header, title, f"stands more than once in the header; name it as {letters}")
        return found[0] if found else None

    def advice(self, column: str, heading: object = "...") -> str:
        return f'in scenario.toml, set columns.{column} = "{heading}" under [tables.{self._table}]'

    def describe(self, header: Header, found: dict[str, Column]) -> None:
        """Note what became of each column, and warn of one that looks like ours misspelt."""
        used = [heading for column in found.values() for heading in column.headings]
        unused = [heading for heading in header.headings if heading not in used and heading.titles]
        self._findings.notes.append(f"{header.grid.label}: {header.grid.how}; header in row {header.row}")
        for name, column in found.items():
            times = f", times {column.scale.normalize():f}" * (column.scale != 1)
            letters = " + ".join(heading.letter for heading in column.headings)
            self._findings.notes.append(f"  {name:<14} from column {letters}: {column}{times}")
        if unused:
            self._findings.notes.append(f"  passed over: {', '.join(dict.fromkeys(map(str, unused)))}")
        for heading in unused:
            if meant := nearest_name(str(heading), set(self._ours) - found.keys(), cutoff=0.8):
                cause = f"is passed over; did you mean {meant!r}?"
                self._findings.warn(header.grid.label, cause, header.row, str(heading))

    def _options(
        self, header: Header, found: dict[str, Column]
    ) -> dict[str, list[tuple[int, Heading, Decimal]]]:
        taken = [heading for name, column in found.items() if name != "id" for heading in column.headings]
        options: dict[str, list[tuple[int, Heading, Decimal]]] = {column: [] for column in self._ours}
        for heading in (heading for heading in header.headings if heading not in taken):
            if (tag := tagged(heading.tag)) and tag[0] in options:
                options[tag[0]].append((TAGGED + tag[1], heading, ONE))
                continue
            # "t" under "Capacity (kg)" is no sum to do, so only the first title that means something counts.
            meanings = next(filter(None, (list(self._meanings(title)) for title in heading.titles[:2])), [])
            for column, rank, scale in meanings:
                options[column].append((rank, heading, scale))
        return {
            name: listed for name, listed in options.items() if listed and name not in self._mapping.columns
        }

    def _meanings(self, title: str) -> Iterator[tuple[str, int, Decimal]]:
        key, bracketed = plain(title), BRACKETS.fullmatch(title)
        stem = plain(bracketed[1]) if bracketed else key
        if column := self._exact.get(key):
            yield column, EXACT, ONE
            return
        if (column := self._exact.get(stem)) and QUANTITIES.get(column) not in (
            *MEASURED,
            "percent",
            "share",
        ):
            yield column, EXACT + 1, ONE
        for name, column, place in self._synonyms:
            quantity = QUANTITIES.get(column, "")
            if scale := ONE if key == name else key.startswith(name) and size_of(key[len(name) :], quantity):
                yield column, SYNONYM + place * (not quantity), scale
            elif stem == name:
                unknown = quantity in MEASURED
                yield column, UNKNOWN_UNIT if unknown else SYNONYM + place * (not quantity), ONE

    def _mapped_scale(self, column: str, given: ColumnMapping, heading: Heading, header: Header) -> Decimal:
        quantity, bracketed = QUANTITIES.get(column, ""), BRACKETS.fullmatch(str(heading))
        if given.unit:
            size = size_of(given.unit, quantity)
            if not size:
                self._findings.error("scenario.toml", f"{given.unit!r} is no unit for {column}")
        elif given.scale is not None or quantity not in ("kg", "km", "km/h"):
            size = ONE
        elif bracketed:
            if not (size := size_of(bracketed[2], quantity)):
                self._refuse_unit(header, column, heading)
        else:
            size = size_of(re.split(r"[\s_]", str(heading))[-1], quantity)
        return (size or ONE) * (ONE if given.scale is None else Decimal(str(given.scale)))

    def _refuse_unit(self, header: Header, column: str, heading: Heading) -> None:
        setting = f'columns.{column} = {{ from = "{heading}", scale = ... }}'
        self._refuse(
            header, str(heading), f"has an unknown unit; under [tables.{self._table}], set {setting}"
        )

    def _refuse(self, header: Header, column: str, cause: str) -> None:
        self._findings.error(header.grid.label, cause, header.row, column)

"""Excel workbooks. A cell is read as it is shown: a number format may add a unit or leading zeros."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any

from planner.formats.sheets.grid import Dated, Figure, Grid, Merged, Spoilt, Unreadable
from planner.formats.units import size_of

MOST_UNPACKED_MB = 100
MOST_CELLS = 20_000_000  # with the empty ones before a filled one


def sheet_names(path: Path) -> list[str]:
    with _opened(path, data_only=True) as book:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]


def sheet_grid(path: Path, sheet: str, label: str) -> Grid:
    rows, cells = [], 0
    # Only the view with formulas tells an empty cell from one whose result was never saved.
    with _opened(path, data_only=True) as results, _opened(path, data_only=False) as formulas:
        for book in (results, formulas):
            book[sheet].reset_dimensions()  # some programs state them wrongly
        for shown, written in zip(results[sheet].rows, formulas[sheet].rows, strict=True):
            if (cells := cells + len(shown) + 1) > MOST_CELLS:
                raise Unreadable(f"spans more than the limit of {MOST_CELLS:,} cells")
            rows.append([_text(*pair) for pair in zip_longest(shown, written)])
        for column, first, last in _merged_downwards(path, results[sheet]._worksheet_path):
            top = rows[first - 1][column - 1 : column] if first <= len(rows) else []
            for row in rows[first:last] if top and top[0] else []:
                row.extend([""] * (column - len(row)))
                row[column - 1] = top[0] if isinstance(top[0], Dated) else Merged(top[0])
    return Grid(label, "a workbook", lambda: iter(rows))


def _merged_downwards(path: Path, member: str) -> set[tuple[int, int, int]]:
    """Each column with its first and last row. openpyxl gives these only by building every cell."""
    from openpyxl.utils import column_index_from_string

    with zipfile.ZipFile(path) as archive:
        found = re.findall(rb'mergeCell ref="([A-Z]{1,3})([0-9]+):[A-Z]+([0-9]+)"', archive.read(member))
    return {
        (column_index_from_string(column.decode()), int(first), int(last)) for column, first, last in found
    }


@contextmanager
def _opened(path: Path, data_only: bool) -> Iterator[Any]:
    import openpyxl

    try:
        # zipfile unpacks no more of a member than its stated size.
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MB * 10**6:
                raise Unreadable(f"unpacks to more than the limit of {MOST_UNPACKED_MB} MB; save it as CSV")
        with (
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(path, read_only=True, data_only=data_only)) as book,
        ):
            yield book
    except (Unreadable, FileNotFoundError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged file causes
        raise Unreadable(f"cannot be read as an .xlsx workbook: {error}") from None


def _text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        unsaved = written.data_type == "f" and cell.data_type != "str"
        return Spoilt("is a formula with no saved result; open the workbook and save it") if unsaved else ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        dated = Dated(f"has been turned into a date ({value}); format the column as text, and type it again")
        dated.iso = str(value) if "h" in cell.number_format.lower() else str(value).removesuffix(" 00:00:00")
        return dated
    if isinstance(value, str | bool):
        return str(value).strip()
    # Excel keeps 15 digits. Those after them are noise, and would round a kilogram up.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    layout = re.sub(r'"[^"]*"|\\.', "", cell.number_format)
    unit = " ".join(re.findall(r'"([^"]*)"', cell.number_format.split(";")[0])).strip()
    if any(size_of(unit, quantity) for quantity in ("kg", "km", "km/h", "m3")):
        return Figure(f"{number:f} {unit}")
    if "%" in layout:
        return Figure(f"{number * 100:f}%")
    return Figure(f"{number:f}".zfill(len(layout) if set(layout) == {"0"} else 0))

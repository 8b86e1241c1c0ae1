"""Workbooks for tests. A cell may be a pair of a value and its number format."""

import openpyxl


def write_workbook(path, **sheets):
    book = openpyxl.Workbook(write_only=False)
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell[0] if isinstance(cell, tuple) else cell for cell in row])
            for place, cell in enumerate(row, 1):
                if isinstance(cell, tuple):
                    sheet.cell(sheet.max_row, place).number_format = cell[1]
    book.save(path)
    return path

"""Rows saved as a file's content, by other code than the reader's."""

import csv
import io

import openpyxl
import polars as pl


def text(rows, delimiter=",", end="\n", **style):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=end, **style).writerows(rows)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(buffer)
    return buffer.getvalue()


def parquet(rows):
    buffer = io.BytesIO()
    columns = zip(*rows, strict=True)
    series = [
        pl.Series(name, [None if c == "" else c for c in cells], strict=False) for name, *cells in columns
    ]
    pl.DataFrame({column.name: column for column in series}).write_parquet(buffer)
    return buffer.getvalue()

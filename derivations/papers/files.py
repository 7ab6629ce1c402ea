"""Text and CSV files as editors and spreadsheets save them."""

import codecs
import csv
import io
import re
from pathlib import Path

MAX_BYTES = 2_000_000


class ClaimsError(ValueError):
    """A claims file or one of its tables cannot be read."""


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ClaimsError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise ClaimsError(f"{path} is larger than the limit of {MAX_BYTES:,} bytes.")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise ClaimsError(f"{path} is not in UTF-8, nor in UTF-16 with a byte-order mark. Save it as UTF-8.")
    return re.sub(r"\r\n?", "\n", text)


def read_table(path: Path) -> dict[str, dict[str, str]]:
    """The cells as printed, by the label in the first column and then by heading."""
    text = read_text(path)
    first = text.strip().partition("\n")[0]
    separator = next((mark for mark in "\t;" if mark in first), ",")
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text), delimiter=separator)]
    except csv.Error as error:
        raise ClaimsError(f"{path} is not a CSV file: {error}.") from None
    used = {index for row in rows for index, cell in enumerate(row) if cell}
    rows = [[cell for index, cell in enumerate(row) if index in used] for row in rows if any(row)]
    if len(rows) < 2 or len(rows[0]) < 2:
        raise ClaimsError(f"{path} needs a row of headings on its first line, and at least one row of numbers.")
    (_, *headings), *body = rows
    for label, *cells in body:
        if len(cells) != len(headings):
            raise ClaimsError(f"{path}, row {label}: {len(cells)} cells stand under {len(headings)} headings.")
    table = {label: dict(zip(headings, cells, strict=True)) for label, *cells in body}
    if len(table) < len(body) or len(set(headings)) < len(headings):
        raise ClaimsError(f"{path} uses a row label or a heading twice.")
    return table

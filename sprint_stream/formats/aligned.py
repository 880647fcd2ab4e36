"""Writes rows as a table for reading. It streams: the first rows decide the widths."""

import shutil
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import TextIO

from sprint_stream.formats.display import readable
from sprint_stream.formats.tables import Row

_ROWS_MEASURED = 1000
_GAP = "  "
# No cell is cut to less than this, so that names stay whole while descriptions give way.
_NARROWEST = 24


def write_table(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    rows = iter(rows)
    first_rows = list(islice(rows, _ROWS_MEASURED))
    by_column = list(zip(columns, *first_rows, strict=True))
    widths = [max(_width(readable(value)) for value in values) for values in by_column]
    numeric = [any(isinstance(value, int | float) for value in values) for values in by_column]
    limit = _cell_limit(widths, shutil.get_terminal_size().columns) if file.isatty() else None
    if limit is not None:
        widths = [min(width, limit) for width in widths]

    rule = ["─" * width for width in widths]
    for row in chain([columns, rule], first_rows, rows):
        cells = (
            _pad(_cut(readable(value), limit), width, to_right)
            for value, width, to_right in zip(row, widths, numeric, strict=True)
        )
        file.write(_GAP.join(cells).rstrip() + "\n")


def _cell_limit(widths: Sequence[int], screen: int) -> int | None:
    """The widest that a cell may be for the table to fit, or None if it fits as it is."""
    room = screen - len(_GAP) * (len(widths) - 1)
    if sum(widths) <= room:
        return None
    fitting = (
        limit
        for limit in range(room, _NARROWEST, -1)
        if sum(min(width, limit) for width in widths) <= room
    )
    return next(fitting, _NARROWEST)


def _cut(text: str, limit: int | None) -> str:
    if limit is None or _width(text) <= limit:
        return text
    text = text[:limit]
    while _width(text) >= limit:
        text = text[:-1]
    return text + "…"


def _pad(text: str, width: int, to_right: bool) -> str:
    spaces = " " * (width - _width(text))
    return spaces + text if to_right else text + spaces


def _width(text: str) -> int:
    """Columns on a screen: two for an East Asian character, none for an accent."""
    if text.isascii():
        return len(text)
    spacing = (character for character in text if not unicodedata.combining(character))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in spacing)

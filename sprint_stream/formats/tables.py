"""Writes rows as TSV, CSV or JSON, one at a time and with numbers at full precision."""

import csv
import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, TextIO

Row = Sequence[Any]

# Spreadsheets run a cell that starts like this. Apostrophes that are already there get one more,
# so that a reader can always take exactly one away.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEEDS_QUOTES = re.compile(r'^"|[\t\r\n]')
_SPELLINGS: dict[type, Callable[[Any], str]] = {
    type(None): lambda _: "",
    bool: "{:d}".format,
    bytes: bytes.hex,
}


def write_tsv(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Text stands as it is, unless it must be quoted to stay one cell."""
    for row in chain([columns], rows):
        line = "\t".join(map(as_text, row))
        # One look at the whole line spares nearly every row a look at each cell.
        if '"' in line or "\n" in line or "\r" in line or line.count("\t") >= len(columns):
            line = "\t".join(map(_tsv_cell, row))
        file.write(line + "\n")


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in rows)


def write_json(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """One array, with an object on each line."""
    keys = _distinct(columns)
    encode = json.JSONEncoder(ensure_ascii=False).encode
    file.write("[")
    separator = "\n"
    for row in rows:
        file.write(separator + encode(dict(zip(keys, map(json_value, row), strict=True))))
        separator = ",\n"
    file.write("\n]\n")


def as_text(value: Any) -> str:
    return _SPELLINGS.get(type(value), str)(value)


def json_value(value: Any) -> Any:
    """JSON has no bytes, infinity or NaN."""
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value.hex() if isinstance(value, bytes) else value


def _tsv_cell(value: Any) -> str:
    if isinstance(value, str) and _NEEDS_QUOTES.search(value):
        return '"' + value.replace('"', '""') + '"'
    return as_text(value)


def _csv_cell(value: Any) -> str:
    return "'" + value if isinstance(value, str) and FORMULA.match(value) else as_text(value)


def _distinct(columns: Sequence[str]) -> list[str]:
    """A join can give two columns one name, and an object would lose one of them."""
    keys: list[str] = []
    for column in columns:
        key, copy = column, 1
        while key in keys or (copy > 1 and key in columns):
            copy += 1
            key = f"{column}_{copy}"
        keys.append(key)
    return keys

"""Pairs that come as values, not as cells: from memory, or as the JSON that we write."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from numbers import Integral
from typing import Any

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import shown
from sprint_stream.formats.cells import column_key
from sprint_stream.formats.collector import Collector
from sprint_stream.formats.column_names import LABEL_COLUMNS, named_sides
from sprint_stream.formats.faults import Faults
from sprint_stream.formats.labels import LabelColumn
from sprint_stream.formats.pair_list import OWN_OUTPUT
from sprint_stream.formats.sources import as_row, items_of
from sprint_stream.formats.text import Text

_JSON = re.compile(r'\s*(\[\s*\]\s*\Z|\[?\s*\{\s*")')
_BATCH = 1 << 16

# The number of a line or an item, two names, and a label or "".
_Values = tuple[int, str, str, str]


def is_json(text: Text) -> bool:
    return _JSON.match(text.head) is not None


def read_json(text: Text, collector: Collector, faults: Faults) -> None:
    _collect(_json_values(text, collector), collector, faults)


def read_values(source: Any, collector: Collector, faults: Faults) -> None:
    _collect(_memory_values(source, collector.source, faults), collector, faults)


def _collect(values: Iterable[_Values], collector: Collector, faults: Faults) -> None:
    collector.limit_filters()
    labels = LabelColumn(collector, is_named=False)
    rest = iter(values)
    while batch := list(islice(rest, _BATCH)):
        lines, a, b, cells = zip(*batch, strict=True)
        collector.add(lines, a, b)
        labels.add(lines, a, b, cells)
    if collector.use != "score":
        labels.finish(faults)


def _memory_values(source: Any, name: str, faults: Faults) -> Iterator[_Values]:
    columns = _columns([str(column) for column in getattr(source, "columns", ())]) or (0, 1, 2)
    for number, item in enumerate(items_of(source), 1):
        if values := _values(number, as_row(item), columns):
            yield values
        else:
            faults.add(
                f"{name}, item {number}: {shown(repr(item))} is not a pair. "
                "Give two names as text, and perhaps a label."
            )


def _json_values(text: Text, collector: Collector) -> Iterator[_Values]:
    keys, columns = None, None
    for line, typed in text.lines():
        if not (content := typed.strip("[], \t")):
            continue
        try:
            record = json.loads(content)
        except (ValueError, RecursionError):
            record = None
        record = record if isinstance(record, dict) else {}
        if keys != list(record):
            keys, columns = list(record), _columns(list(record))
            is_own = "score" in keys and "label" not in keys and collector.use == "known"
            if is_own and OWN_OUTPUT not in collector.warnings:
                collector.warnings.append(OWN_OUTPUT)
        if not (columns and (values := _values(line, tuple(record.values()), columns))):
            raise InputError(
                f"{text.at(line)}: this JSON is not a pair ({shown(content, 60)}). Give one "
                "object on each line, with protein_a and protein_b, or give a table."
            )
        yield values


def _columns(header: list[str]) -> tuple[int, int, int] | None:
    """Those of the two names and of the label, which lies past the end if there is none."""
    if not (sides := next(named_sides(header), None)):
        return None
    labels = (at for at, name in enumerate(header) if column_key(name) in LABEL_COLUMNS)
    is_third = sides == (0, 1) and len(header) == 3 and header[2] != "score"
    return *sides, next(labels, 2 if is_third else len(header))


def _values(number: int, row: tuple[Any, ...], columns: tuple[int, int, int]) -> _Values | None:
    a, b, label = (row[column] if column < len(row) else None for column in columns)
    if not all(isinstance(name, str | Integral) and str(name).strip() for name in (a, b)):
        return None
    a, b = (" ".join(str(name).split()) for name in (a, b))
    return number, a, b, "" if label is None else str(label)

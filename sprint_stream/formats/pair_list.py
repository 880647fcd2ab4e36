"""Tables with a pair in each row: plain lists, STRING's links, and our own output."""

import sys
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from itertools import compress
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from sprint_stream.formats.cells import Row, Table, as_number, is_number
from sprint_stream.formats.collector import INCOMPLETE, LOW_CONFIDENCE, NO_CONFIDENCE, Collector
from sprint_stream.formats.column_names import CONFIDENCE_COLUMNS, GROUP_COLUMNS, LABEL_COLUMNS
from sprint_stream.formats.faults import Faults
from sprint_stream.formats.labels import LabelColumn
from sprint_stream.formats.layout import HEADER, TITLE, Layout, is_comment, loose_cells

OWN_OUTPUT = (
    "This looks like the output of sprint-stream. Its pairs are predictions, but now count as "
    "known interactions, and so as evidence for further predictions."
)
ALL_STRING_LINKS = (
    "STRING's file of all links looks like its file of physical links, but most of its pairs do "
    "not bind. Make sure that this is protein.physical.links."
)
MORE_NAMES = (
    "A row gives one pair, but column {} holds proteins too, and was not read. If they are further "
    "partners, give each pair a row. If they are part of the pair, add a header that calls its two "
    "columns protein_a and protein_b."
)
OTHER_COLUMNS = "the names were taken from columns {} and {}"

_STRING_SCALE = 1000
_as_number = lru_cache(maxsize=4096)(as_number)


class _Batch(NamedTuple):
    """Some rows, as the cells of the columns that are needed."""

    lines: Sequence[int]
    columns: dict[int, Sequence[str]]


def is_string(layout: Layout) -> bool:
    return None not in map(layout.column, ("protein1", "protein2", "combinedscore"))


class PairList:
    """Reads column by column, which lets plain chunks of millions of rows pass without a loop."""

    def __init__(
        self,
        table: Table,
        layout: Layout,
        collector: Collector,
        names: Container[str],
        *,
        string: bool,
    ) -> None:
        self._table, self._layout, self._collector, self._names = table, layout, collector, names
        self._string = string
        self._least = collector.filters.min_confidence
        if string and self._least is not None and self._least <= 1:
            self._least = round(self._least * _STRING_SCALE, 6)
        self._confidence = None if self._least is None else self._confidence_column()
        self._label = self._label_column()
        groups = {key: layout.column(key) for key in GROUP_COLUMNS if collector.use == "labelled"}
        self._groups = {k: at for k, at in groups.items() if at is not None and at != self._label}
        wanted = {layout.a, layout.b, self._confidence, self._label, *self._groups.values()}
        self._wanted = sorted(column for column in wanted if column is not None)

    def read(self, faults: Faults) -> None:
        layout, collector = self._layout, self._collector
        self._comment_on_layout()
        labels = LabelColumn(collector, is_named=layout.column(*LABEL_COLUMNS) is not None)
        groups: dict[str, list[str]] = {key: [] for key in self._groups}
        for batch in self._batches():
            lines, columns = self._confident(batch)
            a, b = columns[layout.a], columns[layout.b]
            collector.add(lines, a, b)
            if self._label is not None:
                labels.add(lines, a, b, columns[self._label])
            for key, column in self._groups.items():
                groups[key] += map(sys.intern, columns[column])
        if self._label is not None:
            labels.finish(faults)
        collector.groups = {key: np.array(cells, np.str_) for key, cells in groups.items()}

    def _confidence_column(self) -> int | None:
        layout = self._layout
        if self._string and not layout.header:
            return layout.width - 1
        named = [layout.column(key) for key in CONFIDENCE_COLUMNS]
        body = [row.cells for row in self._table.sample if row.line >= layout.start]
        for column in (*named, layout.b + 1):
            if column is not None and any(is_number("".join(c[column:][:1])) for c in body):
                return column
        return None

    def _label_column(self) -> int | None:
        layout, use = self._layout, self._collector.use
        if use == "score" or (use == "known" and (self._string or layout.is_own_output)):
            return None
        return layout.label

    def _comment_on_layout(self) -> None:
        layout, collector = self._layout, self._collector
        collector.notes.add_many(TITLE, len(layout.titles), map(str, layout.titles))
        if layout.header_row and not (self._string or layout.is_own_output):
            collector.notes.add(HEADER, str(layout.header_row))
        if (layout.a, layout.b) != (0, 1) and not layout.is_own_output:
            collector.notes.add_many(OTHER_COLUMNS.format(layout.a + 1, layout.b + 1), 1, ())
        if layout.has_more_names:
            collector.warnings.append(MORE_NAMES.format(layout.b + 2))
        if collector.use == "known" and layout.is_own_output:
            collector.warnings.append(OWN_OUTPUT)
        is_physical = "physical" in PurePath(collector.source).name
        if collector.use == "known" and self._string and not is_physical:
            collector.warnings.append(ALL_STRING_LINKS)
        collector.limit_filters(confidence=self._confidence is not None)

    def _batches(self) -> Iterator[_Batch]:
        for first, content in self._table.chunks():
            batch = self._plain_batch(first, content)
            yield batch or self._batch_by_rows(self._table.rows_of((first, content)))

    def _plain_batch(self, first: int, content: str) -> _Batch | None:
        layout = self._layout
        if first <= max(layout.start, self._table.text.head_line):
            return None
        present = [column for column in self._wanted if column < layout.width]
        if not (cells := self._table.columns_of(content, layout.width, present)):
            return None
        count = len(cells[0])
        columns: dict[int, Sequence[str]] = dict.fromkeys(self._wanted, [""] * count)
        columns.update(zip(present, cells, strict=True))
        a, b = columns[layout.a], columns[layout.b]
        if not (all(a) and all(b)) or (layout.header and layout.header[layout.b] in b):
            return None
        return _Batch(range(first, first + count), columns)

    def _batch_by_rows(self, rows: Iterator[Row]) -> _Batch:
        layout, collector = self._layout, self._collector
        header = layout.header_row.cells if layout.header_row else None
        padding = [""] * (self._wanted[-1] + 1)
        lines, kept = [], []
        for row in rows:
            if row.line < layout.start or is_comment(row, self._names):
                continue
            if row.cells == header:
                collector.notes.add(HEADER, str(row))
            elif cells := self._with_both_names(self._without_gaps(row.cells) + padding):
                lines.append(row.line)
                kept.append(cells + padding)
            else:
                collector.left_out.add(INCOMPLETE, str(row))
        return _Batch(lines, {at: [cells[at] for cells in kept] for at in self._wanted})

    def _without_gaps(self, cells: list[str]) -> list[str]:
        """A tab too many, typed to line the columns up, must not hide a row's label."""
        width = self._layout.width
        if len(cells) > width and len(filled := list(filter(None, cells))) == width:
            return filled
        return cells

    def _with_both_names(self, cells: list[str]) -> list[str] | None:
        """The cells, mended if the row was typed with another separator or with two in a row."""
        a, b = cells[self._layout.a], cells[self._layout.b]
        if a and b and not (" " in a and is_number(b)):
            return cells
        words = loose_cells(cells)
        if self._layout.b == 1 and len(words) > 1 and not is_number(words[1]):
            return words
        return cells if a and b else None

    def _confident(self, batch: _Batch) -> _Batch:
        if self._confidence is None or self._least is None:
            return batch
        lines, columns = batch
        a, b, cells = columns[self._layout.a], columns[self._layout.b], columns[self._confidence]
        values = np.fromiter(map(_as_number, cells), np.float64, len(lines))
        for reason, applies in (
            (LOW_CONFIDENCE, values < self._least),
            (NO_CONFIDENCE, np.isnan(values)),
        ):
            rows = np.flatnonzero(applies).tolist()
            examples = (f"line {lines[row]}: {a[row]} {b[row]} {cells[row]}" for row in rows)
            self._collector.left_out.add_many(reason, len(rows), examples)
        kept = (values >= self._least).tolist()
        return _Batch(
            list(compress(lines, kept)),
            {at: list(compress(column, kept)) for at, column in columns.items()},
        )

"""Works out from its first rows where a table's pairs begin, below its titles and header."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass

from sprint_stream.formats.cells import SPACES, Row, Table, column_key, is_number
from sprint_stream.formats.column_names import (
    BARE_HEADERS,
    LABEL_COLUMNS,
    OWN_COLUMNS,
    is_header_cell,
    named_sides,
)
from sprint_stream.formats.columns import Columns

TITLE = "a line above the table was taken for a title"
HEADER = "the line was taken for a header"

_MAX_ROWS_ABOVE = 20
_SERIAL = re.compile(r"\d+|(?<=[a-z_])[A-Z]$|(?<=_)[a-z]$")


@dataclass(frozen=True)
class Layout:
    """Pairs stand in columns `a` and `b` from line `start`. `header` has a cell for each column.

    `label` is the column that holds the labels if any does. `has_more_names` if the column after
    the two holds proteins as well, and no header says what they are.
    """

    start: int
    width: int
    a: int
    b: int
    label: int
    has_more_names: bool = False
    header: Sequence[str] = ()
    header_row: Row | None = None
    titles: Sequence[Row] = ()

    def column(self, *keys: str) -> int | None:
        """The first column that bears one of these names, in their order."""
        names = [column_key(cell) for cell in self.header]
        return next((names.index(key) for key in keys if key in names), None)

    @property
    def is_own_output(self) -> bool:
        """Whether the table looks like our predictions, and not like a labelled test set."""
        return (
            bool(self.header)
            and (self.header[self.a], self.header[self.b]) in OWN_COLUMNS
            and self.column("score", "rank") is not None
            and self.column(*LABEL_COLUMNS) is None
        )


def find_layout(table: Table, names: Container[str] = ()) -> Layout:
    """`names` are those of the proteins, if they are known: a row with one is never a header."""
    rows = [row for row in table.sample if not is_comment(row, names)]
    if not rows:
        return Layout(table.text.head_line, width=2, a=0, b=1, label=2)
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    start = _Start(rows, width, table.separator == SPACES, names)
    header_row, titles, body = start.split()
    if header_row is None and body:
        comments = [row for row in table.sample if row.line < body[0].line and row.is_comment]
        header_row = start.commented_header(comments[-1], body) if comments else None
    header = header_row.cells if header_row else []
    columns = Columns(body, names)
    if header and len(header) == width - 1 and columns.has_row_names():
        header = ["", *header]
    a, b = columns.sides(header)
    header = header if len(header) > b else []
    first_line = max((row.line + 1 for row in (header_row, *titles) if row), default=0)
    label = columns.label(header, a, b)
    has_more_names = len(header) <= b + 1 and all(map(columns.holds_names, (b + 1, b)))
    width = max(width, b + 1)
    return Layout(first_line, width, a, b, label, has_more_names, header, header_row, titles)


def is_comment(row: Row, names: Container[str]) -> bool:
    return row.is_comment and row.cells[0] not in names


def loose_cells(cells: Sequence[str]) -> list[str]:
    """The words of a line that was typed with another separator than the rest of its file."""
    return re.findall(r"[^\s,;]+", " ".join(cells))


class _Start:
    """Tells the titles and the header at the top of a table from its pairs."""

    def __init__(self, rows: list[Row], width: int, spaced: bool, names: Container[str]) -> None:
        self._rows, self._width, self._spaced, self._names = rows, width, spaced, names

    def split(self) -> tuple[Row | None, list[Row], list[Row]]:
        """The header, the titles, and the rest."""
        header_at = None
        for at, row in enumerate(self._rows[:_MAX_ROWS_ABOVE]):
            below = [other for other in self._rows[at + 1 :] if other.cells != row.cells]
            if self._is_header(row, below):
                header_at = at
            elif self._is_pair(row, below) or header_at is not None:
                break
        if header_at is not None:
            return self._rows[header_at], self._rows[:header_at], self._rows[header_at + 1 :]
        at = 0
        while at < min(_MAX_ROWS_ABOVE, len(self._rows) - 1) and self._is_title(at):
            at += 1
        return None, self._rows[:at], self._rows[at:]

    def commented_header(self, comment: Row, body: list[Row]) -> Row | None:
        cells = [comment.cells[0].lstrip("# "), *comment.cells[1:]]
        if not cells[0] and len(cells) > self._width:
            del cells[0]
        row = Row(comment.line, cells)
        return row if len(cells) == self._width and self._is_header(row, body) else None

    def _is_header(self, row: Row, below: list[Row]) -> bool:
        cells = [cell for cell in row.cells if cell]
        keys = tuple(map(column_key, cells))
        if len(cells) < 2 or (self._spaced and self._width - len(cells) not in (0, 1)):
            return False
        if len(cells) > 2 and {"protein_a", "protein_b"} <= set(cells):
            return True
        if len(row.cells) == self._width and not {"label", "score"}.isdisjoint(keys[2:]):
            return True
        if keys[:2] in BARE_HEADERS:
            is_numbering = keys == tuple(map(str, range(len(keys)))) and not row.cells[0]
            if is_numbering:
                return True
            # Real names such as P1 and P2 are too common to be taken for a header on sight.
            looks_so = bool(below) and (keys[0] in ("0", "v1") or bool(self._names))
        else:
            looks_so = sum(map(is_header_cell, cells)) >= 2 or any(named_sides(cells))
        if not (looks_so or self._heads_numbers(row, below)):
            return False
        return not self._is_pair(row, below)

    def _heads_numbers(self, row: Row, below: list[Row]) -> bool:
        """Whether a word stands above numbers, as in "a b label", or nothing above row numbers."""
        below = [other for other in below if len(other.cells) == len(row.cells) > 2]
        return bool(below) and any(
            (cell[:1].isalpha() or (column == 0 and not cell))
            and cell.lower() not in ("na", "nan", "null", "none")
            and all(is_number(other.cells[column]) for other in below)
            for column, cell in enumerate(row.cells)
            if column != 1
        )

    def _is_pair(self, row: Row, below: list[Row]) -> bool:
        """Whether the row names a protein, or begins with a name like those below it."""
        words = [cell for cell in row.cells if cell][:2]
        if len(words) < 2:
            return False
        if len(row.cells) == self._width and any(word in self._names for word in words):
            return True
        return self._are_names(words, below)

    def _is_title(self, at: int) -> bool:
        row, below = self._rows[at], self._rows[at + 1 :]
        filled = [cell for cell in row.cells if cell]
        if len(filled) > 1 and len(row.cells) == self._width:
            return False
        return not self._are_names(loose_cells(filled)[:2], below)

    def _are_names(self, words: list[str], below: list[Row]) -> bool:
        shapes = {_shape(cell) for other in below for cell in other.cells[:3]}
        return all(word in self._names or _shape(word) in shapes for word in words)


def _shape(name: str) -> str:
    """The same for the names of one series: P12345 and P54321, or geneA and geneB."""
    return "a" if len(name) == 1 and name.isalpha() else _SERIAL.sub("0", name)

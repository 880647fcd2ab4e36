"""What the readers of the interaction databases share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

from sprint_stream.formats.cells import Row, Table
from sprint_stream.formats.collector import Evidence


class DatabaseFormat(ABC):
    """A table with fixed columns.

    It is recognised by a row of data, since the header may be missing or reworded. That row
    also shows the `offset`: how many columns a spreadsheet or pandas has put in front.
    """

    title: str
    has_confidence: ClassVar[bool] = True

    def __init__(self, table: Table) -> None:
        self._table = table
        self.header: list[str] = []
        self.start = self.offset = 0
        self.titles: list[Row] = []
        for at, row in enumerate(table.sample):
            offsets = (n for n in range(3) if not row.is_comment and self.fits(row.cells[n:]))
            if (offset := next(offsets, None)) is not None:
                self.offset = offset
                self._find_start(table.sample[:at], row)
                break

    @property
    def is_recognised(self) -> bool:
        return self.start > 0

    @abstractmethod
    def fits(self, cells: list[str]) -> bool:
        """Whether these are the cells of a row in this format. May take note of its version."""

    @abstractmethod
    def evidence(self, line: int, cells: list[str]) -> Evidence:
        """What a row says. It has no mentions if it is too short to be read."""

    def rows(self) -> Iterator[Evidence]:
        for row in self._table.rows():
            if row.line >= self.start and not row.is_comment and row.cells != self.header:
                yield self.evidence(row.line, row.cells[self.offset :])

    def _find_start(self, above: list[Row], first: Row) -> None:
        """Rows above the first that fits may be data too, and only too odd to show the format."""
        self.start = first.line
        for row in reversed(above):
            filled = [cell for cell in row.cells if cell]
            if row.is_comment:
                self.header = self.header or row.cells
            elif self.header or 2 * len(filled) < len(first.cells):
                self.titles.insert(0, row)
            elif _holds_data(filled):
                self.start = row.line
            else:
                self.header = row.cells
        self.titles = [row for row in self.titles if row.line < self.start]


def _holds_data(cells: list[str]) -> bool:
    is_pandas_header = cells == [str(column) for column in range(len(cells))]
    return not is_pandas_header and any(c == "-" or ":" in c or c.isdigit() for c in cells)

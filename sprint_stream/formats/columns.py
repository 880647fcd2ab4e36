"""Works out from a table's first rows which columns hold the two names, and which a label."""

from collections.abc import Container, Iterable, Sequence
from itertools import chain, pairwise

from sprint_stream.formats.cells import Row, column_key, is_number
from sprint_stream.formats.column_names import (
    LABEL_COLUMNS,
    POSSIBLE_LABEL_COLUMNS,
    ROW_NUMBER_COLUMNS,
    named_sides,
)
from sprint_stream.formats.labels import is_label

_ROWS_LOOKED_UP = 100
_COLUMNS_SEARCHED = 20
# Fewer numbers than these can follow each other by chance.
_LEAST_ROW_NUMBERS = 3


class Columns:
    """The columns of the rows below a header. `names` are those of the proteins, if known."""

    def __init__(self, body: Sequence[Row], names: Container[str]) -> None:
        self._body, self._names = body, names

    def has_row_names(self) -> bool:
        """Whether a header that is one cell short lacks its first, as R's does."""
        if not self._names:
            return self._is_whole_numbers(0)
        return self._counts_rows(0, least=1) or (self.holds_names(2) and not self.holds_names(0))

    def sides(self, header: Sequence[str]) -> tuple[int, int]:
        """Those that the header names, or else the first two; others only if these fit nothing."""
        named = list(named_sides(header))
        likeliest = named[0] if named else self._first_two(header)
        if not self._names or any(self._are_pairs(likeliest)):
            return likeliest
        texts = [at for at in range(_COLUMNS_SEARCHED) if not all(map(is_number, self._cells(at)))]
        adjacent = ((a, b) for a, b in pairwise(texts) if b == a + 1)
        fitting = (sides for sides in chain(named, adjacent) if _mostly(self._are_pairs(sides)))
        return next(fitting, likeliest)

    def label(self, header: Sequence[str], a: int, b: int) -> int:
        """The column to watch for labels. It may turn out to hold none, or lie past the end."""
        keys = [column_key(cell) for cell in header]
        if named := [keys.index(key) for key in LABEL_COLUMNS if key in keys]:
            return named[0]
        possible = [b + 1 if self._cells(b + 1) else b + 2]
        possible += (keys.index(key) for key in POSSIBLE_LABEL_COLUMNS if key in keys)
        if a > 0 and not header and not self._counts_up(a - 1):
            possible.append(a - 1)
        return next((at for at in possible if at not in (a, b) and self._is_labels(at)), b + 1)

    def holds_names(self, column: int) -> bool:
        cells = self._cells(column)[:_ROWS_LOOKED_UP]
        return not self._is_labels(column) and _mostly(cell in self._names for cell in cells)

    def _first_two(self, header: Sequence[str]) -> tuple[int, int]:
        """After any that are empty or only number the rows."""
        starts = (next(at for at, cell in enumerate(row.cells) if cell) for row in self._body)
        column = min(starts, default=0)
        if header and len(header) <= column + 2:
            return column, column + 1
        is_named = bool(header) and column_key(header[column]) in ROW_NUMBER_COLUMNS
        column += self._is_whole_numbers(column) if is_named else self._counts_rows(column)
        return column, column + 1

    def _counts_rows(self, column: int, least: int = _LEAST_ROW_NUMBERS) -> bool:
        """Proteins may have numbers for names too, as Entrez genes do."""
        is_wide = _mostly(len(row.cells) > column + 2 for row in self._body)
        if not (is_wide and self._is_whole_numbers(column)):
            return False
        if self._is_labels(column) or not self.holds_names(column):
            following = self._cells(column + 1) + self._cells(column + 2)
            are_words = 4 * sum(map(is_number, following)) < len(following)
            return are_words or self.holds_names(column + 2)
        is_counter = len(self._body) >= least and self._counts_up(column)
        return is_counter and self.holds_names(column + 2)

    def _counts_up(self, column: int) -> bool:
        cells = self._cells(column)
        return any(cells == [str(first + n) for n in range(len(cells))] for first in (0, 1))

    def _is_whole_numbers(self, column: int) -> bool:
        cells = self._cells(column)
        return sum(map(str.isdigit, cells)) > 0.9 * len(cells)

    def _is_labels(self, column: int) -> bool:
        cells = self._cells(column)
        return bool(cells) and all(map(is_label, cells))

    def _are_pairs(self, sides: tuple[int, int]) -> Iterable[bool]:
        for row in self._body[:_ROWS_LOOKED_UP]:
            yield len(row.cells) > sides[1] and all(row.cells[at] in self._names for at in sides)

    def _cells(self, column: int) -> list[str]:
        """Those that are filled."""
        return [cell for row in self._body for cell in row.cells[column : column + 1] if cell]


def _mostly(outcomes: Iterable[bool]) -> bool:
    listed = list(outcomes)
    return 2 * sum(listed) > len(listed)

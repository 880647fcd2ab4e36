"""Works out from its first rows where a table's pairs begin, and what its columns hold."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import combinations

from sprint_stream.formats.cells import SPACES, Row, Table, column_key, is_number

TITLE = "a line above the table was taken for a title"
HEADER = "the line was taken for a header"

LABEL_COLUMNS = ("label", "labels", "interacts", "interacting", "isinteraction", "ytrue", "truth")
CONFIDENCE_COLUMNS = ("combinedscore", "confidence", "score", "miscore", "weight", "probability")
GROUP_COLUMNS = ("class", "fold", "part")

_MAX_ROWS_ABOVE = 20
_OWN_COLUMNS = (("proteina", "proteinb"), ("protein", "partner"))
_ROLES = {
    frozenset(roles.split("/"))
    for roles in (
        "bait/prey", "bait/hit", "source/target", "from/to", "query/hit", "query/target",
        "query/subject", "host/pathogen", "host/virus", "ligand/receptor", "first/second",
        "left/right", "src/dst", "old/new",
    )
}  # fmt: skip
_HEADER_WORD = re.compile(
    r"(prot(ein)?|gene|interact(or|ant)|node|partner|uniprot(kb)?|acc(ession)?|id(entifier)?|name"
    r"|symbol|orf|ensembl|seq|item|entry|col(umn)?|var|field|alias|synonym|bait|prey|source|target)s?"
)
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_SIDE = re.compile(r"a|b|1|2|x|y|one|two")
# What pandas, R and people call two columns when they do not think about it.
_BARE_HEADERS = {("0", "1"), ("v1", "v2"), ("x1", "x2"), ("a", "b"), ("x", "y"), ("p1", "p2")}
_ROW_NUMBER_COLUMNS = ("", "unnamed0", "index", "x", "no", "nr", "n", "row", "1", "rank", "id")
_SERIAL = re.compile(r"\d+|(?<=[a-z_])[A-Z]$|(?<=_)[a-z]$")


@dataclass(frozen=True)
class Layout:
    """Pairs stand in columns `a` and `b` from line `start`. `header` has a cell for each column."""

    start: int
    width: int
    a: int
    b: int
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
            and (self.header[self.a], self.header[self.b])
            in (("protein_a", "protein_b"), ("protein", "partner"))
            and self.column("score", "rank") is not None
            and self.column(*LABEL_COLUMNS) is None
        )


def find_layout(table: Table, names: Container[str] = ()) -> Layout:
    """`names` are those of the proteins, if they are known: a row with one is never a header."""
    rows = [row for row in table.sample if not is_comment(row, names)]
    if not rows:
        return Layout(table.text.head_line, 2, 0, 1)
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    start = _Start(rows, width, table.separator == SPACES, names)
    header_row, titles, body = start.split()
    if header_row is None and body:
        comments = [row for row in table.sample if row.line < body[0].line and row.is_comment]
        header_row = start.commented_header(comments[-1], body) if comments else None
    header = header_row.cells if header_row else []
    # R writes no name above its row numbers.
    if header and len(header) == width - 1 and _counts_rows(body, 0):
        header = ["", *header]
    a, b = named_columns(header) or _first_columns(header, body, names)
    header = header if len(header) > b else []
    first_line = max((row.line + 1 for row in (header_row, *titles) if row), default=0)
    return Layout(first_line, max(width, b + 1), a, b, header, header_row, titles)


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
        if keys[:2] in _BARE_HEADERS:
            is_numbering = keys == tuple(map(str, range(len(keys)))) and not row.cells[0]
            if is_numbering:
                return True
            # Real names such as P1 and P2 are too common to be taken for a header on sight.
            looks_so = bool(below) and (keys[0] in ("0", "v1") or bool(self._names))
        else:
            looks_so = sum(map(_is_header_cell, cells)) >= 2 or named_columns(cells) is not None
        if not (looks_so or self._heads_numbers(row, below)):
            return False
        return not self._is_pair(row, below)

    def _heads_numbers(self, row: Row, below: list[Row]) -> bool:
        """Whether a word stands above a column of numbers, as "label" does in "a b label"."""
        below = [other for other in below if len(other.cells) == len(row.cells)]
        return bool(below) and any(
            cell[:1].isalpha()
            and cell.lower() not in ("na", "nan", "null", "none")
            and all(is_number(other.cells[column]) for other in below)
            for column, cell in enumerate(row.cells[2:], 2)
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


def _is_header_cell(cell: str) -> bool:
    words = [word.lower() for word in _WORDS.findall(cell)]
    if any(word.isdigit() and word not in ("1", "2") for word in words):
        return False
    key = column_key(cell)
    return any(
        map(_HEADER_WORD.fullmatch, (*words, key, key[:-1] if _SIDE.match(key[-1:]) else ""))
    )


def named_columns(header: Sequence[str]) -> tuple[int, int] | None:
    """The two columns whose names say that they are the two sides."""
    keys = [column_key(cell) for cell in header[:100]]
    for first, second in _OWN_COLUMNS:
        if first in keys and second in keys:
            a, b = sorted((keys.index(first), keys.index(second)))
            return a, b
    for a, b in combinations(range(len(keys)), 2):
        are_roles = frozenset((keys[a], keys[b])) in _ROLES
        if are_roles or (_are_twins(keys[a], keys[b]) and _is_header_cell(header[a])):
            return a, b
    return None


def _are_twins(first: str, second: str) -> bool:
    if len(first) != len(second):
        return False
    differences = [{x, y} for x, y in zip(first, second, strict=True) if x != y]
    return differences in ([{"a", "b"}], [{"1", "2"}], [{"x", "y"}])


def _first_columns(
    header: Sequence[str], body: list[Row], names: Container[str]
) -> tuple[int, int]:
    """The first two, after any that are empty or only number the rows."""
    column = min((next(i for i, c in enumerate(row.cells) if c) for row in body), default=0)
    if _counts_rows(body, column):
        if header:
            has_room = len(header) > column + 2
            column += has_room and column_key(header[column]) in _ROW_NUMBER_COLUMNS
        elif all(len(row.cells) > column + 2 for row in body):
            following = [cell for row in body for cell in row.cells[column + 1 : column + 3]]
            are_names = 4 * sum(map(is_number, following)) < len(following)
            column += are_names and not all(row.cells[column] in names for row in body)
    return column, column + 1


def _counts_rows(body: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in body if len(row.cells) > column + 1 and row.cells[column]]
    return bool(cells) and sum(map(str.isdigit, cells)) > 0.9 * len(cells)

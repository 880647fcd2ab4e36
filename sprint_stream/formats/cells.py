"""Lines as rows of cells, however they are separated and quoted."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from sprint_stream.formats.tables import FORMULA
from sprint_stream.formats.text import Chunk, Text, numbered_lines

SPACES = " "

# The fence comes with a table that was copied from Markdown.
_COMMENT_STARTS = ("#", "```")
_SAMPLE_ROWS = 1000
_LINES_IN_A_CELL = 20
_EXCEL_SEPARATOR = re.compile(r'\s*"?sep=(.)"?\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_FIRST_SEPARATOR = re.compile(r"\s*[^\s,;]*\s*([,;])")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_CURLY_QUOTES = re.compile("[\u201c\u201d\u201e]")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(_COMMENT_STARTS)

    def __str__(self) -> str:
        return f"line {self.line}: {' '.join(filter(None, self.cells))}"


class Table:
    """The rows of a text that are not blank. `sample` holds the first of them, to look ahead."""

    def __init__(self, text: Text) -> None:
        self.text = text
        declared = _EXCEL_SEPARATOR.match(text.head)
        self._first_line = text.head_line + (declared[0].count("\n") if declared else 0)
        self.separator = declared[1] if declared else _separator(text.head)
        self.sample = list(islice(self.rows_of((text.head_line, text.head)), _SAMPLE_ROWS))

    def rows(self) -> Iterator[Row]:
        for chunk in self.chunks():
            yield from self.rows_of(chunk)

    def chunks(self) -> Iterator[Chunk]:
        """The text's chunks, joined where one ends inside a quoted cell."""
        chunks = self.text.chunks()
        for line, content in chunks:
            if content.count('"') % 2:
                content += next(chunks, (0, ""))[1]
            yield line, content

    def rows_of(self, chunk: Chunk) -> Iterator[Row]:
        first, content = chunk
        if not content.isascii():
            content = _CURLY_QUOTES.sub('"', content)
        lines = content.split("\n")
        separator = None if self.separator == SPACES else self.separator
        quoted_cell = self.separator + '"'
        next_line = self._first_line
        for line, typed in enumerate(lines, first):
            if line < next_line:
                continue
            if '"' in typed and (separator != "\t" or quoted_cell in f"\t{typed}"):
                cells, used = self._unquoted(lines[line - first : line - first + _LINES_IN_A_CELL])
                next_line = line + used
            else:
                cells = list(map(str.strip, typed.split(separator)))
            if separator == "," and "'" in typed:
                cells = list(map(_without_apostrophe, cells))
            if any(cells):
                yield Row(line, cells)

    def columns_of(self, content: str, width: int, wanted: Iterable[int]) -> list[list[str]] | None:
        """The quick way through a chunk whose every line has `width` bare cells; else None."""
        lines = content.count("\n")
        if not content.isascii() or any(mark in content for mark in "\"'#`"):
            return None
        if self.separator == SPACES:
            cells = content.replace("\n", " \0 ").split()
        elif " " in content or (self.separator != "\t" and "\t" in content):
            return None
        else:
            cells = content.replace("\n", f"{self.separator}\0{self.separator}").split(
                self.separator
            )[:-1]
        if len(cells) != lines * (width + 1) or cells[width :: width + 1].count("\0") != lines:
            return None
        return [cells[column :: width + 1] for column in wanted]

    def _unquoted(self, lines: list[str]) -> tuple[list[str], int]:
        """The cells of the row that starts with the first line, and how many lines it takes."""
        spaced = self.separator == SPACES
        if spaced:
            lines = [" ".join(lines[0].split())]
        reader = csv.reader(
            (f"{line.rstrip(' ')}\n" for line in lines),
            delimiter=self.separator,
            skipinitialspace=True,
            strict=True,
        )
        try:
            cells, used = next(reader), reader.line_num
        except csv.Error:  # A stray quote is text, and must not swallow the rows after it.
            cells, used = [_without_quotes(cell) for cell in lines[0].split(self.separator)], 1
        return [_without_formula(" ".join(cell.split())) for cell in cells], used


def as_number(cell: str) -> float:
    """With a decimal point or a decimal comma; NaN for anything else."""
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def column_key(cell: str) -> str:
    """A column's name without what differs between "#Protein A", "protein_a" and "Protein.A"."""
    return "".join(filter(str.isalnum, cell.lower()))


def _separator(head: str) -> str:
    """Each line votes for the first separator in it, so that titles and notes are outvoted."""
    votes = Counter({SPACES: 0, "\t": 0, ";": 0, ",": 0})
    lines = (typed for _, typed in numbered_lines((1, head)) if typed.strip()[:1] not in "#")
    for typed in islice(lines, _SAMPLE_ROWS):
        typed = _QUOTED.sub("x", typed)
        if "\t" in typed.strip():
            votes["\t"] += 2
        elif found := _FIRST_SEPARATOR.match(typed):
            votes[found[1]] += 2
        elif len(typed.split()) > 1:
            votes[SPACES] += 1
            # "Protein A,Protein B" may be either.
            votes.update(separator for separator in ";," if separator in typed)
    return votes.most_common(1)[0][0]


def _without_quotes(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _without_apostrophe(cell: str) -> str:
    """Undoes what keeps a spreadsheet from running a cell of our own CSV."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _without_formula(cell: str) -> str:
    """Some programs write ="007" so that a spreadsheet keeps the zeros."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell

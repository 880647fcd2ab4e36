"""Substitution matrices: the built-in ones, and files in NCBI's layout."""

import re
from importlib.resources import as_file, files
from pathlib import Path

from sprint_stream.core.alphabet import LETTERS
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Matrix
from sprint_stream.formats.account import shown
from sprint_stream.formats.text import FilePath, Text, open_text

BUILT_IN = ("PAM120", "BLOSUM62", "BLOSUM80")

_CELL = re.compile(r'[^\s,;"]+')
_WHOLE_NUMBER = re.compile(r"([+-]?\d{1,9})(\.0*)?")
_LAYOUT = "Give a matrix in NCBI's layout: a line of letters, then a line of scores for each."


def read_matrix(source: FilePath) -> Matrix:
    """A built-in matrix by its name, in any case, or the matrix in a file."""
    if isinstance(source, str) and (name := source.upper()) in BUILT_IN:
        resource = files("sprint_stream.formats") / "matrices" / f"{name}.txt"
        with as_file(resource) as path, open_text(path) as text:
            return Matrix(name, _read_scores(text))
    if isinstance(source, str) and source.isalnum() and not _exists(source):
        raise InputError(
            f"There is no matrix {shown(source)}. Choose {', '.join(BUILT_IN)}, or give a file."
        )
    with open_text(source) as text:
        return Matrix(Path(text.name).name, _read_scores(text))


def _exists(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:
        return False


def _read_scores(text: Text) -> tuple[tuple[int, ...], ...]:
    text.refuse_empty("substitution scores")
    columns: list[str] = []
    rows: dict[str, dict[str, int]] = {}
    for line, content in text.lines():
        cells = _CELL.findall(content.partition("#")[0].upper().replace("\N{MINUS SIGN}", "-"))
        if cells and columns:
            # Some editions leave out the letter of each row.
            labelled = not _WHOLE_NUMBER.fullmatch(cells[0])
            letter = cells.pop(0) if labelled else columns[len(rows) % len(columns)]
            if letter in rows:
                raise InputError(f"{text.at(line)}: a second row for {letter}. Remove one.")
            rows[letter] = _read_row(cells, columns, text.at(line))
        elif len(cells) > 1 and all(len(cell) == 1 for cell in cells):
            if len(set(cells)) < len(cells):
                raise InputError(f"{text.at(line)}: a letter heads two columns. {_LAYOUT}")
            columns = cells
    if not rows:
        raise InputError(f"{text.name} is not a substitution matrix. {_LAYOUT}")
    if missing := [letter for letter in LETTERS if letter not in rows or letter not in columns]:
        raise InputError(
            f"{text.name} has no scores for {', '.join(sorted(missing))}. "
            "Give a row and a column to each of the 20 amino acids, and to B, Z and X."
        )
    return tuple(tuple(rows[first][second] for second in LETTERS) for first in LETTERS)


def _read_row(cells: list[str], columns: list[str], where: str) -> dict[str, int]:
    if len(cells) != len(columns):
        raise InputError(f"{where}: {len(cells)} scores for {len(columns)} letters. {_LAYOUT}")
    scores = {}
    for letter, cell in zip(columns, cells, strict=True):
        if not (number := _WHOLE_NUMBER.fullmatch(cell)):
            raise InputError(f"{where}: {shown(cell)} is not a whole number. Round the scores.")
        scores[letter] = int(number[1])
    return scores

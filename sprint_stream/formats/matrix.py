"""Substitution matrices: the built-in ones, and files in NCBI's layout."""

import os
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

from sprint_stream.core.alphabet import LETTERS
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Matrix

BUILT_IN = ("PAM120", "BLOSUM62", "BLOSUM80")


def read_matrix(source: str | os.PathLike[str]) -> Matrix:
    """A built-in matrix by its name, in any case, or the matrix in a file."""
    if isinstance(source, str) and (name := source.upper()) in BUILT_IN:
        text = (files("sprint_stream.formats") / "matrices" / f"{name}.txt").read_text("ascii")
        return _parse(name, enumerate(text.splitlines(), 1))
    path = Path(source)
    if not path.is_file():
        raise InputError(f"{path} is neither a file nor one of {', '.join(BUILT_IN)}.")
    return _parse(path.name, enumerate(path.read_text("latin-1").splitlines(), 1))


def _parse(name: str, lines: Iterable[tuple[int, str]]) -> Matrix:
    columns, *rows = [line.split() for _, line in lines if line.strip() and line[0] != "#"]
    scores = {row[0]: dict(zip(columns, map(int, row[1:]), strict=True)) for row in rows}
    return Matrix(name, tuple(tuple(scores[a][b] for b in LETTERS) for a in LETTERS))

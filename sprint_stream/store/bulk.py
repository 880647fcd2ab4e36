"""Many rows at a time. Hundreds to a statement go in three times as fast as by `executemany`."""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROWS_PER_STATEMENT = 250


def _statement(table: str, rows: int, width: int, conflict: str) -> str:
    # Unlike the default, "fail" and "ignore" spare SQLite a journal for each statement.
    row = f"({','.join('?' * width)})"
    return f"insert or {conflict} into {table} values {','.join([row] * rows)}"


def insert_rows(connection: sqlite3.Connection, table: str, rows: Iterable[Sequence[Any]]) -> None:
    remaining = iter(rows)
    while batch := list(islice(remaining, ROWS_PER_STATEMENT)):
        statement = _statement(table, len(batch), len(batch[0]), "fail")
        connection.execute(statement, list(chain.from_iterable(batch)))


def insert_columns(
    connection: sqlite3.Connection,
    table: str,
    columns: Sequence[NDArray[Any]],
    conflict: str = "fail",
) -> None:
    """Inserts arrays of equal length, without making a tuple for each row."""
    width = len(columns)
    for start in range(0, len(columns[0]), ROWS_PER_STATEMENT):
        parts = [column[start : start + ROWS_PER_STATEMENT] for column in columns]
        values: list[Any] = [None] * (width * len(parts[0]))
        for place, part in enumerate(parts):
            values[place::width] = part.tolist()
        connection.execute(_statement(table, len(parts[0]), width, conflict), values)


def read_integers(cursor: sqlite3.Cursor, limit: int | None = None) -> NDArray[np.int64]:
    """The next rows of a query, as an array of shape (rows, columns)."""
    values = np.fromiter(chain.from_iterable(islice(cursor, limit)), np.int64)
    return values.reshape(-1, len(cursor.description))

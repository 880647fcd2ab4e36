"""The ranked pairs that were kept."""

import sqlite3
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprint_stream.store.bulk import insert_columns
from sprint_stream.store.schema import PREDICTION_INDEXES, index_predictions

SORTING_THREADS = 2


class PredictionBatch(NamedTuple):
    """Columns of rows in rank order. `a` and `b` are slots, and `a` has the lesser name."""

    rank: NDArray[np.integer[Any]]
    a: NDArray[np.integer[Any]]
    b: NDArray[np.integer[Any]]
    score: NDArray[np.float64]
    known: NDArray[np.uint8]
    confidence: NDArray[np.float64] | None


class Predictions:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def replace(self, batches: Iterable[PredictionBatch], threads: int = 1) -> tuple[int, int]:
        """Returns the number of rows, and the rank up to which none is missing."""
        for name in PREDICTION_INDEXES:
            self._connection.execute(f"drop index if exists {name}")
        self._connection.execute("delete from _predictions")
        rows = unbroken = 0
        for batch in batches:
            columns = {name: x for name, x in batch._asdict().items() if x is not None}
            table = f"_predictions ({', '.join(columns)})"
            insert_columns(self._connection, table, list(columns.values()))
            places = np.arange(rows + 1, rows + len(batch.rank) + 1)
            unbroken += int(np.count_nonzero(batch.rank == places))
            rows += len(batch.rank)
        self._connection.execute(f"pragma threads = {min(threads, SORTING_THREADS) - 1}")
        index_predictions(self._connection)
        return rows, unbroken

    def drop_retired(self) -> int:
        """Deletes the rows of proteins that are gone, and returns how many there were."""
        retired = "(select id from _sequences except select id from _proteins)"
        query = f"delete from _predictions where a in {retired} or b in {retired}"
        return self._connection.execute(query).rowcount

    def partners(self, name: str, limit: int) -> list[tuple[Any, ...]]:
        """One protein's best rows of the view `partners`."""
        # The plus keeps SQLite from walking through all pairs to get them in rank order.
        query = "select * from partners where protein = ? order by +rank limit ?"
        return self._connection.execute(query, [name, limit]).fetchall()

    def rank(self, name: str, other: str) -> int | None:
        query = "select rank from predictions where protein_a = ? and protein_b = ?"
        row = self._connection.execute(query, sorted((name, other))).fetchone()
        return None if row is None else int(row[0])

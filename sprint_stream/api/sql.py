"""Read-only queries. They need only the database's file."""

from collections.abc import Generator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from sprint_stream.api.options import FilePath
from sprint_stream.store.queries import run_query


class Rows:
    """Iterates over the rows of a query. The database is open until they end or it is closed."""

    def __init__(self, rows: Generator[tuple[Any, ...], None, None]) -> None:
        self._rows = rows
        self.columns: tuple[str, ...] = next(rows)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> tuple[Any, ...]:
        return next(self._rows)

    def close(self) -> None:
        self._rows.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def sql(database: FilePath, query: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> Rows:
    """Runs one read-only statement. `parameters` fill its `?` or `:name` placeholders."""
    return Rows(run_query(Path(database), query, parameters))

"""Users' own SQL, which may read and do nothing else."""

import sqlite3
from collections.abc import Generator, Mapping, Sequence
from pathlib import Path
from typing import Any

from sprint_stream.core.errors import InputError
from sprint_stream.store.connections import snapshot
from sprint_stream.store.failures import error_code

# `query_only` stops every statement that writes to the database. These could get round it.
_FORBIDDEN = {
    sqlite3.SQLITE_ATTACH,
    sqlite3.SQLITE_DETACH,
    sqlite3.SQLITE_SAVEPOINT,
    sqlite3.SQLITE_TRANSACTION,
}
_DESCRIBING_PRAGMAS = {
    "collation_list",
    "compile_options",
    "database_list",
    "foreign_key_list",
    "function_list",
    "index_info",
    "index_list",
    "index_xinfo",
    "integrity_check",
    "quick_check",
    "table_info",
    "table_list",
    "table_xinfo",
}
# These read when they have no argument.
_VALUE_PRAGMAS = {
    "application_id",
    "data_version",
    "encoding",
    "freelist_count",
    "journal_mode",
    "page_count",
    "page_size",
    "schema_version",
    "user_version",
}
_FAULTS_OF_THE_QUERY = {
    None,
    sqlite3.SQLITE_ERROR,
    sqlite3.SQLITE_MISMATCH,
    sqlite3.SQLITE_RANGE,
    sqlite3.SQLITE_TOOBIG,
}


def _authorize(action: int, name: str | None, argument: str | None, *_: str | None) -> int:
    if action == sqlite3.SQLITE_PRAGMA:
        pragma = (name or "").lower()
        allowed = pragma in _DESCRIBING_PRAGMAS or (pragma in _VALUE_PRAGMAS and argument is None)
    else:
        allowed = action not in _FORBIDDEN
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def _plain(value: Any) -> Any:
    """The driver would bind a NumPy number as a blob, which compares above every number."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def run_query(
    path: Path, query: str, parameters: Sequence[Any] | Mapping[str, Any]
) -> Generator[tuple[Any, ...], None, None]:
    """Yields the names of the columns, then the rows."""
    if isinstance(parameters, Mapping):
        parameters = {name: _plain(value) for name, value in parameters.items()}
    else:
        parameters = [parameters] if isinstance(parameters, str) else list(map(_plain, parameters))
    with snapshot(path) as connection:
        connection.set_authorizer(_authorize)
        try:
            cursor = connection.execute(query, parameters)
            if cursor.description is None:
                raise InputError("The query asks for nothing. Give a SELECT statement.")
            yield tuple(column[0] for column in cursor.description)
            yield from cursor
        except (OverflowError, UnicodeEncodeError) as error:
            raise InputError(f"The query or a parameter cannot be used: {error}.") from error
        except sqlite3.Error as error:
            code = error_code(error)
            if code in (sqlite3.SQLITE_AUTH, sqlite3.SQLITE_READONLY) or "VACUUM" in str(error):
                raise InputError(
                    "`sql` is read-only. To add tables of your own, open the file with "
                    "sqlite-utils, the sqlite3 shell or pandas."
                ) from error
            if code not in _FAULTS_OF_THE_QUERY:
                raise
            raise InputError(
                f"The query failed: {str(error).rstrip('.')}. The views are predictions, partners, "
                'proteins, unmatched and accounts; "pragma table_info(partners)" lists the '
                "columns of one."
            ) from error

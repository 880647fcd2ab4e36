"""Small things: settings, the list of shards, accounts, and the learned model."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

ShardRow = tuple[str, int, str, str]


class Settings:
    """JSON values by key. None stands for a key that is absent."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def __getitem__(self, key: str) -> Any:
        row = self._connection.execute("select json from _settings where key = ?", [key]).fetchone()
        return None if row is None else json.loads(row[0])

    def __setitem__(self, key: str, value: Any) -> None:
        if value is None:
            self._connection.execute("delete from _settings where key = ?", [key])
        else:
            self._connection.execute(
                "insert or replace into _settings values (?, ?)", [key, json.dumps(value)]
            )


class Shards:
    """Rows of name, number of HSPs, checksum and recipe."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def read(self) -> list[ShardRow]:
        query = "select name, hsps, checksum, recipe from _shards order by id"
        return self._connection.execute(query).fetchall()

    def add(self, shards: Iterable[ShardRow]) -> None:
        self._connection.executemany("insert into _shards values (null, ?, ?, ?, ?)", shards)

    def clear(self) -> None:
        self._connection.execute("delete from _shards")


class Accounts:
    """The accounts of the files that the present contents came from, as JSON."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def read(self) -> list[dict[str, Any]]:
        rows = self._connection.execute("select json from _accounts order by id")
        return [json.loads(text) for (text,) in rows]

    def add(self, account: Mapping[str, Any]) -> None:
        self._connection.execute(
            "insert into _accounts values (null, ?, ?)", [account["kind"], json.dumps(account)]
        )

    def clear(self, kind: str) -> None:
        self._connection.execute("delete from _accounts where kind = ?", [kind])


class ModelArrays:
    """The learned model: named arrays of plain numbers."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def read(self) -> dict[str, NDArray[Any]]:
        rows = self._connection.execute("select name, dtype, shape, data from _model")
        return {
            name: np.frombuffer(data, dtype).reshape(json.loads(shape))
            for name, dtype, shape, data in rows
        }

    def replace(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self._connection.execute("delete from _model")
        self._connection.executemany(
            "insert into _model values (?, ?, ?, ?)",
            ((name, x.dtype.str, json.dumps(x.shape), x.tobytes()) for name, x in arrays.items()),
        )

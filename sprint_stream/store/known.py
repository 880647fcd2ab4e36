"""Known pairs as they were given, so that they can be matched again when the proteins change."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sprint_stream.store.bulk import insert_columns, insert_rows, read_integers

Mention = tuple[str, ...]

BATCH_ROWS = 100_000


class KnownPairs:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def add(self, mentions: Sequence[Mention], a: NDArray[np.int32], b: NDArray[np.int32]) -> None:
        """Adds the pairs `(mentions[a[i]], mentions[b[i]])` that are not there yet."""
        ids = np.zeros(len(mentions), np.int32)
        used = np.zeros(len(mentions), np.bool_)
        used[a] = used[b] = True
        for place in np.flatnonzero(used).tolist():
            ids[place] = self._mention_id("\t".join(mentions[place]))
        for start in range(0, len(a), BATCH_ROWS):
            first, second = ids[a[start : start + BATCH_ROWS]], ids[b[start : start + BATCH_ROWS]]
            columns = np.minimum(first, second), np.maximum(first, second)
            insert_columns(self._connection, "_known", columns, conflict="ignore")

    def _mention_id(self, names: str) -> int:
        self._connection.execute("insert or ignore into _mentions (names) values (?)", [names])
        query = "select id from _mentions where names = ?"
        return int(self._connection.execute(query, [names]).fetchone()[0])

    def clear(self) -> None:
        self._connection.execute("delete from _known")
        self._connection.execute("delete from _mentions")

    def resolve(self, slot_of: Callable[[Mention], int]) -> None:
        """Matches every mention again. `slot_of` gives -1 for no protein and -2 for several."""
        rows = self._connection.execute("select id, names, protein from _mentions")
        found = ((slot_of(tuple(names.split("\t"))), key, was) for key, names, was in rows)
        changed = [(slot, key) for slot, key, was in found if slot != was]
        self._connection.executemany("update _mentions set protein = ? where id = ?", changed)

    def is_empty(self) -> bool:
        return self._connection.execute("select 1 from _known limit 1").fetchone() is None

    def count_unmatched(self) -> int:
        """The names that fit no protein, or several."""
        return int(self._connection.execute("select count(*) from unmatched").fetchone()[0])

    def matched(self) -> Iterator[NDArray[np.int64]]:
        """Batches of pairs of slots. Several pairs of mentions may give the same pair."""
        mentions = read_integers(self._connection.execute("select id, protein from _mentions"))
        slots = np.empty(mentions[:, 0].max(initial=0) + 1, np.int64)
        slots[mentions[:, 0]] = mentions[:, 1]
        rows = self._connection.execute("select a, b from _known")
        while len(pairs := slots[read_integers(rows, BATCH_ROWS)]):
            yield pairs[pairs.min(axis=1) >= 0]


class Aliases:
    """Users' own links between two names."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def read(self) -> Iterator[tuple[str, str]]:
        yield from self._connection.execute("select name, other from _aliases")

    def add(self, links: Iterable[tuple[str, str]]) -> None:
        insert_rows(self._connection, "_aliases", links)

    def clear(self) -> int:
        """Returns how many there were."""
        return self._connection.execute("delete from _aliases").rowcount

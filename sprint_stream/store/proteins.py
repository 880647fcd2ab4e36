"""The proteins, and the sequences of all slots."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.protein import Protein
from sprint_stream.store.bulk import insert_rows, read_integers


def _protein(row: tuple[Any, ...]) -> Protein:
    name, sequence, gene, description, set_name, aliases = row
    return Protein(name, sequence, gene, description, set_name, tuple(json.loads(aliases)))


def _annotation(protein: Protein) -> tuple[Any, ...]:
    aliases = json.dumps(protein.aliases)
    return protein.gene, protein.description, len(protein.sequence), protein.set, aliases


class Proteins:
    """Whatever lists the live proteins does so in the order of their names."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def read(self, *, sequences: bool = True) -> Iterator[Protein]:
        """With `sequences` false, each protein's is left empty."""
        sequence = "(select sequence from _sequences where id = _proteins.id)"
        rows = self._connection.execute(
            f"select name, {sequence if sequences else repr('')}, gene, description, set_name, "
            "aliases from _proteins order by name"
        )
        return map(_protein, rows)

    def get(self, name: str) -> Protein | None:
        row = self._connection.execute(
            "select name, sequence, gene, description, set_name, aliases "
            "from _proteins join _sequences using (id) where name = ?",
            # A name typed in another encoding may hold what SQLite cannot take.
            [name.encode(errors="backslashreplace").decode()],
        ).fetchone()
        return None if row is None else _protein(row)

    def names(self) -> list[str]:
        rows = self._connection.execute("select name from _proteins order by name")
        return [name for (name,) in rows]

    def slots(self) -> NDArray[np.int64]:
        return self._integers("id")

    def lengths(self) -> NDArray[np.int64]:
        return self._integers("length")

    def in_set(self, set_name: str) -> NDArray[np.bool_]:
        return self._integers("set_name = ?", set_name).astype(np.bool_)

    def _integers(self, expression: str, *parameters: str) -> NDArray[np.int64]:
        query = f"select {expression} from _proteins order by name"
        return read_integers(self._connection.execute(query, parameters))[:, 0]

    def sets(self) -> dict[str, int]:
        query = "select set_name, count(*) from _proteins group by set_name"
        return dict(self._connection.execute(query).fetchall())

    def totals(self) -> tuple[int, int]:
        """The numbers of proteins and of their residues."""
        query = "select count(*), coalesce(sum(length), 0) from _proteins"
        proteins, residues = self._connection.execute(query).fetchone()
        return proteins, residues

    def next_slot(self) -> int:
        query = "select coalesce(max(id) + 1, 0) from _sequences"
        return int(self._connection.execute(query).fetchone()[0])

    def slot_sequences(self) -> Iterator[str]:
        """The sequences by slot, retired ones too."""
        rows = self._connection.execute("select sequence from _sequences order by id")
        return (sequence for (sequence,) in rows)

    def slot_residues(self, first_slot: int = 0) -> int:
        """The number of residues from this slot on, retired ones too."""
        query = "select coalesce(sum(length(sequence)), 0) from _sequences where id >= ?"
        return int(self._connection.execute(query, [first_slot]).fetchone()[0])

    def add(self, proteins: Sequence[Protein]) -> None:
        """Gives the next slots to these proteins, in this order."""
        first = self.next_slot()
        sequences = ((slot, x.sequence) for slot, x in enumerate(proteins, first))
        self._connection.executemany("insert into _sequences values (?, ?)", sequences)
        rows = ((slot, x.name, *_annotation(x)) for slot, x in enumerate(proteins, first))
        insert_rows(self._connection, "_proteins", rows)

    def annotate(self, proteins: Iterable[Protein]) -> None:
        self._connection.executemany(
            "update _proteins set (gene, description, length, set_name, aliases) = (?, ?, ?, ?, ?) "
            "where name = ?",
            ((*_annotation(protein), protein.name) for protein in proteins),
        )

    def retire(self, names: Iterable[str]) -> None:
        self._connection.executemany("delete from _proteins where name = ?", zip(names))

    def clear(self) -> None:
        """Forgets every slot, for an index that starts anew."""
        self._connection.execute("delete from _proteins")
        self._connection.execute("delete from _sequences")

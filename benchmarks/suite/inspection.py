"""Facts about a database, by which runs are compared."""

import hashlib
import sqlite3
import time
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

import sprint_stream
from sprint_stream.api.database import open_database
from suite.bench import index_folder

LOOKUPS = 20
_ODD_CONSTANT = np.uint64(0x9E3779B97F4A7C15)


def connect(database: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True))


def contents(database: Path) -> dict[str, int]:
    info = sprint_stream.info(database)
    shards = (path.stat().st_size for path in index_folder(database).iterdir() if path.is_file())
    counts = ("proteins", "residues", "hsps", "known", "predictions")
    return {name: getattr(info, name) for name in counts} | {"shard_bytes": sum(shards)}


def hsp_digest(database: Path) -> str:
    """The same for the same HSPs, in whatever order, shards and slots they are stored."""
    total = count = 0
    with open_database(database) as opened:
        index = opened.index
        # Where each protein would lie if they had all arrived in the order of their names.
        shifts = np.cumsum(index.lengths) - index.lengths - index.starts
        for hsps in index.hsps():
            a, b = (hsps[side] + shifts[index.owners(hsps[side])] for side in "ab")
            places = (np.minimum(a, b) << 32 | np.maximum(a, b)).astype(np.uint64)
            total += int(_scrambled(_scrambled(places) + hsps["windows"]).sum())
            count += len(hsps)
    return f"{count}:{total % 2**64:016x}"


def prediction_digest(database: Path) -> str:
    digest = hashlib.sha256()
    with connect(database) as connection:
        rows = connection.execute(
            "select rank, protein_a, protein_b, score, known from predictions order by rank"
        )
        while batch := rows.fetchmany(10_000):
            digest.update(repr(batch).encode())
    return digest.hexdigest()[:16]


def spread_pairs(database: Path) -> list[tuple[str, str]]:
    """New pairs from all over the ranking, the best first."""
    with connect(database) as connection:
        pairs = connection.execute(
            "select protein_a, protein_b from predictions "
            "where not known and protein_a != protein_b order by rank"
        ).fetchall()
    return pairs[:: max(1, len(pairs) // LOOKUPS)][:LOOKUPS]


def slowest_lookups(database: Path) -> dict[str, float]:
    """Seconds for the slowest of some lookups, each on a new connection."""

    def seconds(query: str, *parameters: Any) -> float:
        start = time.perf_counter()
        with connect(database) as connection:
            connection.execute(query, parameters).fetchall()
        return time.perf_counter() - start

    pairs = spread_pairs(database)
    of_protein = "select * from partners where protein = ?"
    of_pair = "select * from predictions where protein_a = ? and protein_b = ?"
    return {
        "protein": max(seconds(of_protein, a) for a, _ in pairs),
        "best": max(seconds(f"{of_protein} order by rank limit 20", a) for a, _ in pairs),
        "pair": max(seconds(of_pair, a, b) for a, b in pairs),
    }


def _scrambled(values: np.ndarray) -> np.ndarray:
    values = (values ^ values >> np.uint64(31)) * _ODD_CONSTANT
    return (values ^ values >> np.uint64(29)) * _ODD_CONSTANT

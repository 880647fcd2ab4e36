"""The queries behind exports and the report."""

import json
import sqlite3
from collections.abc import Sequence
from typing import Any

_IS_CHOSEN = "in (select value from json_each(:proteins))"
_CONDITIONS = {
    "max_rank": "rank <= :max_rank",
    "min_score": "score >= :min_score",
    "known": "known = :known",
    # Through the ranks, so that each side is found by its own index.
    "proteins": f"rank in (select rank from partners where protein {_IS_CHOSEN})",
}


def select_predictions(
    connection: sqlite3.Connection,
    *,
    top: int | None = None,
    max_rank: int | None = None,
    min_score: float | None = None,
    known: bool | None = None,
    proteins: Sequence[str] | None = None,
) -> sqlite3.Cursor:
    """The first `top` rows of the view `predictions` that pass every filter, in rank order."""
    values: dict[str, Any] = {
        "max_rank": max_rank,
        "min_score": min_score,
        "known": known,
        "proteins": None if proteins is None else json.dumps(proteins),
        "top": -1 if top is None else top,
    }
    conditions = [condition for name, condition in _CONDITIONS.items() if values[name] is not None]
    return connection.execute(
        f"""select rank, protein_a, protein_b, score, known, confidence, gene_a, gene_b
        from predictions where {" and ".join(conditions) or "true"} order by rank limit :top""",
        values,
    )


def positive_scores(connection: sqlite3.Connection) -> sqlite3.Cursor:
    """Rows of a kept pair's score and whether it is known."""
    return connection.execute("select score, known from _predictions where score > 0")


def descriptions(connection: sqlite3.Connection, proteins: Sequence[str]) -> dict[str, str]:
    query = f"select name, description from _proteins where name {_IS_CHOSEN}"
    return dict(connection.execute(query, {"proteins": json.dumps(proteins)}))

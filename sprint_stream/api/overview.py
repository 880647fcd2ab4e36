"""A database's settings and state in words, for `info`, exports and the report."""

from collections.abc import Mapping
from typing import Any

from sprint_stream.api.results import Info
from sprint_stream.core import defaults
from sprint_stream.formats.display import file_size


def counts(info: Info) -> dict[str, int]:
    return {
        "Proteins": info.proteins,
        "Residues": info.residues,
        "HSPs": info.hsps,
        "Known pairs": info.known,
        "Predictions": info.predictions,
    }


def settings(info: Info) -> dict[str, str]:
    method = info.method
    words = {
        "Sets": ", ".join(f"{name} ({size:,})" for name, size in info.sets.items()),
        "Indexing": "matrix {matrix}, k {k}, t_hit {t_hit}, t_sim {t_sim}".format_map(method),
        "Seeds": " ".join(method["seeds"]),
    }
    if info.imported:
        words["Indexing"] += "; HSPs imported from a file"
    if info.ranking is not None:
        words |= _ranking_settings(info.ranking)
    sizes = file_size(info.database_bytes), file_size(info.index_bytes)
    return words | {"Disk": "{} database, {} index".format(*sizes)}


def warnings(info: Info) -> list[str]:
    """Why the predictions may not be what a reader expects."""
    if info.ranking is None:
        return [f"{info.database} holds no predictions yet. Run predict to make them."]
    if info.stale:
        from sprint_stream.api.settings import Ranking  # It loads the scoring kernels.

        return [
            "The proteins or known pairs have changed since the predictions were made. "
            f"To refresh them, run {Ranking.from_json(info.ranking).advice()}."
        ]
    return []


def _ranking_settings(ranking: Mapping[str, Any]) -> dict[str, str]:
    by = "SPRINT's score" if ranking["ranker"] == "sprint" else "learned confidence"
    words = {"Ranking": f"by {by}, t_hc {ranking['t_hc']}"}
    if ranking["prevalence"] is not None:
        words["Ranking"] += f", prevalence {ranking['prevalence']:g}"
    if ranking["between"] is not None:
        first, second = ranking["between"]
        among = f"among {first}" if first == second else f"between {first} and {second}"
        words["Ranking"] += f", {among}"

    kept = "every pair above zero"
    if ranking["top"] is not None:
        kept = f"the best {ranking['top']}, and each protein's best {defaults.PER_PROTEIN}"
    if ranking["min_score"] is not None:
        kept += f", if at least {ranking['min_score']:g}"
    return words | {"Kept": kept}

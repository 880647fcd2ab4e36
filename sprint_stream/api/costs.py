"""What a job will take, worked out before it starts."""

from dataclasses import dataclass

from sprint_stream import scoring
from sprint_stream.api.budget import Holdings
from sprint_stream.api.options import Options
from sprint_stream.api.settings import Ranking
from sprint_stream.core.method import Method
from sprint_stream.indexing import SearchCost, estimate_search
from sprint_stream.indexing.shards import BYTES_PER_HSP

# Measured on the human proteome.
_BYTES_PER_PREDICTION = 52
_PREDICTIONS_PER_SECOND = 250_000
_BYTES_PER_PROTEIN = 250
_BYTES_PER_KNOWN_PAIR = 20


@dataclass(frozen=True)
class Cost:
    seconds: float = 0.0
    least_memory: int = 0
    database_bytes: int = 0
    index_bytes: int = 0
    scratch_bytes: int = 0

    def then(self, other: "Cost") -> "Cost":
        """The cost of this stage followed by another."""
        return Cost(
            self.seconds + other.seconds,
            max(self.least_memory, other.least_memory),
            self.database_bytes + other.database_bytes,
            self.index_bytes + other.index_bytes,
            max(self.scratch_bytes, other.scratch_bytes),
        )


def least_for_any_command(method: Method, held: Holdings) -> int:
    """The memory for scoring, and for making a damaged shard again."""
    search = estimate_search(method, 0, held.residues, 1)
    return max(search.least_memory, scoring.least_memory(held.residues, held.proteins, held.known))


def cost_of_input(held: Holdings) -> Cost:
    size = held.residues + held.proteins * _BYTES_PER_PROTEIN + held.known * _BYTES_PER_KNOWN_PAIR
    return Cost(database_bytes=size)


def cost_of_search(search: SearchCost) -> Cost:
    return Cost(search.seconds, search.least_memory, 0, search.shard_bytes, search.scratch_bytes)


def expected_hsps(search: SearchCost) -> int:
    return round(search.shard_bytes / BYTES_PER_HSP)


def cost_of_ranking(
    held: Holdings, hsps: int, ranking: Ranking, selection: scoring.Selection, options: Options
) -> Cost:
    threads = options.thread_count()
    cost = scoring.estimate_scoring(held.residues, held.proteins, hsps, threads, selection)
    least_memory = 0
    if ranking.ranker == "learned":
        from sprint_stream.api import learned

        least_memory = learned.least_memory(held.proteins, held.known)
    rows = most_rows(selection, held.proteins)
    return Cost(
        cost.seconds + rows / _PREDICTIONS_PER_SECOND,
        least_memory,
        rows * _BYTES_PER_PREDICTION,
        cost.cache_bytes,
        cost.scratch_bytes,
    )


def most_rows(selection: scoring.Selection, proteins: int) -> int:
    best = selection.top_pairs(proteins) + selection.per_protein * proteins
    return min(selection.pairs(proteins), best)

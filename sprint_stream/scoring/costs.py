"""What scoring needs, known before it starts."""

from dataclasses import dataclass

from sprint_stream.core.defaults import PER_PROTEIN
from sprint_stream.scoring.passes import PAIR, pass_bytes
from sprint_stream.scoring.pieces import PIECE
from sprint_stream.scoring.selection import Selection
from sprint_stream.scoring.similarity import LEAST_WORKING_BYTES, cutting_bytes
from sprint_stream.scoring.sparse import CROSS, ENTRY
from sprint_stream.scoring.tiles import least_tile_bytes

# Proteomes have about so many pieces, counted in both lists, for each residue squared and
# each residue. Their repeats add HSPs, but few pieces.
_PIECES_A_SQUARED_RESIDUE = 2.3e-7
_PIECES_A_RESIDUE = 0.7
_ENTRIES_A_PIECE = 0.75
# A titin resembles about so many proteins before its windows are dropped.
_WIDEST_ROW = 50_000
# The HSPs, pieces and tracks that a question about such a protein holds.
_QUESTION_BYTES = 64_000_000
_QUESTION_BYTES_A_RESIDUE = 20
# Seconds on one core.
_SECONDS_AN_HSP = 1.3e-7
_SECONDS_A_PIECE = 3.5e-7
_SECONDS_AN_ENTRY_AND_ROW = 2e-10
_SECONDS_A_PAIR = 1e-7


@dataclass(frozen=True)
class ScoringCost:
    """Rough figures, for a well-studied proteome. Writing the database is not among them."""

    seconds: float
    # The most that is needed for a while. Panels are kept only if there is room, and do not count.
    scratch_bytes: int
    cache_bytes: int


def least_memory(
    residues: int, proteins: int, known: int = 0, per_protein: int = PER_PROTEIN
) -> int:
    """The least `Resources.memory` for everything in this package."""
    cutting = cutting_bytes(residues + proteins) + LEAST_WORKING_BYTES
    tiles = least_tile_bytes(proteins, min(proteins, _WIDEST_ROW), 8 * known + 16 * proteins)
    ranking = tiles + pass_bytes(proteins, min(per_protein, proteins))
    asking = tiles + 3 * residues + min(_QUESTION_BYTES, _QUESTION_BYTES_A_RESIDUE * residues)
    return max(cutting, ranking, asking)


def estimate_scoring(
    residues: int, proteins: int, hsps: int, threads: int, selection: Selection | None = None
) -> ScoringCost:
    selection = selection or Selection()
    pieces = proteins + min(
        2 * hsps, _PIECES_A_SQUARED_RESIDUE * residues**2 + _PIECES_A_RESIDUE * residues
    )
    entries = min(_ENTRIES_A_PIECE * pieces, proteins**2)
    pairs = proteins * (proteins + 1) // 2
    streaming = _SECONDS_AN_HSP * hsps + _SECONDS_A_PIECE * pieces
    multiplying = _SECONDS_AN_ENTRY_AND_ROW * entries * proteins / 2 + _SECONDS_A_PAIR * pairs
    # How many pairs pass a floor cannot be known beforehand.
    floor_alone = selection.top is None and selection.min_score is not None
    kept = 0 if floor_alone else selection.top_pairs(proteins)
    return ScoringCost(
        streaming / min(threads, 1.5) + multiplying / threads,
        int(max(PIECE.itemsize * pieces, 2 * PAIR.itemsize * kept)),
        int(residues + (ENTRY.itemsize + CROSS.itemsize / 5) * entries),
    )

"""From HSPs and known pairs to scores and ranks."""

from sprint_stream.scoring.costs import ScoringCost, estimate_scoring, least_memory
from sprint_stream.scoring.network import Network
from sprint_stream.scoring.pairs import score_pairs
from sprint_stream.scoring.panels import Panel, PanelScorer
from sprint_stream.scoring.ranks import RANKED, rank_pairs
from sprint_stream.scoring.selection import Selection, parse_top
from sprint_stream.scoring.similarity import Similarity, find_similarity, open_similarity, prune
from sprint_stream.scoring.sparse import ENTRY, SparseRows
from sprint_stream.scoring.tiles import SprintScorer, score_rows

__all__ = [
    "ENTRY",
    "RANKED",
    "Network",
    "Panel",
    "PanelScorer",
    "ScoringCost",
    "Selection",
    "Similarity",
    "SparseRows",
    "SprintScorer",
    "estimate_scoring",
    "find_similarity",
    "least_memory",
    "open_similarity",
    "parse_top",
    "prune",
    "rank_pairs",
    "score_pairs",
    "score_rows",
]

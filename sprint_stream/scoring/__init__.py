"""From HSPs and known pairs to scores and ranks.

    shards ─▶ counts ─▶ pieces ─▶ S and L ─▶ tiles ─▶ panels ─▶ ranked pairs
              └──────── cache/ ─────────┘      ▲      └─ work/ ─┘
                                               A

**S and L** (`pieces`, `similarity`). One pass over the shards makes the counts. A second cuts the
HSPs into pieces, which are sorted on scratch and added up into one symmetric sparse matrix of
`(protein, s, l)`. It does not depend on the known pairs, so it is cached under a fingerprint of
the index and `t_hc`, and answers single questions without the shards. Beside it lie the counts, and
the cross terms that a protein's score with itself needs. Rows are mapped or read a range at a time.

**Tiles** (`tiles`, `rows`, `pairs`). The totals are T = S·A·L + L·A·S. A tile is 32 rows of T, one
to a vector lane. First its rows of S·A and L·A are made, densely; then each column's sparse row of
S and L gathers from them. Nearly all of these numbers fit in 16 bits, where one instruction gives
s·l + l·s for eight lanes; the few that do not, or whose sum might pass 32 bits, go in doubles.
Proteins are taken in strips whose sums fit the second cache, and each thread owns its cells, so
nothing is locked. Single pairs need only one row of sums and a sparse dot product.

Every total is a whole number, held exactly in a double, and a score is one division of it. So no
order of work, thread count or instruction set can change a bit. A total of 2^53 is refused.

**Ranks** (`selection`, `passes`, `ranks`) work on any `PanelScorer`. The upper triangle is cut into
blocks of rows. The first pass makes a histogram of the values, which gives the cut-off, and finds
each protein's best partners. The second collects the pairs above the cut-off, and counts every pair
against the sorted list of those partners, which gives them exact ranks although the pairs around
them are never stored. The first pass keeps its panels if the disk has room; otherwise the second
makes them again. Blocks are planned from the input alone and checked before they are reused
(`checked`), so a rerun carries on with any resources.

**Questions** (`explain`, `sites`, `outside`) need to know where pieces lie, which the cache does
not hold. Each takes one filtered pass over the shards.
"""

from sprint_stream.scoring.costs import ScoringCost, estimate_scoring, least_memory
from sprint_stream.scoring.explain import Evidence, Explanation, Stretch, explain_pair
from sprint_stream.scoring.network import Network
from sprint_stream.scoring.outside import score_outside
from sprint_stream.scoring.pairs import score_pairs
from sprint_stream.scoring.panels import Panel, PanelScorer
from sprint_stream.scoring.ranks import RANKED, rank_pairs
from sprint_stream.scoring.rows import SprintScorer, score_rows
from sprint_stream.scoring.selection import Selection, parse_top
from sprint_stream.scoring.similarity import Similarity, find_similarity, open_similarity, prune
from sprint_stream.scoring.sites import Peak, SiteMap
from sprint_stream.scoring.sparse import ENTRY, SparseRows

__all__ = [
    "ENTRY",
    "RANKED",
    "Evidence",
    "Explanation",
    "Network",
    "Panel",
    "PanelScorer",
    "Peak",
    "ScoringCost",
    "Selection",
    "Similarity",
    "SiteMap",
    "SparseRows",
    "SprintScorer",
    "Stretch",
    "estimate_scoring",
    "explain_pair",
    "find_similarity",
    "least_memory",
    "open_similarity",
    "parse_top",
    "prune",
    "rank_pairs",
    "score_outside",
    "score_pairs",
    "score_rows",
]

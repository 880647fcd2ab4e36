"""What learning needs: enough known pairs, and memory. This module loads no optional library."""

import numpy as np

from sprint_stream.core.errors import InputError
from sprint_stream.core.resources import MB
from sprint_stream.sampling import Pairs, distinct_pairs

LEAST_PAIRS = 200
LEAST_PROTEINS = 50
# Of the pairs among the proteins that have partners. The rest stand in for negatives.
MOST_KNOWN_SHARE = 0.5

# Measured on Linux and rounded up. SciPy and scikit-learn stay loaded once they were imported.
LIBRARY_BYTES = 120 * MB


class TooFewPairsError(InputError):
    """The known pairs are too few to learn from."""


def require_examples(known: Pairs) -> None:
    known = distinct_pairs(known)
    known = known[known[:, 0] != known[:, 1]]
    proteins = len(np.unique(known))
    if len(known) < LEAST_PAIRS or proteins < LEAST_PROTEINS:
        raise TooFewPairsError(
            f"There are too few known pairs to learn from: {len(known):,} among {proteins:,} "
            f"proteins, self-interactions aside. The learned ranker needs at least {LEAST_PAIRS} "
            f"among {LEAST_PROTEINS}. Give more known pairs, or use --ranker sprint."
        )
    if len(known) > MOST_KNOWN_SHARE * proteins * (proteins - 1) / 2:
        raise TooFewPairsError(
            f"Most pairs of these {proteins:,} proteins are given as known, which leaves too few "
            "others to learn the difference from. Give only the pairs that interact, or use "
            "--ranker sprint."
        )


def ranker_memory(proteins: int, known: int) -> int:
    """A model and the tables that are made from it."""
    return 5 * MB + 2500 * proteins + 120 * known


def training_memory(proteins: int, known: int) -> int:
    """Descriptors and kernel features, the folds, and the examples, whose number has a ceiling."""
    examples = min(16 * known, 400_000)
    return LIBRARY_BYTES + 50 * MB + 4500 * proteins + 100 * known + 250 * examples

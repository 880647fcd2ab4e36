"""Pairs that are taken not to interact, because nothing says that they do."""

import numpy as np
from numpy.typing import NDArray

from sprint_stream.sampling.pairs import (
    Pairs,
    distinct_pairs,
    has_keys,
    pair_classes,
    pair_keys,
    pairs_of_keys,
    sorted_keys,
)

# The first rounds pair up the ends that are left over, which keeps each protein's count exact. The
# later ones draw afresh, for the ends of hubs that have no free partner among those.
_EXACT_ROUNDS = 20
_ROUNDS = 60


def draw_negatives(
    left: NDArray[np.int64],
    right: NDArray[np.int64],
    count: int,
    avoid: Pairs,
    rng: np.random.Generator,
) -> Pairs:
    """Distinct pairs of two proteins, one from `left` and one from `right`, and none in `avoid`.

    A protein is used in proportion to how often it is listed. Fewer than `count` pairs come back
    if the lists leave too few free.
    """
    if min(len(left), len(right), count) == 0:
        return np.empty((0, 2), np.int64)
    forbidden = sorted_keys(avoid)
    drawn = np.empty(0, np.int64)
    firsts, seconds = (np.resize(rng.permutation(ends), count) for ends in (left, right))
    for attempt in range(_ROUNDS):
        if attempt < _EXACT_ROUNDS:
            seconds = rng.permutation(seconds)
        else:
            firsts, seconds = rng.choice(left, len(firsts)), rng.choice(right, len(firsts))
        keys = pair_keys(np.column_stack([firsts, seconds]))
        free = np.zeros(len(keys), bool)
        free[np.unique(keys, return_index=True)[1]] = True
        free &= (firsts != seconds) & ~has_keys(forbidden, keys) & ~has_keys(drawn, keys)
        new = np.sort(keys[free])
        drawn = np.insert(drawn, np.searchsorted(drawn, new), new)
        firsts, seconds = firsts[~free], seconds[~free]
        if len(drawn) == count:
            break
    return pairs_of_keys(drawn)


def negatives_by_class(
    positives: Pairs,
    training_degrees: NDArray[np.int64],
    known: Pairs,
    sampling: str,
    ratio: float,
    rng: np.random.Generator,
) -> Pairs:
    """`ratio` negatives for each positive, of the same class, and neither known nor positive.

    "random" takes all proteins of `known` and `positives` as equally likely. "degree" uses each
    protein as often as that class's positives do, so that being a hub tells nothing.
    """
    positives = distinct_pairs(positives)
    avoid = np.concatenate([known, positives])
    members = np.flatnonzero(np.bincount(avoid.ravel()))
    classes = pair_classes(positives, training_degrees)
    drawn = []
    for pair_class in (1, 2, 3):
        own = positives[classes == pair_class]
        ends = own.ravel() if sampling == "degree" else members
        is_seen = training_degrees[ends] > 0
        seen, unseen = ends[is_seen], ends[~is_seen]
        left, right = {1: (seen, seen), 2: (seen, unseen), 3: (unseen, unseen)}[pair_class]
        if sampling == "degree" and pair_class != 2:
            # Both sides share one list. Halving it keeps the counts exact at a ratio of 1 too.
            left, right = np.split(rng.permutation(left), 2)
        drawn.append(draw_negatives(left, right, round(ratio * len(own)), avoid, rng))
    return np.concatenate(drawn)

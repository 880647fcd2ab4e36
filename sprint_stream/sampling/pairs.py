"""Sets of unordered pairs of protein numbers."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Pairs: TypeAlias = NDArray[np.int64]

_KEY_BASE = 1 << 32


def pair_keys(pairs: Pairs) -> NDArray[np.int64]:
    """One number for each pair, the same for both of its orders."""
    first, second = pairs.astype(np.int64, copy=False).T
    keys: NDArray[np.int64] = np.minimum(first, second) * _KEY_BASE + np.maximum(first, second)
    return keys


def sorted_keys(pairs: Pairs) -> NDArray[np.int64]:
    """The distinct keys. `np.unique` and `np.isin` hash them, which takes many times as long."""
    keys = np.sort(pair_keys(pairs))
    distinct: NDArray[np.int64] = keys[np.diff(keys, prepend=-1) > 0]
    return distinct


def has_keys(ordered: NDArray[np.int64], keys: NDArray[np.int64]) -> NDArray[np.bool_]:
    if len(ordered) == 0:
        return np.zeros(len(keys), bool)
    found: NDArray[np.bool_] = ordered.take(np.searchsorted(ordered, keys), mode="clip") == keys
    return found


def pairs_of_keys(keys: NDArray[np.int64]) -> Pairs:
    return np.column_stack(np.divmod(keys, _KEY_BASE))


def distinct_pairs(pairs: Pairs) -> Pairs:
    """Each pair once, the lesser protein first, in sorted order."""
    return pairs_of_keys(sorted_keys(pairs))


def contains(among: Pairs, pairs: Pairs) -> NDArray[np.bool_]:
    """Whether each of `pairs` is in `among`, in either order."""
    return has_keys(sorted_keys(among), pair_keys(pairs))


def degrees(pairs: Pairs, proteins: int) -> NDArray[np.int64]:
    """Each protein's number of partners in distinct `pairs`. It may be one of its own."""
    first, second = pairs.T
    return np.bincount(np.concatenate([first, second[first != second]]), minlength=proteins)


def pair_classes(pairs: Pairs, training_degrees: NDArray[np.int64]) -> NDArray[np.int64]:
    """Park and Marcotte's class: 1 if both proteins occur in training, 2 if one does, else 3."""
    classes: NDArray[np.int64] = 1 + (training_degrees[pairs] == 0).sum(axis=1)
    return classes

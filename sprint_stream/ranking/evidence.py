"""The features of a pair: what the sequences, the relatives and the known pairs say about it."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sprint_stream._kernels import confidence as kernel
from sprint_stream.ranking.algebra import UNIT, Sparse, adjacency, unit_rows
from sprint_stream.ranking.embeddings import Embeddings
from sprint_stream.ranking.homology import CERTAIN, Relatives
from sprint_stream.sampling import Pairs

Proteins: TypeAlias = NDArray[np.int64]

# The kinds of evidence, as `explain` names and describes them.
KINDS = {
    "sequences": "whether sequences of these two kinds interact in the known pairs",
    "partners": "how much each protein resembles the known partners of the other",
    "homology": "similarity of the two, and known pairs among their relatives",
    "network": "shared partners, and paths of three known pairs from one to the other",
    "degrees": "how many known partners the two have, and sequences like them",
    "lengths": "the lengths of the two",
}

# Each feature's name and kind. Sided and own features come twice, once for each protein.
_SHARED = {
    "broad": "sequences",
    "fine": "sequences",
    "partners match": "partners",
    "related": "homology",
    "relatives' pairs": "homology",
    "shared partners": "network",
    "paths of three": "network",
}
_SIDED = {
    "like a partner": "partners",
    "like a relative's partner": "homology",
    "related to a partner": "homology",
}
_OWN = {
    "degree": "degrees",
    "has partners": "degrees",
    "relatives' degrees": "degrees",
    "popularity": "degrees",
    "closest relative": "homology",
    "length": "lengths",
}
FEATURES = (*_SHARED.items(), *(x for x in _SIDED.items() for _ in range(2)), *[*_OWN.items()] * 2)

# A step through a protein of degree d weighs _STEP / sqrt(d).
_STEP = 1024
_MANTISSA_BITS = 23
_BITS_OF_ONE = 127 << _MANTISSA_BITS


@dataclass(frozen=True)
class _Product:
    """The cosine of a row of `left` and a row of `right`, less both proteins' handicaps."""

    left: NDArray[np.int16]
    right: NDArray[np.int16]
    handicaps: NDArray[np.float32] | None = None

    def fill(self, a: Proteins, b: Proteins, out: NDArray[np.float32]) -> None:
        kernel.dot_rows(self.left, self.right, a, b, out)
        out *= np.float32(UNIT**-2)
        if self.handicaps is not None:
            out -= self.handicaps[a] + self.handicaps[b]


@dataclass(frozen=True)
class _Paths:
    """The weight of the paths through three matrices, or two, on a scale of logarithms."""

    first: Sparse
    middle: Sparse
    last: Sparse | None
    # The least weight that matters. A power of two, so that dividing by it is exact.
    unit: int

    def fill(self, a: Proteins, b: Proteins, out: NDArray[np.float32]) -> None:
        reached = np.zeros(self.middle.shape[1], np.int64)
        kernel.sum_paths(self.first, self.middle, self.last, a, b, reached, out)
        out *= np.float32(1 / self.unit)
        out[:] = _log2_1p(out)


class Evidence:
    """Features are exact sums of integers, so they are the same for (a, b) and (b, a).

    Those that tell the two proteins apart come twice: first for the one with more known partners.
    `known` must be distinct pairs of two proteins.
    """

    def __init__(
        self,
        known: Pairs,
        lengths: NDArray[np.int64],
        relatives: Relatives,
        embeddings: Embeddings,
    ) -> None:
        network, similar = adjacency(known, len(lengths)), relatives.matrix()
        self.degrees = np.diff(network.indptr).astype(np.int64)
        self._precedence = self.degrees * len(lengths) + np.arange(len(lengths))
        steps = network.copy()
        steps.data = np.ceil(_STEP / np.sqrt(self.degrees[steps.indices])).astype(np.int32)
        similar_to, steps_to = similar.T.tocsr(), steps.T.tocsr()
        itself = sparse.eye_array(len(lengths), dtype=np.int32, format="csr")
        broad, fine, signs = embeddings.broad, embeddings.fine, embeddings.signs
        partners = unit_rows(steps @ fine.astype(np.int64))
        inherited = unit_rows(similar @ partners.astype(np.int64))

        self._shared: dict[str, _Product | _Paths] = {
            "broad": _Product(broad, broad, embeddings.crowding),
            "fine": _Product(fine * signs, fine),
            "partners match": _Product(partners * signs, partners),
            "related": _Paths(itself, similar + similar_to, None, 16),
            "relatives' pairs": _Paths(similar, network, similar, 1024),
            "shared partners": _Paths(steps, steps_to, None, _STEP**2 // 256),
            "paths of three": _Paths(steps, network, steps, _STEP**2 // 256),
        }
        self._sided: dict[str, tuple[_Product, _Product] | tuple[_Paths, _Paths]] = {
            "like a partner": (_Product(partners, fine), _Product(fine, partners)),
            "like a relative's partner": (_Product(inherited, fine), _Product(fine, inherited)),
            "related to a partner": (
                _Paths(network, similar_to, None, 16),
                _Paths(similar, network, None, 16),
            ),
        }
        self._own = {
            "degree": _log2_1p(self.degrees),
            "has partners": (self.degrees > 0).astype(np.float32),
            "relatives' degrees": _log2_1p(similar @ self.degrees / CERTAIN),
            "popularity": embeddings.popularity,
            "closest relative": _log2_1p(relatives.weights[:, 0] / 16),
            "length": _log2_1p(lengths),
        }

    def features(self, a: Proteins, b: Proteins) -> NDArray[np.float32]:
        """A row for each of FEATURES and a column for each pair. Keep equal `a` together."""
        table = np.empty((len(FEATURES), len(a)), np.float32)
        rows = iter(table)
        for name in _SHARED:
            self._shared[name].fill(a, b, next(rows))
        swapped = self._precedence[a] < self._precedence[b]
        for name in _SIDED:
            (forward, backward), one, other = self._sided[name], next(rows), next(rows)
            forward.fill(a, b, one)
            backward.fill(a, b, other)
            one[:], other[:] = np.where(swapped, other, one), np.where(swapped, one, other)
        for proteins in (np.where(swapped, b, a), np.where(swapped, a, b)):
            for name in _OWN:
                self._own[name].take(proteins, out=next(rows), mode="clip")
        return table


def _log2_1p(values: NDArray[Any]) -> NDArray[np.float32]:
    """About log2(1 + x), read from the bits of a float: quick, and the same on every processor."""
    bits = np.add(values, 1, dtype=np.float32).view(np.int32) - np.int32(_BITS_OF_ONE)
    logarithms: NDArray[np.float32] = bits.astype(np.float32) * np.float32(2.0**-_MANTISSA_BITS)
    return logarithms

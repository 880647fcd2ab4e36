"""The features of a pair: what the sequences, the relatives and the known pairs say about it."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sprint_stream._kernels import confidence as kernel
from sprint_stream.ranking.algebra import UNIT, Sparse, adjacency, unit_rows
from sprint_stream.ranking.bilinear import Embedding
from sprint_stream.ranking.homology import CERTAIN, Relatives
from sprint_stream.sampling import Pairs

Proteins: TypeAlias = NDArray[np.int64]

# The kinds of evidence, as `explain` names and describes them.
KINDS = {
    "sequences": "whether sequences of these two kinds interact in the known pairs",
    "partners": "how much each protein resembles the known partners of the other",
    "homology": "similarity of the two, and known pairs among their relatives",
    "network": "shared partners, and paths of three known pairs from one to the other",
    "degrees": "how many known partners the two and their relatives have",
    "lengths": "the lengths of the two",
}

# A step through a protein of degree d weighs _STEP / sqrt(d).
_STEP = 1024
_MANTISSA_BITS = 23
_BITS_OF_ONE = 127 << _MANTISSA_BITS


@dataclass(frozen=True)
class _Product:
    """The cosine of a row of `left` and a row of `right`."""

    left: NDArray[np.int16]
    right: NDArray[np.int16]

    def fill(self, a: Proteins, b: Proteins, out: NDArray[np.float32]) -> None:
        kernel.dot_rows(self.left, self.right, a, b, out)
        out *= np.float32(UNIT**-2)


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
        broad: Embedding,
        fine: Embedding,
    ) -> None:
        network, similar = adjacency(known, len(lengths)), relatives.matrix()
        self.degrees = np.diff(network.indptr).astype(np.int64)
        self._precedence = self.degrees * len(lengths) + np.arange(len(lengths))
        steps = network.copy()
        steps.data = np.ceil(_STEP / np.sqrt(self.degrees[steps.indices])).astype(np.int32)
        similar_to, steps_to = similar.T.tocsr(), steps.T.tocsr()
        itself = sparse.eye_array(len(lengths), dtype=np.int32, format="csr")
        partners = unit_rows(steps @ fine.vectors.astype(np.int64))
        inherited = unit_rows(similar @ partners.astype(np.int64))

        self._shared: list[tuple[str, _Product | _Paths]] = [
            ("sequences", _Product(broad.vectors * broad.signs, broad.vectors)),
            ("sequences", _Product(fine.vectors * fine.signs, fine.vectors)),
            ("partners", _Product(partners * fine.signs, partners)),
            ("homology", _Paths(itself, similar + similar_to, None, 16)),
            ("homology", _Paths(similar, network, similar, 1024)),
            ("network", _Paths(steps, steps_to, None, _STEP**2 // 256)),
            ("network", _Paths(steps, network, steps, _STEP**2 // 256)),
        ]
        self._sided: list[tuple[str, _Product | _Paths, _Product | _Paths]] = [
            ("partners", _Product(partners, fine.vectors), _Product(fine.vectors, partners)),
            ("homology", _Product(inherited, fine.vectors), _Product(fine.vectors, inherited)),
            (
                "homology",
                _Paths(network, similar_to, None, 16),
                _Paths(similar, network, None, 16),
            ),
        ]
        own = [
            ("degrees", self.degrees),
            ("degrees", self.degrees > 0),
            ("degrees", similar @ self.degrees / CERTAIN),
            ("homology", relatives.weights[:, 0] / 16),
            ("lengths", lengths),
        ]
        self._own = _log2_1p(np.array([values for _, values in own], np.float32))
        self.kinds = (
            [kind for kind, _ in self._shared]
            + [kind for kind, _, _ in self._sided for _ in range(2)]
            + [kind for kind, _ in own] * 2
        )

    def features(self, a: Proteins, b: Proteins) -> NDArray[np.float32]:
        """A column for each pair. It is quick if equal `a` stand together."""
        table = np.empty((len(self.kinds), len(a)), np.float32)
        rows = iter(table)
        for _, feature in self._shared:
            feature.fill(a, b, next(rows))
        swapped = self._precedence[a] < self._precedence[b]
        for _, forward, backward in self._sided:
            one, other = next(rows), next(rows)
            forward.fill(a, b, one)
            backward.fill(a, b, other)
            one[:], other[:] = np.where(swapped, other, one), np.where(swapped, one, other)
        for proteins in (np.where(swapped, b, a), np.where(swapped, a, b)):
            for values in self._own:
                values.take(proteins, out=next(rows), mode="clip")
        return table


def _log2_1p(values: NDArray[np.float32]) -> NDArray[np.float32]:
    """About log2(1 + x), read from the bits of a float: quick, and the same on every processor."""
    bits = (values + np.float32(1)).view(np.int32) - np.int32(_BITS_OF_ONE)
    return bits.astype(np.float32) * np.float32(2.0**-_MANTISSA_BITS)

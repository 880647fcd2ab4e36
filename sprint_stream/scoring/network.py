"""The known interactions, as the symmetric matrix A."""

from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream.core.files import fingerprint, written_whole
from sprint_stream.scoring.sparse import offsets_of


class Network:
    """The partners of protein `p` are `partners[offsets[p]:offsets[p + 1]]`, in order.

    A pair that is given twice counts twice. A protein that binds itself is its own partner once
    for each time, and `loops` says how often.
    """

    def __init__(self, pairs: ArrayLike, proteins: int) -> None:
        a, b = checked_pairs(pairs, proteins).astype(np.int64).T
        cells = np.concatenate([a * proteins + b, (b * proteins + a)[a != b]])
        cells.sort()
        self.proteins = proteins
        self.partners: NDArray[np.int32] = (cells % max(1, proteins)).astype(np.int32)
        self.offsets = offsets_of(np.bincount(cells // max(1, proteins), minlength=proteins))
        self.loops = np.bincount(a[a == b], minlength=proteins)

    @property
    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    @property
    def key(self) -> str:
        return fingerprint(self.offsets, self.partners)

    @property
    def nbytes(self) -> int:
        return self.partners.nbytes + self.offsets.nbytes + self.loops.nbytes

    def rows(self) -> NDArray[np.int32]:
        """The protein that each of `partners` is a partner of."""
        return np.repeat(np.arange(self.proteins, dtype=np.int32), self.degrees)

    def times(self, vector: NDArray[np.float64]) -> NDArray[np.float64]:
        """A·vector."""
        return np.bincount(self.rows(), vector[self.partners], self.proteins).astype(np.float64)

    def save(self, path: Path) -> None:
        with written_whole(path, durable=False) as file:
            np.savez(file, offsets=self.offsets, partners=self.partners, loops=self.loops)

    @classmethod
    def load(cls, path: Path) -> Self:
        network = cls.__new__(cls)
        with np.load(path) as stored:
            network.offsets, network.partners = stored["offsets"], stored["partners"]
            network.loops = stored["loops"]
        network.proteins = len(network.loops)
        return network


def checked_pairs(pairs: ArrayLike, proteins: int) -> NDArray[np.integer]:
    return checked_proteins(pairs, proteins).reshape(-1, 2)


def checked_proteins(numbers: ArrayLike, proteins: int) -> NDArray[np.integer]:
    """Kernels check no bounds, so every protein number passes through here."""
    numbers = np.asarray(numbers)
    if numbers.size == 0:
        return numbers.astype(np.int64)
    if numbers.dtype.kind not in "iu" or numbers.min() < 0 or numbers.max() >= proteins:
        raise ValueError(f"protein numbers must be integers from 0 to {proteins - 1}")
    return numbers

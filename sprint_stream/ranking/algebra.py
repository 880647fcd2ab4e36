"""Small pieces of linear algebra that the stages of the ranker share."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sprint_stream.sampling import Pairs

Floats: TypeAlias = NDArray[np.floating[Any]]
# A SciPy CSR array, which has no type hints.
Sparse: TypeAlias = Any

# The length of a quantised row. Products of two such rows, and their partial sums, fit 32 bits.
UNIT = 4096
# Fixed, and never taken from the memory budget: BLAS rounds differently for other shapes.
_BLOCK_ROWS = 1024


def row_blocks(rows: int) -> Iterator[slice]:
    for start in range(0, rows, _BLOCK_ROWS):
        yield slice(start, start + _BLOCK_ROWS)


def unit_rows(table: NDArray[Any]) -> NDArray[np.int16]:
    """Rows scaled to the length UNIT and rounded. A row of zeros stays one."""
    scaled = np.empty(table.shape, np.int16)
    for block in row_blocks(len(table)):
        rows = table[block].astype(np.float64)
        lengths = np.sqrt(np.square(rows).sum(axis=1, keepdims=True))
        scaled[block] = np.rint(rows * (UNIT / np.where(lengths > 0, lengths, 1)))
    return scaled


def whole_matrix(
    rows: NDArray[Any], columns: NDArray[Any], weights: NDArray[Any], proteins: int
) -> Sparse:
    """A square matrix with the 32-bit indices and weights that the kernel reads."""
    cells = (rows.astype(np.int32), columns.astype(np.int32))
    return sparse.csr_array((weights.astype(np.int32), cells), shape=(proteins, proteins))


def adjacency(pairs: Pairs, proteins: int) -> Sparse:
    """The symmetric 0/1 matrix of distinct pairs of two proteins."""
    return whole_matrix(pairs.ravel(), pairs[:, ::-1].ravel(), np.ones(pairs.size), proteins)

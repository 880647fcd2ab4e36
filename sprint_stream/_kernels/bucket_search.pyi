import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.lanes import Comparer

WORKSPACE_BYTES: int
LEAST_CAPACITY: int
KEYS_PER_STEM: int

def search_buckets(
    comparer: Comparer,
    seed: int,
    depth: int,
    residues: NDArray[np.uint8],
    queries: NDArray[np.uint8],
    chunk_starts: NDArray[np.uint32],
    targets: NDArray[np.uint8],
    first_target: int,
    directory: NDArray[np.uint32],
    letters_present: int,
    triangle: bool,
    cursors: NDArray[np.uint32],
    workspaces: NDArray[np.uint8],
    output: NDArray[np.void],
    found: NDArray[np.int64],
) -> None: ...

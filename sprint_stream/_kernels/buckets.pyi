import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.lanes import Comparer

def sort_positions(
    comparer: Comparer,
    seed: int,
    depth: int,
    residues: NDArray[np.uint8],
    starts: NDArray[np.int64],
    stops: NDArray[np.int64],
    first_key: int,
    counters: NDArray[np.uint32],
    first_place: int,
    positions: NDArray[np.uint32],
    threads: int,
) -> None: ...
def fill_records(
    comparer: Comparer,
    seed: int,
    depth: int,
    residues: NDArray[np.uint8],
    positions: NDArray[np.uint32],
    records: NDArray[np.uint8],
    threads: int,
) -> None: ...

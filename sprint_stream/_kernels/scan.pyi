import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.lanes import Comparer

WORKSPACE_BYTES: int
STRIP_LENGTH: int
FINISHED: int

def scan_units(
    comparer: Comparer,
    residues: NDArray[np.uint8],
    units: NDArray[np.void],
    workspaces: NDArray[np.uint8],
    output: NDArray[np.void],
    found: NDArray[np.int64],
) -> None: ...

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

class Mark(IntEnum):
    UNKNOWN = -1
    HEADER = -2
    BLANK = -3
    BROKEN = -4

def parse_hsps(
    text: bytes,
    names: bytes,
    bounds: NDArray[np.int64],
    proteins: NDArray[np.int32],
    first: int,
    second: int,
    lines: NDArray[np.int32],
) -> None: ...
def print_hsps(
    lines: NDArray[np.int32],
    names: bytes,
    bounds: NDArray[np.int64],
    first: int,
    second: int,
    text: NDArray[np.uint8],
) -> int: ...
def print_scores(
    scores: NDArray[np.float64],
    names: bytes,
    bounds: NDArray[np.int64],
    first: int,
    second: int,
    text: NDArray[np.uint8],
) -> int: ...

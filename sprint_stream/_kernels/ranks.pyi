from typing import Any

import numpy as np
from numpy.typing import NDArray

BIN_SHIFT: int

def survey(
    values: NDArray[np.float64],
    first: int,
    floor: float,
    histograms: NDArray[np.int64],
    best: NDArray[Any],
    bars: NDArray[np.float64],
) -> None: ...
def merge_best(others: NDArray[Any], best: NDArray[Any], bars: NDArray[np.float64]) -> None: ...
def tally(
    values: NDArray[np.float64],
    first: int,
    chosen: NDArray[Any],
    above: NDArray[np.uint32],
    shift: int,
    tallies: NDArray[np.int64],
) -> None: ...

from typing import Any

import numpy as np
from numpy.typing import NDArray

def sum_paths(
    first: Any,
    middle: Any,
    last: Any | None,
    a: NDArray[np.int64],
    b: NDArray[np.int64],
    reached: NDArray[np.int64],
    out: NDArray[np.float32],
) -> None: ...
def dot_rows(
    left: NDArray[np.int16],
    right: NDArray[np.int16],
    a: NDArray[np.int64],
    b: NDArray[np.int64],
    out: NDArray[np.float32],
) -> None: ...
def run_perceptron(
    features: NDArray[np.float32],
    weights: NDArray[np.float32],
    biases: NDArray[np.float32],
    votes: NDArray[np.float32],
    out: NDArray[np.float64],
) -> None: ...
def calibrate(
    values: NDArray[np.float64],
    classes: NDArray[np.int64],
    knots: NDArray[np.float64],
    heights: NDArray[np.float64],
) -> None: ...
def to_probabilities(log_odds: NDArray[np.float64]) -> None: ...

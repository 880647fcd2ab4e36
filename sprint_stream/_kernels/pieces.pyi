from typing import Any

import numpy as np
from numpy.typing import NDArray

DROPPED: int
PAGE_BITS: int

class Cutter:
    def __init__(
        self,
        ends: NDArray[np.int64],
        proteins: NDArray[np.uint32],
        pages: NDArray[np.uint32],
        matrix: NDArray[np.int8],
        k: int,
        mirror: bool,
    ) -> None: ...
    def cover(
        self, hsps: NDArray[Any], steps: NDArray[np.int32], low: int, longest: int
    ) -> None: ...
    def cut(
        self,
        hsps: NDArray[Any],
        marked: NDArray[np.uint8],
        pieces: NDArray[Any],
        places: NDArray[Any],
    ) -> tuple[int, int]: ...

class Adder:
    def __init__(self, sizes: NDArray[np.int64]) -> None: ...
    def add(
        self, pieces: NDArray[Any], entries: NDArray[Any], crosses: NDArray[Any]
    ) -> tuple[int, int]: ...

def touching(hsps: NDArray[Any], flags: NDArray[np.uint8], found: NDArray[np.uint8]) -> None: ...

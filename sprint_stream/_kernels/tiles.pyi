from typing import Any

import numpy as np
from numpy.typing import NDArray

TILE_ROWS: int

def spread_tiles(
    offsets: NDArray[np.int64],
    entries: NDArray[Any],
    partner_offsets: NDArray[np.int64],
    partners: NDArray[np.int32],
    sums: NDArray[Any],
    reached: NDArray[np.uint8],
    threads: int,
) -> None: ...
def add_to_tiles(
    offsets: NDArray[np.int64],
    entries: NDArray[Any],
    first: int,
    rows: NDArray[np.int64],
    strips: NDArray[np.int64],
    bounds: NDArray[np.int32],
    sums: NDArray[Any],
    reached: NDArray[np.uint8],
    totals: NDArray[np.float64],
    want_avx2: bool,
    threads: int,
) -> None: ...
def finish_tiles(
    totals: NDArray[np.float64],
    row_lengths: NDArray[np.float64],
    column_lengths: NDArray[np.float64],
    scores: NDArray[np.float64],
    largest: NDArray[np.float64],
    threads: int,
) -> None: ...
def pair_totals(
    offsets_a: NDArray[np.int64],
    entries_a: NDArray[Any],
    offsets_b: NDArray[np.int64],
    entries_b: NDArray[Any],
    partner_offsets: NDArray[np.int64],
    partners: NDArray[np.int32],
    rows_a: NDArray[np.int64],
    rows_b: NDArray[np.int64],
    groups: NDArray[np.int64],
    sums: NDArray[Any],
    totals: NDArray[np.float64],
) -> None: ...

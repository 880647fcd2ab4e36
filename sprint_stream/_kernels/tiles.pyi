from typing import Any

import numpy as np
from numpy.typing import NDArray

TILE_ROWS: int
MOST_GROUP_ROWS: int
SPARE_ENTRIES: int

def spread_tiles(
    offsets: NDArray[np.int64],
    entries: NDArray[Any],
    partner_offsets: NDArray[np.int64],
    partner_proteins: NDArray[np.int32],
    sums: NDArray[Any],
    shorts: NDArray[Any],
    reached: NDArray[np.uint8],
    longs: NDArray[Any],
    long_ranges: NDArray[np.int64],
    waiting: NDArray[np.uint8],
    all_long: bool,
) -> None: ...
def multiply_short_sums(
    offsets: NDArray[np.int64],
    entries: NDArray[Any],
    groups: NDArray[np.int64],
    width: int,
    shorts: NDArray[Any],
    reached: NDArray[np.uint8],
    packed: NDArray[Any],
    lanes: NDArray[np.float64],
    totals: NDArray[np.float64],
    column: int,
    bounds: NDArray[np.uint32],
    want_avx2: bool,
) -> None: ...
def add_long_sums(
    offsets: NDArray[np.int64],
    entries: NDArray[Any],
    first: int,
    longs: NDArray[Any],
    long_ranges: NDArray[np.int64],
    totals: NDArray[np.float64],
    low: int,
    threads: int,
) -> None: ...
def divide_totals(
    totals: NDArray[np.float64],
    row_lengths: NDArray[np.float64],
    column_lengths: NDArray[np.float64],
    limit: float,
    threads: int,
) -> int: ...
def spread_rows(
    offsets: NDArray[np.int64],
    entries: NDArray[Any],
    partner_offsets: NDArray[np.int64],
    partner_proteins: NDArray[np.int32],
    sums: NDArray[Any],
    sign: float,
    threads: int,
) -> int: ...
def pair_totals(
    sums: NDArray[Any],
    offsets: NDArray[np.int64],
    entries: NDArray[Any],
    rows_of_sums: NDArray[np.int64],
    rows: NDArray[np.int64],
    totals: NDArray[np.float64],
    threads: int,
) -> None: ...

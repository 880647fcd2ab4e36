"""Streams ranges of positions through the exhaustive scan."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.lanes import Comparer
from sprint_stream._kernels.scan import FINISHED, STRIP_LENGTH, scan_units
from sprint_stream.indexing.shards import Hsps
from sprint_stream.indexing.workers import Workers

UNIT = np.dtype(
    [
        (name, np.int64)
        for name in ("first_query", "query_stop", "first_target", "target_stop", "cursor")
    ]
)
TARGETS_PER_UNIT = 1 << 17
UNITS_AT_ONCE = 4096


def scan_hsps(
    areas: Iterable[tuple[range, range]],
    residues: NDArray[np.uint8],
    comparer: Comparer,
    workers: Workers,
) -> Iterator[Hsps]:
    """For each `(queries, targets)`, the HSPs that begin at a query and at an earlier target."""
    pending = (
        (query, query_stop, target, min(target + TARGETS_PER_UNIT, target_stop), 0)
        for queries, targets in areas
        for query in queries[::STRIP_LENGTH]
        for query_stop in [min(query + STRIP_LENGTH, queries.stop)]
        for target_stop in [min(targets.stop, query_stop)]
        for target in range(targets.start, target_stop, TARGETS_PER_UNIT)
    )
    while len(units := np.fromiter(islice(pending, UNITS_AT_ONCE), UNIT)):
        while (units["cursor"] != FINISHED).any():
            scan_units(comparer, residues, units, workers.workspaces, workers.output, workers.found)
            yield from workers.results()

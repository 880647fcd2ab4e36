"""The memory that each thread of a search kernel works in."""

from collections.abc import Iterator

import numpy as np

from sprint_stream._kernels import bucket_search, scan
from sprint_stream.indexing.shards import HSP, Hsps

CAPACITY = 2 * bucket_search.LEAST_CAPACITY
WORKSPACE_BYTES = max(bucket_search.WORKSPACE_BYTES, scan.WORKSPACE_BYTES)
WORKER_MEMORY = WORKSPACE_BYTES + CAPACITY * HSP.itemsize


class Workers:
    """One for each thread, as far as `spare_memory` has room for more than one."""

    def __init__(self, threads: int, spare_memory: int) -> None:
        count = min(threads, 1 + max(0, spare_memory) // WORKER_MEMORY)
        self.workspaces = np.empty((count, WORKSPACE_BYTES), np.uint8)
        self.output = np.empty((count, CAPACITY), HSP)
        self.found = np.zeros(count, np.int64)

    def results(self) -> Iterator[Hsps]:
        """What the last call found. The next call overwrites it."""
        for row, count in zip(self.output, self.found, strict=True):
            if count:
                yield row[:count]

"""Lets two steps of a stream work at the same time."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")


def made_ahead(items: Iterable[Item], threads: int, depth: int = 1) -> Iterator[Item]:
    """The same items. If there is a second thread, it makes the next `depth` while one is used."""
    items = iter(items)
    if threads < 2:
        yield from items
        return
    pool = ThreadPoolExecutor(1)
    try:
        coming = deque(pool.submit(list, islice(items, 1)) for _ in range(depth))
        while made := coming.popleft().result():
            coming.append(pool.submit(list, islice(items, 1)))
            yield made.pop()
    finally:
        pool.shutdown(cancel_futures=True)

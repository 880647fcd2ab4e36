"""The HSPs of the proteins that a database holds now."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.files import fingerprint
from sprint_stream.core.method import Method
from sprint_stream.indexing.corpus import Corpus
from sprint_stream.indexing.shards import Hsps, Shard, read_shard


@dataclass(frozen=True, eq=False)
class HspIndex:
    """Protein number `i` is the corpus's slot `slots[i]`. HSPs of other slots are passed over.

    Each HSP is there once, and self HSPs are implied. But `as_written` ones are the lines of the
    original program's file: none is mirrored or implied, and `a == b` marks a self HSP.
    """

    corpus: Corpus
    shards: tuple[Shard, ...]
    slots: NDArray[Any]
    as_written: bool = False

    @property
    def method(self) -> Method:
        return self.corpus.method

    @property
    def folder(self) -> Path:
        return self.corpus.folder

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        return self.corpus.starts[self._slots]

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        return self.corpus.lengths[self._slots]

    @cached_property
    def key(self) -> str:
        contents = sorted((shard.hsps, shard.checksum) for shard in self.shards)
        return fingerprint(self.corpus.key, self.method.key, contents, self._slots, self.as_written)

    def residues(self) -> NDArray[np.uint8]:
        return self.corpus.residues()

    def owners(self, positions: NDArray[Any]) -> NDArray[np.int32]:
        """The protein number at each position, or -1 in a removed protein."""
        return self._numbers[np.searchsorted(self.corpus.starts, positions, side="right") - 1]

    def hsps(self) -> Iterator[Hsps]:
        """Batches of bounded size, in no promised order."""
        live = self._live_positions()
        for shard in self.shards:
            for hsps in read_shard(self.folder / shard.name):
                if live is None:
                    yield hsps
                elif len(kept := hsps.compress(live[hsps["a"]] & live[hsps["b"]])):
                    yield kept

    def count_hsps(self) -> int:
        if len(self.slots) == len(self.corpus):
            return sum(shard.hsps for shard in self.shards)
        return sum(map(len, self.hsps()))

    @cached_property
    def _slots(self) -> NDArray[np.int64]:
        return np.asarray(self.slots, dtype=np.int64)

    @cached_property
    def _numbers(self) -> NDArray[np.int32]:
        numbers = np.full(len(self.corpus), -1, dtype=np.int32)
        numbers[self._slots] = np.arange(len(self.slots))
        return numbers

    def _live_positions(self) -> NDArray[np.bool_] | None:
        if len(self.slots) == len(self.corpus):
            return None
        sizes = np.diff(self.corpus.starts[1:], prepend=0, append=len(self.residues()))
        return np.repeat(self._numbers >= 0, sizes)

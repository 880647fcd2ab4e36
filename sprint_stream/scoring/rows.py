"""Scores whole rows of pairs: given ones, or panels for a ranking."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream.core.files import fingerprint
from sprint_stream.core.resources import Resources
from sprint_stream.scoring.network import Network, checked_proteins
from sprint_stream.scoring.panels import Panel
from sprint_stream.scoring.similarity import Similarity
from sprint_stream.scoring.tiles import Tiles, least_tile_bytes


def score_rows(
    similarity: Similarity, network: Network, rows: ArrayLike, resources: Resources
) -> NDArray[np.float64]:
    """The scores of each of `rows` with every protein. The result is beyond `resources.memory`."""
    rows = checked_proteins(rows, similarity.proteins).astype(np.int64)
    scores = np.empty((len(rows), similarity.proteins))
    tiles = Tiles(similarity, network, similarity.sizes[rows], resources)
    for at in range(0, len(rows), tiles.rows):
        tiles.score(rows[at : at + tiles.rows], 0, scores[at : at + tiles.rows])
    return scores


@dataclass(frozen=True)
class SprintScorer:
    """The `PanelScorer` of SPRINT's score."""

    similarity: Similarity
    network_path: Path
    proteins: int
    key: str
    least_memory: int

    @classmethod
    def create(cls, similarity: Similarity, network: Network, resources: Resources) -> Self:
        """The scorer lasts as long as `resources.scratch`."""
        key = fingerprint("sprint", similarity.key, network.key)
        path = resources.scratch.absolute() / f"network-{key}.npz"
        network.save(path)
        widest_row = int(similarity.sizes.max(initial=0))
        least = least_tile_bytes(similarity.proteins, widest_row, network.nbytes)
        return cls(similarity, path, similarity.proteins, key, least)

    def panels(self, start: int, stop: int, resources: Resources) -> Iterator[Panel]:
        network = Network.load(self.network_path)
        tiles = Tiles(self.similarity, network, self.similarity.sizes[start:stop], resources)
        buffer = np.empty(min(tiles.rows, stop - start) * (self.proteins - start))
        for first in range(start, stop, tiles.rows):
            rows = np.arange(first, min(first + tiles.rows, stop))
            scores = buffer[: len(rows) * (self.proteins - first)].reshape(len(rows), -1)
            tiles.score(rows, first, scores)
            yield Panel(first, scores)

"""What a ranking needs of whoever gives pairs their values."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.resources import Resources


@dataclass(frozen=True)
class Panel:
    """`values[i, j]` belongs to the pair `(first + i, first + j)`, up to the last protein.

    Cells with `j < i` mean nothing. The array is C-contiguous, its user may overwrite it, and it is
    valid only until the next panel is asked for.
    """

    first: int
    values: NDArray[np.float64]


class PanelScorer(Protocol):
    """A symmetric value for every pair. It is sent to other processes, so it holds only paths."""

    @property
    def proteins(self) -> int: ...

    @property
    def key(self) -> str:
        """A fingerprint of everything that the values depend on."""

    @property
    def least_memory(self) -> int: ...

    def panels(self, start: int, stop: int, resources: Resources) -> Iterator[Panel]:
        """Covers these rows in order, with panels that fit in `resources.memory`."""

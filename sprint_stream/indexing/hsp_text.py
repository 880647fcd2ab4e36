"""Turns the lines of the original's files into arrays, and back."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels import hsp_text
from sprint_stream._kernels.hsp_text import Mark
from sprint_stream.indexing.hsp_lines import HspLines

__all__ = ["BUFFER_BYTES", "LineParser", "LinePrinter", "Mark"]

# Enough for an HSP with its header, or for a score, if the two names are left aside.
_LINE_BYTES = 48
BUFFER_BYTES = 1 << 22


class LineParser:
    """Parses one file, chunk after chunk. `numbers` gives the protein of each name."""

    def __init__(self, numbers: Mapping[str, int]) -> None:
        names = sorted((name.encode() for name in numbers), key=lambda name: (len(name), name))
        self._names = _end_to_end(names)
        self._proteins = np.array([numbers[name.decode()] for name in names], np.int32)
        self._pair: tuple[int, int] = (Mark.UNKNOWN, Mark.UNKNOWN)

    def parse(self, chunk: str) -> HspLines:
        """An entry for each line, which must be whole. A `Mark` stands for what a line lacks."""
        text = chunk.encode()
        table = np.empty((len(HspLines._fields), text.count(b"\n")), np.int32)
        hsp_text.parse_hsps(text, *self._names, self._proteins, *self._pair, table)
        self._pair = int(table[0, -1]), int(table[1, -1])
        return HspLines(*table)


class LinePrinter:
    """Prints one file, piece after piece. Each piece holds only until the next is asked for."""

    def __init__(self, names: Sequence[str]) -> None:
        encoded = [name.encode() for name in names]
        self._names = _end_to_end(encoded)
        line_bytes = _LINE_BYTES + 2 * max(map(len, encoded), default=0)
        self._step = max(1, BUFFER_BYTES // line_bytes)
        self._buffer = np.empty(self._step * line_bytes, np.uint8)
        self._pair: tuple[int, int] = (Mark.UNKNOWN, Mark.UNKNOWN)

    def hsps(self, lines: HspLines) -> Iterator[memoryview]:
        for start in range(0, len(lines.length), self._step):
            table = np.array([column[start : start + self._step] for column in lines], np.int32)
            size = hsp_text.print_hsps(table, *self._names, *self._pair, self._buffer)
            self._pair = int(table[0, -1]), int(table[1, -1])
            yield self._buffer[:size].data

    def scores(self, protein: int, scores: NDArray[np.float64]) -> Iterator[memoryview]:
        """The lines `A B score` of a protein with itself and with those that follow it."""
        for start in range(0, len(scores), self._step):
            part = scores[start : start + self._step]
            size = hsp_text.print_scores(part, *self._names, protein, protein + start, self._buffer)
            yield self._buffer[:size].data


def _end_to_end(names: Sequence[bytes]) -> tuple[bytes, NDArray[np.int64]]:
    return b"".join(names), np.cumsum([0, *map(len, names)], dtype=np.int64)

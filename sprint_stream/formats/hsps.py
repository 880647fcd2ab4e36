"""The original's HSP files.

A line `> A and B` opens a pair of proteins, and each line under it is `startA startB length`.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import counted
from sprint_stream.formats.text import Text
from sprint_stream.indexing.hsp_lines import HspLines
from sprint_stream.indexing.hsp_text import LineParser, Mark

_QUOTED_CHARACTERS = 60
_CUT_OFF = "The file seems to be cut off or damaged. Copy it again, or compute it again."
_MISMATCH = "Give the sequences that the HSP file was computed from."


class HspReader:
    """Reads an HSP file, and refuses the first line that does not fit the proteins.

    `numbers` gives the protein of each name that the file may use. A `lenient` reader takes what
    the original does: it leaves out the HSPs of other proteins, and passes partial self HSPs.
    """

    def __init__(
        self,
        names: Sequence[str],
        lengths: NDArray[np.int64],
        k: int,
        *,
        numbers: Mapping[str, int] | None = None,
        lenient: bool = False,
    ) -> None:
        self._names, self._k, self._lenient = names, k, lenient
        self._numbers = numbers or {name: number for number, name in enumerate(names)}
        # The last item is the length of Mark.UNKNOWN, which nothing exceeds.
        self._lengths = np.append(lengths, np.iinfo(np.int32).max).astype(np.int32)
        # What `read` has met so far.
        self._has_self_hsp = np.zeros(len(names), bool)
        self._skipped = 0
        self._first_unknown: tuple[int, str] | None = None

    def read(self, text: Text) -> Iterator[HspLines]:
        """Yields the HSPs as they stand, but for the self HSPs of proteins that have no window."""
        parser = LineParser(self._numbers)
        last = None
        for number, content in text.chunks() if text.head else ():
            chunk = _Chunk(text.name, number, content, parser.parse(content))
            filled = np.flatnonzero(chunk.lines.length != Mark.BLANK)
            if not len(filled):
                continue
            if last is None and chunk.lines.length[filled[0]] != Mark.HEADER:
                chunk.refuse(
                    filled[0],
                    "is not how an HSP file begins, which is with a line like '> A and B'. "
                    "Give a file that compute_HSPs or `export --hsps` wrote.",
                )
            last = chunk, filled[-1]
            yield self._checked(chunk)
        if last is not None:
            self._check_end(*last, ends_in_line_end=text.ends_in_line_end)

    def warnings(self, source: str) -> Iterator[str]:
        """What must be said about a file that has been read to its end."""
        if self._first_unknown:
            line, name = self._first_unknown
            yield (
                f"{source}: left out {counted(self._skipped, 'HSP')} with a name that is not among "
                f"the proteins (the first is {name}, line {line})."
            )
        absent = np.flatnonzero(~self._has_self_hsp & (self._lengths[:-1] >= self._k))
        if len(absent):
            yield (
                f"{source} has no self HSP for {counted(len(absent), 'protein')} (the first is "
                f"{self._names[absent[0]]}). It is cut off, or was computed from other sequences, "
                "so HSPs are probably missing."
            )

    def _checked(self, chunk: "_Chunk") -> HspLines:
        lines = chunk.lines
        is_hsp = lines.length >= 0
        unknown = np.minimum(lines.first, lines.second) == Mark.UNKNOWN
        on_diagonal = is_hsp & ~unknown & lines.on_main_diagonal()
        is_self = on_diagonal & (lines.length == self._lengths[lines.first])
        faulty = lines.length == Mark.BROKEN
        faulty |= is_hsp & (lines.length > self._room(lines))
        faulty |= is_hsp & (lines.length < self._k) & ~(is_self | unknown)
        unknown_headers = unknown & (lines.length == Mark.HEADER)
        if not self._lenient:
            faulty |= unknown_headers | (on_diagonal & ~is_self)
        if faulty.any():
            row = faulty.argmax()
            chunk.refuse(row, self._fault(chunk, row))

        if self._first_unknown is None and unknown_headers.any():
            row = unknown_headers.argmax()
            self._first_unknown = chunk.number + int(row), self._unknown_name(chunk, row)
        self._skipped += int(np.count_nonzero(is_hsp & unknown))
        self._has_self_hsp[lines.first[is_self]] = True
        return lines.where((lines.length >= self._k) & ~unknown)

    def _room(self, lines: HspLines) -> NDArray[np.int32]:
        """The greatest length that each line could have."""
        room: NDArray[np.int32] = np.minimum(
            self._lengths[lines.first] - lines.first_start,
            self._lengths[lines.second] - lines.second_start,
        )
        return room

    def _fault(self, chunk: "_Chunk", row: np.intp) -> str:
        first, second, first_start, second_start, length = (int(of[row]) for of in chunk.lines)
        if length == Mark.BROKEN:
            return f"is neither '> A and B' nor three whole numbers. {_CUT_OFF}"
        if length == Mark.HEADER:
            name = self._unknown_name(chunk, row)
            return f"names {name}, which is not among the proteins. {_MISMATCH}"
        for protein, start in ((first, first_start), (second, second_start)):
            if protein != Mark.UNKNOWN and start + length > self._lengths[protein]:
                return f"runs past the end of {self._described(protein)}. {_MISMATCH}"
        if (first, first_start) == (second, second_start):
            return f"is a self HSP, but not that of {self._described(first)}. {_MISMATCH}"
        return (
            f"is shorter than a window of {self._k} residues. Either the line is cut off, or the "
            "file was computed with another window length. Copy it again, or give the same --k."
        )

    def _check_end(self, chunk: "_Chunk", row: np.intp, ends_in_line_end: bool) -> None:
        length = int(chunk.lines.length[row])
        if length == Mark.HEADER:
            chunk.refuse(row, f"has no HSP under it. {_CUT_OFF}")
        # "3 7 25" may be what is left of "3 7 251", unless that would not fit.
        if not ends_in_line_end and 10 * length <= self._room(chunk.lines)[row]:
            chunk.refuse(row, f"has no line end, so it may lack a digit. {_CUT_OFF}")

    def _unknown_name(self, chunk: "_Chunk", row: np.intp) -> str:
        _, first, _, second = filter(None, chunk.line(row).replace("\t", " ").split(" "))
        return second if first in self._numbers else first

    def _described(self, protein: int) -> str:
        return f"{self._names[protein]}, which has {self._lengths[protein]:,} residues"


class _Chunk:
    """Parsed lines, with the text that messages quote."""

    def __init__(self, source: str, number: int, content: str, lines: HspLines) -> None:
        self._source, self.number, self._content, self.lines = source, number, content, lines

    def line(self, row: np.intp) -> str:
        return self._content.split("\n")[row]

    def refuse(self, row: np.intp, fault: str) -> NoReturn:
        quoted = self.line(row)[:_QUOTED_CHARACTERS]
        raise InputError(f"{self._source}, line {self.number + row}: {quoted!r} {fault}")

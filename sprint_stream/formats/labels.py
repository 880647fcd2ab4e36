"""A column of labels. Without a header that says so, only the whole column shows what it is."""

from array import array
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import EXAMPLES, counted, shown
from sprint_stream.formats.cells import as_number, is_number
from sprint_stream.formats.collector import Collector
from sprint_stream.formats.faults import Faults

LABELLED_0 = "the label is 0, which means no interaction"

_KINDS = _NO, _YES, _NUMBER, _TEXT, _BLANK = range(5)
_WORDS = {
    "": _BLANK,
    **dict.fromkeys(("false", "no", "neg", "negative", "falsch", "faux", "falso"), _NO),
    **dict.fromkeys(("true", "yes", "pos", "positive", "wahr", "vrai", "verdadero"), _YES),
}
_EXAMPLES_OF_FAULTS = 20


class LabelColumn:
    """Follows the rows that a collector keeps. `is_named` if the header calls it a label."""

    def __init__(self, collector: Collector, *, is_named: bool) -> None:
        self._collector, self._is_named = collector, is_named
        self._kinds = array("b")
        self._negatives: list[str] = []
        self._strays: list[tuple[int, str]] = []

    def add(
        self, lines: Sequence[int], a: Sequence[str], b: Sequence[str], cells: Sequence[str]
    ) -> None:
        kinds = np.fromiter(map(_kind, cells), np.int8, len(cells))
        self._kinds.frombytes(kinds.tobytes())
        for row in np.flatnonzero(kinds == _NO)[: EXAMPLES - len(self._negatives)]:
            self._negatives.append(f"{self._collector.unit} {lines[row]}: {a[row]} {b[row]}")
        for row in np.flatnonzero(kinds > _YES)[: _EXAMPLES_OF_FAULTS - len(self._strays)]:
            self._strays.append((lines[row], cells[row]))

    def finish(self, faults: Faults) -> None:
        """Gives the collector its labels or, for known pairs, takes the negative rows back."""
        collector = self._collector
        kinds = np.frombuffer(self._kinds, np.int8)
        no, yes, numbers, texts, _ = (int(np.count_nonzero(kinds == kind)) for kind in _KINDS)
        if collector.use == "labelled" and len(kinds) and not (no or yes):
            raise InputError(
                f"{collector.source} has no labels. Add a third column, with 1 for the pairs "
                "that interact and 0 for those that do not."
            )
        if collector.use == "labelled":
            self._report_strays(faults)
            collector.labels = kinds == _YES
        elif no and (numbers or texts > no + yes) and not self._is_named:
            line, cell = next((stray for stray in self._strays if stray[1]), self._strays[0])
            collector.warnings.append(
                f"The column after the names holds other values than 0 and 1 ({collector.unit} "
                f"{line}: {shown(cell)}), so it is no label, and {counted(no, 'row')} with 0 "
                "counted as interactions. If they are none, remove them."
            )
        elif no or (self._is_named and yes):
            self._report_strays(faults)
            collector.left_out.add_many(LABELLED_0, no, self._negatives)
            collector.keep_only(kinds == _YES)
        elif self._is_named and len(kinds):
            collector.warnings.append("The column of labels holds no 0 or 1, and was not used.")

    def _report_strays(self, faults: Faults) -> None:
        for line, cell in self._strays:
            found = f"the label is '{shown(cell)}'" if cell else "the label is missing"
            faults.add(
                f"{self._collector.source}, {self._collector.unit} {line}: {found}, but other "
                "rows have 0 or 1. Write 1 if the pair interacts and 0 if not."
            )


def is_label(cell: str) -> bool:
    return _kind(cell) in (_NO, _YES)


@lru_cache(maxsize=4096)
def _kind(cell: str) -> int:
    if not is_number(cell):
        return _WORDS.get(cell.lower(), _TEXT)
    return {1.0: _YES, 0.0: _NO, -1.0: _NO}.get(as_number(cell), _NUMBER)

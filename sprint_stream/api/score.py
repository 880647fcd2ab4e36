"""Scores of given pairs, whether they were kept or not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Unpack, overload

import numpy as np
from numpy.typing import NDArray

from sprint_stream import scoring
from sprint_stream.api.database import open_database
from sprint_stream.api.inputs import Pairs
from sprint_stream.api.options import FilePath, Options, QuestionOptions
from sprint_stream.api.predicting import learned_ranker
from sprint_stream.api.results import ScoredPair, Scores
from sprint_stream.api.settings import chosen_ranker
from sprint_stream.formats.matching import match_pairs
from sprint_stream.formats.pairs import pair_sources, read_pairs

# Its two numbers, their copies, and its two results.
_BYTES_PER_PAIR = 48


def score(database: FilePath, pairs: Pairs, **keywords: Unpack[QuestionOptions]) -> Scores:
    """Scores each pair, repeats too, in the order given. The database is not changed."""
    options = Options.of(keywords, QuestionOptions)
    ranker = chosen_ranker(options, "sprint")
    with open_database(database, options) as db:
        db.require_known()
        # Names that fit no protein are listed after the proteins, and numbered on from them.
        names, parts = list(db.names), [np.empty((0, 2), np.int32)]
        for source in pair_sources(pairs):
            table = read_pairs(source, "score", names=db.name_index)
            matched = match_pairs(
                table, db.name_index, strict=options.strict, allow_unmatched=options.allow_unmatched
            )
            db.accounts.append(matched.account)
            numbers = np.column_stack([matched.a, matched.b])
            typed = np.column_stack([table.a, table.b]) + len(names)
            parts.append(np.where(numbers < 0, typed, numbers))
            names += (mention[0] for mention in table.mentions)
        db.forget("name_index")
        given = np.concatenate(parts)
        db.reserved = len(given) * _BYTES_PER_PAIR
        usable = given.max(axis=1) < len(db.names)
        scores, confidences = np.full((2, len(given)), np.nan)
        with db.cluster():
            if ranker == "learned":
                confidences[usable] = learned_ranker(db).confidences(given[usable])
            scores[usable] = scoring.score_pairs(
                db.similarity, db.network, given[usable], db.resources, db.progress
            )
    rows = _Rows(names, given, scores, confidences)
    return Scores(rows, ranker, tuple(db.accounts), tuple(db.notes), tuple(db.repaired))


@dataclass(frozen=True, eq=False, repr=False)
class _Rows(Sequence[ScoredPair]):
    """Makes each row when it is asked for, so that millions take little memory."""

    names: list[str]
    pairs: NDArray[np.int32]
    scores: NDArray[np.float64]
    confidences: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.pairs)

    def __iter__(self) -> Iterator[ScoredPair]:
        step = 10_000
        for start in range(0, len(self), step):
            yield from self[start : start + step]

    @overload
    def __getitem__(self, place: int) -> ScoredPair: ...
    @overload
    def __getitem__(self, place: slice) -> list[ScoredPair]: ...
    def __getitem__(self, place: int | slice) -> ScoredPair | list[ScoredPair]:
        places = place if isinstance(place, slice) else [place]
        pairs, scores, confidences = self.pairs[places], self.scores, self.confidences
        values = zip(_or_none(scores[places]), _or_none(confidences[places]), strict=True)
        rows = [
            ScoredPair(self.names[a], self.names[b], *value)
            for (a, b), value in zip(pairs.tolist(), values, strict=True)
        ]
        return rows if isinstance(place, slice) else rows[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<{len(self):,} scored pairs>"


def _or_none(values: NDArray[np.float64]) -> list[float | None]:
    return list(np.where(np.isnan(values), np.array(None), values))

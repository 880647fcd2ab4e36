"""Reads the pairs of an evaluation, as protein numbers."""

import numpy as np

from sprint_stream import sampling
from sprint_stream.api.database import Database
from sprint_stream.api.inputs import Pairs, load_known
from sprint_stream.core.errors import InputError
from sprint_stream.evaluation.plans import GivenPairs
from sprint_stream.formats.matching import MatchedPairs, match_pairs
from sprint_stream.formats.pairs import PairSource, Use, read_pairs


def read_known(db: Database, known: Pairs | None) -> sampling.Pairs:
    """The stored known pairs, unless others are given."""
    if known is None:
        db.require_known()
        return db.known.astype(np.int64)
    parts = []
    for _, matched in load_known(known, db.name_index, db.options):
        db.accounts.append(matched.account)
        parts.append(_numbers(matched))
    return sampling.distinct_pairs(np.concatenate(parts))


def read_test(db: Database, test: PairSource) -> GivenPairs:
    matched = _read(db, test, "labelled")
    source = matched.account.source
    if matched.labels is None or not matched.labels.any():
        raise InputError(
            f"{source} has no usable pair that is labelled 1. Label the interacting pairs 1 and "
            "the others 0 in a third column, or give two files as --positives and --negatives."
        )
    return GivenPairs(source, _numbers(matched), matched.labels, matched.groups)


def read_positives_and_negatives(
    db: Database, positives: PairSource, negatives: PairSource | None
) -> GivenPairs:
    files = [_read(db, positives, "known")]
    if negatives is not None:
        files.append(_read(db, negatives, "score"))
    pairs = np.concatenate([_numbers(matched) for matched in files])
    labels = np.arange(len(pairs)) < len(files[0].a)
    usable = pairs.min(axis=1) >= 0
    source = " and ".join(matched.account.source for matched in files)
    return GivenPairs(source, pairs[usable], labels[usable], {})


def _read(db: Database, source: PairSource, use: Use) -> MatchedPairs:
    table = read_pairs(source, use, names=db.name_index)
    strict, lenient = db.options.strict, db.options.allow_unmatched
    matched = match_pairs(table, db.name_index, strict=strict, allow_unmatched=lenient)
    db.accounts.append(matched.account)
    return matched


def _numbers(matched: MatchedPairs) -> sampling.Pairs:
    return np.column_stack([matched.a, matched.b]).astype(np.int64)

"""The three protocols: cross-validation, the user's test pairs, and a published set of splits."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import InputError
from sprint_stream.evaluation.results import PAIR_CLASSES
from sprint_stream.evaluation.trials import (
    Drawing,
    Trial,
    cross_validation,
    given_trial,
    with_stated_classes,
)
from sprint_stream.formats.account import counted
from sprint_stream.sampling import Pairs, contains, distinct_pairs


@dataclass(frozen=True)
class Plan:
    """`trials` draws its negatives as it is read, so that their memory can be checked first."""

    protocol: str
    notes: list[str]
    trials: Iterable[Trial]
    count: int
    # About how many pairs all the trials test, with all kinds of negatives.
    tested: int
    # No trial has more training pairs than this.
    training: int


@dataclass(frozen=True)
class GivenPairs:
    """Labelled rows. `groups` holds the columns class, fold and part, as far as there are any."""

    source: str
    pairs: Pairs
    labels: NDArray[np.bool_]
    groups: Mapping[str, NDArray[np.str_]]

    @property
    def holds_training(self) -> bool:
        return "part" in self.groups and "train" in np.char.lower(self.groups["part"])


def plan_folds(known: Pairs, proteins: int, folds: int, runs: int, drawing: Drawing) -> Plan:
    selves = int(np.sum(known[:, 0] == known[:, 1]))
    if len(known) - selves < folds:
        raise InputError(
            f"{counted(len(known) - selves, 'known pair')} of two proteins cannot be dealt into "
            f"{folds} folds. Give fewer --folds, or test pairs with --test."
        )
    protocol = (
        f"{folds}-fold cross-validation of {counted(len(known), 'known pair')}, holding out "
        f"proteins and pairs{'' if runs == folds else f' (stopped after fold {runs})'}."
    )
    notes = [f"Self-interactions ({selves:,}) were trained on but not tested."] if selves else []
    # A pair stays in training if neither it nor one of its two proteins is in the fold.
    positives = runs * len(known) * (1 - (1 - 1 / folds) ** 3)
    trials = islice(cross_validation(known, proteins, folds, drawing), runs)
    size = _drawn(positives, drawing)
    return Plan(protocol + _described(drawing), notes, trials, runs, size, len(known))


def plan_test(
    known: Pairs, proteins: int, given: GivenPairs, drawing: Drawing, keep_known: bool
) -> Plan:
    pairs, labels = given.pairs, given.labels
    trained_on = len(known) - (0 if keep_known else int(contains(pairs, known).sum()))
    if trained_on == 0:
        raise InputError(
            f"Every known pair is also in {given.source}, which leaves nothing to train on. "
            "Give other test pairs, or cross-validate with --folds."
        )
    protocol = (
        f"{counted(len(pairs), 'test pair')} from {given.source}, scored from "
        f"{counted(trained_on, 'known pair')}."
    )
    notes = _overlaps(known, pairs, labels, keep_known)
    trials = (given_trial(known, proteins, pairs, labels, drawing, keep_known) for _ in range(1))
    size = len(pairs) + _drawn(labels.sum(), drawing)
    return Plan(protocol + _described(drawing), notes, trials, 1, size, trained_on)


def plan_splits(proteins: int, given: GivenPairs, drawing: Drawing) -> Plan:
    """Each class and fold of the file is tested on its own part "test" after its own "train"."""
    part = np.char.lower(given.groups["part"])
    if other := sorted(set(np.unique(part).tolist()) - {"train", "test"}):
        raise InputError(
            f"{given.source} has {other[0]!r} in its column part. Mark each row train or test."
        )
    columns = [given.groups[name] for name in ("class", "fold") if name in given.groups]
    split_of_row = np.zeros(len(part), np.int64)
    for column in columns:
        values, places = np.unique(column, return_inverse=True)
        split_of_row = split_of_row * len(values) + places

    splits = []
    for split in np.unique(split_of_row):
        own = split_of_row == split
        train, test = own & (part == "train") & given.labels, own & (part == "test")
        if not (train.any() and (test & given.labels).any()):
            raise InputError(
                f"A split of {given.source} has no interacting pair to train on, or none to test. "
                "Give each class and fold both, or remove the column part."
            )
        splits.append((distinct_pairs(given.pairs[train]), np.flatnonzero(test)))
    classes = _stated_classes(given)

    def trial(known: Pairs, rows: NDArray[np.intp]) -> Trial:
        made = given_trial(known, proteins, given.pairs[rows], given.labels[rows], drawing)
        return made if classes is None else with_stated_classes(made, classes[rows])

    protocol = f"{counted(len(splits), 'split')} from {given.source}, each with its own training."
    notes = [] if classes is None else ["The classes are those that the file states."]
    if leaked := sum(int(contains(given.pairs[rows], known).sum()) for known, rows in splits):
        notes.append(f"Training pairs that their split also tests ({leaked:,}) were kept out.")
    size = len(part) + _drawn(given.labels.sum(), drawing)
    trials = (trial(*split) for split in splits)
    training = max(len(known) for known, _ in splits)
    return Plan(protocol + _described(drawing), notes, trials, len(splits), size, training)


def _stated_classes(given: GivenPairs) -> NDArray[np.int8] | None:
    if "class" not in given.groups:
        return None
    names, classes = np.char.upper(given.groups["class"]), PAIR_CLASSES[:3]
    if not np.isin(names, classes).all():
        return None
    return (1 + np.searchsorted(classes, names)).astype(np.int8)


def _overlaps(known: Pairs, pairs: Pairs, labels: NDArray[np.bool_], keep_known: bool) -> list[str]:
    positives, negatives = distinct_pairs(pairs[labels]), distinct_pairs(pairs[~labels])
    notes = []
    if count := contains(pairs, known).sum():
        fate = "trained on, as --keep-known asks" if keep_known else "kept out of the training"
        notes.append(f"Test pairs that are also known ({count:,}) were {fate}.")
    if count := contains(known, negatives).sum():
        notes.append(f"Known pairs that are labelled 0 ({count:,}) count as negatives.")
    if repeats := len(pairs) - len(positives) - len(negatives):
        notes.append(f"Rows that repeat a test pair ({repeats:,}) count each time.")
    if count := contains(positives, negatives).sum():
        notes.append(f"Pairs that are given with both labels ({count:,}) count as both.")
    return notes


def _described(drawing: Drawing) -> str:
    if not drawing.samplings:
        return ""
    return f" Negatives drawn for each positive: {drawing.ratio:g} (seed {drawing.seed})."


def _drawn(positives: float, drawing: Drawing) -> int:
    return int(positives * (1 + drawing.ratio) * len(drawing.samplings))

"""Scores trials with each predictor, and measures the scores of all trials together."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sprint_stream.evaluation.calibration import calibration_bins
from sprint_stream.evaluation.intervals import aupr_interval, auroc_interval
from sprint_stream.evaluation.metrics import SPECIFICITIES, Curve
from sprint_stream.evaluation.results import PAIR_CLASSES, Accuracy
from sprint_stream.evaluation.trials import Labelled, Trial
from sprint_stream.sampling import Pairs, degrees, distinct_pairs, pair_keys

Scores: TypeAlias = NDArray[np.float64]
# Takes training pairs and distinct test pairs, and scores the latter.
Predictor: TypeAlias = Callable[[Pairs, Pairs], Scores]


def degree_baseline(training: Pairs, pairs: Pairs) -> Scores:
    """Multiplies the proteins' numbers of partners, plus one each so that C2 is not all zero."""
    partners = degrees(training, int(pairs.max()) + 1)
    products: Scores = (partners[pairs] + 1.0).prod(axis=1)
    return products


def judge(
    trials: Iterable[Trial], predictors: Mapping[str, Predictor], prevalence: float | None = None
) -> tuple[Accuracy, ...]:
    """Results by kind of negatives, class and predictor, with the degree baseline last.

    A class that lacks positives or negatives has none. `prevalence` is the share of interacting
    pairs that the confidences of the predictor "learned" assume.
    """
    predictors = {**predictors, "degree": degree_baseline}
    tests: dict[str, list[Labelled]] = defaultdict(list)
    scores: dict[tuple[str, str], list[Scores]] = defaultdict(list)
    for trial in trials:
        distinct = distinct_pairs(np.concatenate([test.pairs for test in trial.tests.values()]))
        if len(distinct) == 0:
            continue
        # One call serves every kind of negatives, since training may be slow.
        scored = {name: score(trial.training, distinct) for name, score in predictors.items()}
        for sampling, test in trial.tests.items():
            tests[sampling].append(test)
            places = np.searchsorted(pair_keys(distinct), pair_keys(test.pairs))
            for name, values in scored.items():
                scores[sampling, name].append(values[places])

    results = []
    for sampling in list(tests):
        test = Labelled.joined(tests.pop(sampling))
        pooled = {name: np.concatenate(scores.pop((sampling, name))) for name in predictors}
        results += _measure_classes(sampling, test, pooled, prevalence)
    return tuple(results)


def cautions(results: Sequence[Accuracy], ranker: str) -> list[str]:
    """What a reader of these results could overlook."""
    notes = []
    tested = {result.pair_class for result in results}
    if lacking := [name for name in PAIR_CLASSES if name not in tested]:
        notes.append(f"There is no result for {' or '.join(lacking)}: too few pairs of that class.")
    areas = {(r.sampling, r.pair_class, r.predictor): r.auroc for r in results}
    for sampling in ("given", "random"):
        outdone = [
            name
            for name in ("C1", "C2")
            if areas.get((sampling, name, "degree"), -1) >= areas.get((sampling, name, ranker), 0)
        ]
        if outdone:
            notes.append(
                f"On {' and '.join(outdone)} with {sampling} negatives, counting known partners "
                f"does as well as the {ranker} ranker or better. Negatives matched by degree "
                "(--sampling degree) show what the ranker knows beyond that."
            )
    return notes


def _measure_classes(
    sampling: str, test: Labelled, scores: Mapping[str, Scores], prevalence: float | None
) -> list[Accuracy]:
    results = []
    for number, pair_class in enumerate(PAIR_CLASSES, 1):
        chosen = slice(None) if pair_class == "all" else test.classes == number
        pairs, labels = test.pairs[chosen], test.labels[chosen]
        if labels.all() or not labels.any():
            continue
        for predictor, values in scores.items():
            result = _measure(
                sampling, pair_class, predictor, Curve.of(labels, values[chosen]), pairs
            )
            # Negatives matched by degree are no sample of all pairs, so they cannot test a
            # probability.
            if predictor == "learned" and prevalence is not None and sampling != "degree":
                bins = calibration_bins(labels, values[chosen], prevalence)
                result = replace(result, calibration=bins)
            results.append(result)
    return results


def _measure(
    sampling: str, pair_class: str, predictor: str, curve: Curve, pairs: Pairs
) -> Accuracy:
    auroc_low, auroc_high = auroc_interval(curve, pairs)
    aupr_low, aupr_high = aupr_interval(curve, pairs)
    return Accuracy(
        sampling,
        pair_class,
        predictor,
        positives=curve.positives,
        negatives=curve.negatives,
        auroc=curve.auroc,
        auroc_low=auroc_low,
        auroc_high=auroc_high,
        aupr=curve.aupr,
        aupr_low=aupr_low,
        aupr_high=aupr_high,
        cutoffs=tuple(map(curve.cutoff, SPECIFICITIES)),
        roc=curve.roc_points(),
        precision_recall=curve.precision_recall_points(),
        calibration=(),
    )

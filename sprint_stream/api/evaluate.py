"""How far to trust the predictions."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Unpack

from sprint_stream import sampling as pair_sets
from sprint_stream import scoring
from sprint_stream.api import labelled, learned
from sprint_stream.api.database import Database, open_database, save_evaluation
from sprint_stream.api.inputs import Pairs, refuse_idle_filters
from sprint_stream.api.options import (
    ComputeOptions,
    FilePath,
    Options,
    ReadingOptions,
    whole_number,
)
from sprint_stream.api.outputs import binary_output, check_output
from sprint_stream.api.settings import chosen_ranker
from sprint_stream.core.errors import InputError
from sprint_stream.core.extras import require_extra
from sprint_stream.core.progress import Stage
from sprint_stream.core.resources import MB
from sprint_stream.evaluation import FOLDS, SAMPLINGS
from sprint_stream.evaluation.judge import Predictor, Scores, cautions, judge
from sprint_stream.evaluation.plans import Plan, plan_folds, plan_splits, plan_test
from sprint_stream.evaluation.results import Evaluation
from sprint_stream.evaluation.trials import Drawing, Trial
from sprint_stream.formats.pairs import PairSource
from sprint_stream.ranking.limits import LIBRARY_BYTES
from sprint_stream.scoring.site_plot import check_plot

MAX_FOLDS = 100
MAX_RATIO = 1000

# Bytes for each tested pair: kept until all trials are scored, and needed to measure them.
_HELD_PER_PAIR = 80
_MEASURING_PER_PAIR = 140
# matplotlib and its figure.
_PLOTTING = 80 * MB


class EvaluateOptions(ReadingOptions, ComputeOptions, total=False):
    ranker: str | None
    prevalence: float | None


def evaluate(
    database: FilePath,
    *,
    test: PairSource | None = None,
    positives: PairSource | None = None,
    negatives: PairSource | None = None,
    folds: int | None = None,
    max_folds: int | None = None,
    known: Pairs | None = None,
    keep_known: bool = False,
    sampling: str | None = None,
    ratio: float | None = None,
    seed: int | None = None,
    plot: FilePath | None = None,
    **keywords: Unpack[EvaluateOptions],
) -> Evaluation:
    """Measures a ranker on labelled pairs, or by cross-validation of the known pairs.

    Give `test` (pairs labelled 1 or 0), or `positives` and perhaps `negatives`, or `folds`. Unless
    negatives are given, `ratio` of them are drawn for each positive: at "random", matched by
    "degree", or "both". `known` stands in for the stored known pairs. Those that are also test
    pairs are not trained on, unless `keep_known`. The result is kept for `report`, and nothing else
    in the database changes.
    """
    options = Options.of(keywords, EvaluateOptions)
    ranker = chosen_ranker(options, "sprint")
    _check_protocol(test, positives, negatives, by_folds=(folds, max_folds) != (None, None))
    folds = whole_number("--folds", FOLDS if folds is None else folds, 2, MAX_FOLDS)
    runs = whole_number("--max-folds", folds if max_folds is None else max_folds, 1, MAX_FOLDS)
    drawing = _drawing(sampling, ratio, seed)
    if known is None:
        refuse_idle_filters(options)
    if plot is not None:
        check_plot(Path(plot))
        inputs = (test, positives, negatives, known, options.aliases)
        check_output(plot, database, [x for x in inputs if isinstance(x, str | os.PathLike)])

    with open_database(database, options) as db:
        given = None
        if test is not None:
            given = labelled.read_test(db, test)
        elif positives is not None:
            given = labelled.read_positives_and_negatives(db, positives, negatives)
        if given is not None and not given.labels.all() and sampling is None and ratio is None:
            drawing = replace(drawing, samplings=())

        proteins = len(db.names)
        if keep_known and (given is None or given.holds_training):
            raise InputError("--keep-known goes with one list of test pairs. Leave it out.")
        if given is None:
            pairs = labelled.read_known(db, known)
            plan = plan_folds(pairs, proteins, folds, min(runs, folds), drawing)
        elif not given.holds_training:
            plan = plan_test(labelled.read_known(db, known), proteins, given, drawing, keep_known)
        elif known is None:
            plan = plan_splits(proteins, given, drawing)
        else:
            raise InputError(f"{given.source} holds its own training pairs. Leave out --known.")
        db.forget("name_index")
        evaluation = _carry_out(db, plan, ranker, plotting=plot is not None)

    if not save_evaluation(db, evaluation.as_json()):
        note = "This evaluation was not kept for `report`: the database is busy or read-only."
        evaluation = replace(evaluation, notes=(*evaluation.notes, note))
    if plot is not None:
        from sprint_stream.evaluation.plots import save_plots

        with binary_output(plot) as file:
            save_plots(evaluation, file, Path(plot).suffix.lower()[1:])
    return evaluation


def _carry_out(db: Database, plan: Plan, ranker: str, plotting: bool) -> Evaluation:
    def sprint(training: pair_sets.Pairs, pairs: pair_sets.Pairs) -> Scores:
        network = scoring.Network(training, len(db.names))
        return scoring.score_pairs(db.similarity, network, pairs, db.resources)

    def trials() -> Iterator[Trial]:
        stage = Stage(db.progress, "Evaluating", plan.count)
        for trial in plan.trials:
            yield trial
            stage.advance()

    db.reserved = (plan.tested + plan.training) * _HELD_PER_PAIR
    least = plan.tested * _MEASURING_PER_PAIR + plotting * _PLOTTING
    predictors: dict[str, Predictor] = {"sprint": sprint}
    prevalence = None
    if ranker == "learned":
        require_extra("learn", "The learned ranker")
        prevalence = learned.PREVALENCE if db.options.prevalence is None else db.options.prevalence
        predictors = {"learned": partial(_confidences, db, prevalence)} | predictors
        least = max(least + LIBRARY_BYTES, learned.least_memory(len(db.names), plan.training))
    db.require_memory(least)
    with db.cluster():
        results = judge(trials(), predictors, prevalence)
    if not results:
        raise InputError(
            "No negatives could be drawn: the pairs are too few, or nearly all pairs of their "
            "proteins are known. Give a larger --ratio, or negatives of your own."
        )
    notes = [*plan.notes, *cautions(results, ranker), *db.notes]
    notes += (f"The damaged or missing shard {name} was made again." for name in db.repaired)
    return Evaluation(ranker, plan.protocol, tuple(notes), prevalence, results, tuple(db.accounts))


def _confidences(
    db: Database, prevalence: float, training: pair_sets.Pairs, pairs: pair_sets.Pairs
) -> Scores:
    """Each trial trains a model of its own: the stored one has seen the test pairs."""
    try:
        learned.check_learnable(training, prevalence)
    except learned.TooFewPairsError as error:
        raise InputError(f"{error} Pairs that are held out for the test do not count.") from None
    return learned.fold_confidences(
        db.index, db.similarity, training, pairs, db.resources, db.progress, prevalence
    )


def _check_protocol(test: object, positives: object, negatives: object, by_folds: bool) -> None:
    if negatives is not None and positives is None:
        raise InputError(
            "--negatives names a file that goes with --positives. To choose how negatives are "
            "drawn, give --sampling random or --sampling degree."
        )
    if (test is not None) + (positives is not None) + by_folds > 1:
        raise InputError("Give only one of --test, --positives and --folds.")


def _drawing(sampling: str | None, ratio: object, seed: int | None) -> Drawing:
    if sampling not in (None, *SAMPLINGS):
        raise InputError(f"--sampling is {sampling!r}. Choose one of {', '.join(SAMPLINGS)}.")
    ratio = 1 if ratio is None else ratio
    if not isinstance(ratio, Real) or not 0 < float(ratio) <= MAX_RATIO:
        raise InputError(f"--ratio is {ratio!r}. Give a number above 0 and up to {MAX_RATIO}.")
    samplings = ("random", "degree") if sampling == "both" else (sampling or "random",)
    return Drawing(samplings, float(ratio), whole_number("--seed", seed or 0, 0, 2**63 - 1))

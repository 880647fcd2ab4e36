"""An evaluation as tables: three rounded ones for people, and a whole one for programs."""

from typing import TypeAlias

from sprint_stream.evaluation.results import Evaluation
from sprint_stream.formats.display import readable

Cell: TypeAlias = str | int | float | None
Table: TypeAlias = tuple[tuple[str, ...], list[tuple[Cell, ...]]]

_WHICH = ("sampling", "pair_class", "predictor", "positives", "negatives")
_AREAS = ("auroc", "auroc_low", "auroc_high", "aupr", "aupr_low", "aupr_high")
_AT_CUTOFF = ("score", "sensitivity", "precision", "f1")


def area_table(evaluation: Evaluation) -> Table:
    columns = ("negatives", "class", "predictor", "pairs +/-", "AUROC (95%)", "AUPR (95%)")
    return columns, [
        (
            r.sampling,
            r.pair_class,
            r.predictor,
            f"{r.positives}/{r.negatives}",
            f"{r.auroc:.3f} ({r.auroc_low:.3f}-{r.auroc_high:.3f})",
            f"{r.aupr:.3f} ({r.aupr_low:.3f}-{r.aupr_high:.3f})",
        )
        for r in evaluation.results
    ]


def cutoff_table(evaluation: Evaluation) -> Table:
    """The ranker's cut-offs, each beside the sensitivity of the degree baseline."""
    columns = ("negatives", "class", "specificity", "cut-off", "sensitivity", "precision", "F1")
    rows: list[tuple[Cell, ...]] = []
    for result in evaluation.results:
        if result.predictor != evaluation.ranker:
            continue
        baseline = evaluation.result(result.pair_class, "degree", result.sampling)
        rows += [
            (
                result.sampling,
                result.pair_class,
                f"{own.specificity:.2%}",
                "-" if own.score is None else readable(own.score),
                *map(_rounded, (own.sensitivity, own.precision, own.f1, other.sensitivity)),
            )
            for own, other in zip(result.cutoffs, baseline.cutoffs, strict=True)
        ]
    return (*columns, "baseline"), rows


def calibration_table(evaluation: Evaluation) -> Table:
    """Has no rows unless the ranker is the learned one."""
    return ("negatives", "class", "pairs", "confidence", "observed (95%)"), [
        (
            result.sampling,
            result.pair_class,
            item.pairs,
            f"{item.confidence:.4f}",
            f"{item.observed:.4f} ({item.observed_low:.4f}-{item.observed_high:.4f})",
        )
        for result in evaluation.results
        for item in result.calibration
    ]


def flat_table(evaluation: Evaluation) -> Table:
    """One row for each result, unrounded. Columns such as `precision_99.9` hold the cut-offs."""
    at_cutoffs = [
        f"{name}_{100 * cutoff.specificity:g}"
        for cutoff in evaluation.results[0].cutoffs
        for name in _AT_CUTOFF
    ]
    return (*_WHICH, *_AREAS, *at_cutoffs), [
        (
            *(getattr(result, name) for name in _WHICH + _AREAS),
            *(getattr(cutoff, name) for cutoff in result.cutoffs for name in _AT_CUTOFF),
        )
        for result in evaluation.results
    ]


def _rounded(share: float | None) -> str:
    return "-" if share is None else f"{share:.3f}"

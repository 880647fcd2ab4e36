"""ROC, precision-recall and calibration plots. Importing this needs matplotlib."""

from collections.abc import Callable, Sequence
from typing import BinaryIO

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sprint_stream.evaluation.results import Accuracy, Evaluation, Points

# From Okabe and Ito's palette, which the colour-blind can tell apart.
_COLOURS = {"learned": "#d55e00", "sprint": "#0072b2", "degree": "#555555"}
_NAMES = {"learned": "learned", "sprint": "SPRINT", "degree": "degree baseline"}
_CLASSES = {
    "C1": "C1: both proteins seen",
    "C2": "C2: one seen",
    "C3": "C3: neither seen",
    "all": "all pairs",
}
_NEGATIVES = {"given": "given", "random": "random", "degree": "degree-matched"}
_CHANCE = "#bbbbbb"
_PANEL_INCHES = 3.1
_LEAST_SHOWN = 1e-4


def save_plots(evaluation: Evaluation, file: BinaryIO, image_format: str) -> None:
    # A date or random ids in the file would make the same evaluation give different bytes.
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(image_format)
    with matplotlib.rc_context({"svg.hashsalt": "evaluation"}):
        draw_evaluation(evaluation).savefig(file, format=image_format, dpi=120, metadata=undated)


def draw_evaluation(evaluation: Evaluation) -> Figure:
    """A column for each class, and for each kind of negatives a row of each kind of plot."""
    results = evaluation.results
    classes = [name for name in _CLASSES if any(r.pair_class == name for r in results)]
    rows: list[tuple[str, Callable[[Axes, Sequence[Accuracy]], None]]] = []
    for sampling in dict.fromkeys(r.sampling for r in results):
        rows += [(sampling, _draw_roc), (sampling, _draw_precision_recall)]
        if any(r.calibration for r in results if r.sampling == sampling):
            rows.append((sampling, _draw_calibration))

    size = (_PANEL_INCHES * len(classes), (_PANEL_INCHES + 0.2) * len(rows))
    figure = Figure(figsize=size, layout="constrained")
    grid = figure.subplots(len(rows), len(classes), squeeze=False)
    for (sampling, draw), panels in zip(rows, grid, strict=True):
        for pair_class, axes in zip(classes, panels, strict=True):
            shown = [r for r in results if (r.sampling, r.pair_class) == (sampling, pair_class)]
            if not shown:
                axes.set_axis_off()
                continue
            draw(axes, shown)
            axes.set_title(f"{_CLASSES[pair_class]}\n{_NEGATIVES[sampling]} negatives", size=10)
            axes.spines[["top", "right"]].set_visible(False)
    return figure


def _draw_roc(axes: Axes, results: Sequence[Accuracy]) -> None:
    axes.plot([0, 1], [0, 1], ":", color=_CHANCE)
    for result in results:
        _draw_curve(axes, result.predictor, result.roc, result.auroc)
    axes.set(xlabel="1 - specificity", ylabel="sensitivity", xlim=(-0.01, 1), ylim=(0, 1.01))
    axes.legend(title="AUROC", loc="lower right", fontsize=8, title_fontsize=8, frameon=False)


def _draw_precision_recall(axes: Axes, results: Sequence[Accuracy]) -> None:
    chance = results[0].positives / (results[0].positives + results[0].negatives)
    axes.axhline(chance, linestyle=":", color=_CHANCE)
    for result in results:
        _draw_curve(axes, result.predictor, result.precision_recall, result.aupr)
    axes.set(xlabel="recall", ylabel="precision", xlim=(0, 1), ylim=(0, 1.01))
    axes.legend(title="AUPR", loc="best", fontsize=8, title_fontsize=8, frameon=False)


def _draw_curve(axes: Axes, predictor: str, points: Points, area: float) -> None:
    axes.plot(
        *zip(*points, strict=True),
        linestyle="--" if predictor == "degree" else "-",
        linewidth=1.4,
        color=_COLOURS[predictor],
        label=f"{area:.3f} {_NAMES[predictor]}",
    )


def _draw_calibration(axes: Axes, results: Sequence[Accuracy]) -> None:
    bins = [item for result in results for item in result.calibration]
    confidences = [item.confidence for item in bins]
    limits = (_LEAST_SHOWN / 2, 1.3)
    colour = _COLOURS["learned"]
    axes.plot(limits, limits, ":", color=_CHANCE)
    lows, highs = [item.observed_low for item in bins], [item.observed_high for item in bins]
    axes.vlines(confidences, lows, highs, color=colour, linewidth=1)
    axes.plot(confidences, [item.observed for item in bins], "o", color=colour, markersize=4)
    axes.set(xlim=limits, ylim=limits, xscale="log", yscale="log")
    axes.set(xlabel="confidence", ylabel="share that interacts")

"""The report's section on a stored evaluation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sprint_stream.formats.report.charts import Series, curves, legend
from sprint_stream.formats.report.markup import Markup, table, tag
from sprint_stream.formats.tables import Row

Result = Mapping[str, Any]
Table = tuple[Sequence[str], Sequence[Row]]

_PREDICTORS = {
    "learned": Series("Learned", "third"),
    "sprint": Series("SPRINT", "first"),
    "degree": Series("Degree baseline", "second dashed"),
}
_NEGATIVES = {
    "given": "With the given negatives",
    "random": "With random negatives",
    "degree": "With negatives matched by degree",
}


@dataclass(frozen=True)
class AccuracyContent:
    """`evaluation` is as `Evaluation.as_json` gives it. The `details` start folded away."""

    evaluation: Mapping[str, Any]
    areas: Table
    details: Mapping[str, Table]


def accuracy_section(content: AccuracyContent) -> list[Markup]:
    evaluation = content.evaluation
    parts = [
        tag("p", evaluation["protocol"]),
        tag(
            "p",
            "In class C1 both proteins of a test pair have known partners, in C2 one has, and in "
            "C3 neither. The degree baseline uses only the numbers of those partners.",
        ),
        table(*content.areas),
        *(tag("p", note, class_="note") for note in evaluation["notes"]),
        *(
            tag("details", tag("summary", heading), table(columns, rows))
            for heading, (columns, rows) in content.details.items()
            if rows
        ),
    ]
    for sampling, results in _grouped(evaluation["results"], "sampling").items():
        classes = _grouped(results, "pair_class")
        parts += [
            tag("h3", _NEGATIVES[sampling]),
            legend([_PREDICTORS[name] for name in _grouped(results, "predictor")]),
            tag("div", *(_figure(name, each) for name, each in classes.items()), class_="figures"),
        ]
    return parts


def _grouped(results: Sequence[Result], key: str) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result[key], []).append(result)
    return groups


def _figure(pair_class: str, results: Sequence[Result]) -> Markup:
    def chart(key: str, across: str, up: str) -> Markup:
        return curves(across, up, {_PREDICTORS[each["predictor"]]: each[key] for each in results})

    return tag(
        "figure",
        tag("figcaption", "All classes" if pair_class == "all" else pair_class),
        chart("roc", "False positive rate", "True positive rate"),
        chart("precision_recall", "Recall", "Precision"),
    )

"""Measures the figures of docs/accuracy.md, and prints them as Markdown.

WORK/yeast.db and WORK/human.db are indexed only if they are not there, and their predictions are
left alone. Results accumulate in WORK/accuracy.json; one that is there is not measured again.
"""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from suite import datasets
from suite.command import Parts, absolute, new_parser, run_parts
from suite.ledger import Ledger
from suite.markdown import table

import sprint_stream
from sprint_stream.core.defaults import MEMORY, RANKERS
from sprint_stream.evaluation.results import Evaluation
from sprint_stream.evaluation.tables import calibration_table, cutoff_table

FOLDS = 10
# One fold of human tests 67,000 known pairs, more than all ten of yeast, and each needs a fit.
HUMAN_FOLDS_RUN = 1
PREDICTORS = {"learned": "learned", "sprint": "SPRINT", "degree": "degree baseline"}


@dataclass(frozen=True)
class Trials:
    ledger: Ledger
    data: Path
    databases: Path
    options: dict[str, Any]
    ranker: str

    def evaluate(self, species: str, **what: Any) -> None:
        def measure() -> dict[str, Any]:
            database = self.databases / f"{species}.db"
            if not database.exists():
                proteins = datasets.public(self.data, species).proteins
                sprint_stream.index(proteins, database, **self.options)
            result = sprint_stream.evaluate(database, ranker=self.ranker, **what, **self.options)
            return result.as_json()

        self.ledger.once(f"{self.ledger.part}, {self.ranker}", measure)

    def known(self, species: str) -> Path:
        return datasets.public(self.data, species).known

    def bernett(self, part: str) -> Path:
        return self.data / "bernett" / f"{part}.tsv.gz"


def yeast_published(trials: Trials) -> None:
    test = trials.data / "yeast" / "published_scores.tsv"
    # The published run trained on three pairs that are also among its test's negatives.
    trials.evaluate("yeast", known=trials.known("yeast"), test=test, keep_known=True)


def yeast(trials: Trials) -> None:
    trials.evaluate("yeast", known=trials.known("yeast"), folds=FOLDS, sampling="both")


def human(trials: Trials) -> None:
    known = trials.known("human")
    trials.evaluate("human", known=known, folds=FOLDS, max_folds=HUMAN_FOLDS_RUN, sampling="both")


def bernett(trials: Trials) -> None:
    known = [trials.bernett("train"), trials.bernett("validation")]
    trials.evaluate("human", known=known, test=trials.bernett("test"))


def hamp_rost(trials: Trials) -> None:
    trials.evaluate("human", test=trials.data / "hamp_rost" / "human.tsv.gz", allow_unmatched=True)


PARTS: Parts = {
    "yeast-published": ("the test pairs of Du et al. (1 fit)", yeast_published),
    "yeast": (f"cross-validation, both kinds of negatives ({FOLDS} fits)", yeast),
    "human": (f"the same ({HUMAN_FOLDS_RUN} fit)", human),
    "bernett": ("the test part of Bernett et al., the others being known (1 fit)", bernett),
    "hamp-rost": ("the sets of Hamp and Rost (30 fits, on few pairs)", hamp_rost),
}


def sections(name: str, evaluation: Evaluation, details: bool) -> Iterator[str]:
    yield f"## {name}\n"
    yield " ".join([evaluation.protocol, *evaluation.notes]) + "\n"
    predictors = [p for p in PREDICTORS if any(r.predictor == p for r in evaluation.results)]
    rows = []
    for own in evaluation.results:
        if own.predictor == evaluation.ranker:
            beside = (evaluation.result(own.pair_class, p, own.sampling) for p in predictors)
            areas = (
                f"{r.auroc:.3f} ±{(r.auroc_high - r.auroc_low) / 2:.3f} / {r.aupr:.3f}"
                for r in beside
            )
            rows.append((own.sampling, own.pair_class, f"{own.positives:,}", *areas))
    yield table(("negatives", "class", "positives", *map(PREDICTORS.get, predictors)), rows)
    if details:
        for columns, lines in (cutoff_table(evaluation), calibration_table(evaluation)):
            if lines:
                yield table(columns, lines)


def main() -> int:
    parser = new_parser(__doc__, PARTS)
    parser.add_argument("--ranker", choices=RANKERS, default="learned", help="default: learned")
    parser.add_argument("--databases", type=absolute, help="where they are, if not in WORK")
    parser.add_argument("--details", action="store_true", help="print cut-offs and calibration")
    parser.add_argument("--memory", default=MEMORY)
    parser.add_argument("--threads", type=int)
    options = parser.parse_intermixed_args()

    options.work.mkdir(parents=True, exist_ok=True)
    ledger = Ledger(options.work / "accuracy.json")
    names = options.parts or list(PARTS)
    status = 0
    if not options.print:
        if options.again:
            ledger.forget(names)
        resources = {"memory": options.memory, "threads": options.threads}
        databases = options.databases or options.work
        trials = Trials(ledger, options.data, databases, resources, options.ranker)
        status = run_parts(names, PARTS, ledger, trials)
    for name in names:
        if (key := f"{name}, {options.ranker}") in ledger:
            text = "\n".join(sections(name, Evaluation.from_json(ledger[key]), options.details))
            print(text.replace(f"{options.data}{os.sep}", ""))
    return status


if __name__ == "__main__":
    sys.exit(main())
